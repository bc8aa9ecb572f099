//! Finding the name that the user probably meant.

/// An edit distance takes time in the product of two lengths, so both it and their number are bounded.
const MAX_LENGTH: usize = 100;
const MAX_COMPARED: usize = 200;

/// A candidate that differs only in case, or else the nearest within a third of the name's length.
pub fn closest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = Some(written.chars().count()).filter(|&length| length <= MAX_LENGTH)? / 3;
    // Each character that one name has and the other lacks takes an edit.
    let characters = |name: &str| name.chars().fold(0_u64, |set, c| set | 1 << (c.to_ascii_lowercase() as u32 % 64));
    let own = characters(written);
    let may_be_near = |other: u64| (own & !other).count_ones().max((other & !own).count_ones()) as usize <= limit;
    let distance =
        |name: &str| if name.eq_ignore_ascii_case(written) { 0 } else { strsim::osa_distance(name, written) };
    candidates
        .into_iter()
        .filter(|&name| name != written && name.len().abs_diff(written.len()) <= limit && may_be_near(characters(name)))
        .take(MAX_COMPARED)
        .map(|name| (distance(name), name))
        .filter(|&(distance, _)| distance <= limit)
        .min()
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn case_beats_spelling_and_far_names_are_not_offered() {
        assert_eq!(closest("total", ["totals", "Total"]), Some("Total"));
        assert_eq!(closest("lenght", ["width", "length"]), Some("length"));
        assert_eq!(closest("x", ["y"]), None);
    }
}
