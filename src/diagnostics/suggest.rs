//! Finding the name that the user probably meant.

/// A candidate that differs only in case, or else the nearest within a third of the name's length.
pub fn closest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = written.chars().count() / 3;
    let distance =
        |name: &str| if name.eq_ignore_ascii_case(written) { 0 } else { strsim::osa_distance(name, written) };
    candidates
        .into_iter()
        .filter(|&name| name != written && name.len().abs_diff(written.len()) <= limit)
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
