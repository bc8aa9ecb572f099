//! The methods of `str`. Lengths and positions count Unicode scalar values.
//!
//! Everything here is `#[inline]`, so that only the programs which use a function pay for compiling it.

use std::cmp::Ordering;
use std::fmt::Display;
use std::str::FromStr;

use super::{Indexed, fault};

#[inline]
pub fn len(text: &str) -> i64 {
    text.chars().count() as i64
}

/// The length of a text, for a comparison, which counts only as far as it must.
pub struct Len<'a>(pub &'a str);

impl PartialEq<i64> for Len<'_> {
    #[inline]
    fn eq(&self, other: &i64) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd<i64> for Len<'_> {
    #[inline]
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(match usize::try_from(*other).map(|count| skip(self.0, count)) {
            Ok(None) => Ordering::Less,
            Ok(Some("")) => Ordering::Equal,
            _ => Ordering::Greater,
        })
    }
}

/// The text after its first `count` characters, if it has that many.
#[inline]
fn skip(mut text: &str, mut count: usize) -> Option<&str> {
    // So many characters take at least so many bytes, and the standard library counts those a word at a time.
    while count > 0 {
        let end = (count..=text.len()).find(|&end| text.is_char_boundary(end))?;
        count -= text[..end].chars().count();
        text = &text[end..];
    }
    Some(text)
}

/// `text[index]`. A loop uses [`Indexed`] instead.
#[inline]
#[track_caller]
pub fn char_at(text: &str, index: i64) -> &str {
    let rest = match usize::try_from(index) {
        Ok(count) => skip(text, count),
        Err(_) => text.char_indices().nth_back(!index as usize).map(|(start, _)| &text[start..]),
    };
    let Some(found) = rest.and_then(|rest| char_slices(rest).next()) else { out_of_range() };
    found
}

#[cold]
#[track_caller]
pub(super) fn out_of_range() -> ! {
    fault("IndexError: string index out of range")
}

/// The characters, for a loop that only reads them.
#[inline]
pub fn char_slices(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.char_indices().map(|(start, found)| &text[start..start + found.len_utf8()])
}

#[inline]
pub fn chars(text: &str) -> impl DoubleEndedIterator<Item = String> + Clone + '_ {
    text.chars().map(String::from)
}

#[inline]
#[track_caller]
pub fn slice(text: &str, start: Option<i64>, stop: Option<i64>, step: Option<i64>) -> String {
    if step.is_some() {
        return Indexed::new(text).characters().slice(start, stop, step);
    }
    let start = start.map_or(0, |it| offset(text, it));
    text[start..stop.map_or(text.len(), |it| offset(text, it)).max(start)].to_owned()
}

/// The byte at which a slice's bound falls. It reads no further than the bound, from the end that it counts from.
#[inline]
fn offset(text: &str, bound: i64) -> usize {
    match usize::try_from(bound) {
        Ok(count) => text.len() - skip(text, count).map_or(0, str::len),
        Err(_) => text.char_indices().nth_back(!bound as usize).map_or(0, |(start, _)| start),
    }
}

#[inline]
pub fn concat(text: String, more: &str) -> String {
    text + more
}

/// Adds the parts of an f-string to a text, one by one.
pub struct Append<'a>(pub &'a mut String);

impl Append<'_> {
    #[inline]
    pub fn text(self, more: &str) -> Self {
        self.0.push_str(more);
        self
    }

    #[inline]
    pub fn int(self, value: i64) -> Self {
        let (mut digits, mut count, mut rest) = ([0; 20], 0, value.unsigned_abs());
        while count == 0 || rest > 0 {
            digits[count] = (rest % 10) as u8;
            (count, rest) = (count + 1, rest / 10);
        }
        if value < 0 {
            self.0.push('-');
        }
        digits[..count].iter().rev().for_each(|digit| self.0.push(char::from(b'0' + digit % 16)));
        self
    }
}

#[inline]
pub fn repeat(text: &str, times: i64) -> String {
    text.repeat(times.max(0) as usize)
}

#[inline]
pub fn join(separator: &str, mut parts: impl Iterator<Item = impl AsRef<str>>) -> String {
    let mut joined = parts.next().map_or_else(String::new, |first| first.as_ref().to_owned());
    for part in parts {
        joined.push_str(separator);
        joined.push_str(part.as_ref());
    }
    joined
}

/// A negative count is no limit.
#[inline]
pub fn replace(text: &str, old: &str, new: &str, count: i64) -> String {
    if count < 0 { text.replace(old, new) } else { text.replacen(old, new, count as usize) }
}

#[inline]
pub fn any_of(chars: &str) -> impl Fn(char) -> bool + '_ {
    move |c| chars.contains(c)
}

#[inline]
pub fn remove_prefix(text: &str, prefix: &str) -> String {
    text.strip_prefix(prefix).unwrap_or(text).to_owned()
}

#[inline]
pub fn remove_suffix(text: &str, suffix: &str) -> String {
    text.strip_suffix(suffix).unwrap_or(text).to_owned()
}

#[inline]
pub fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

/// So many words, and then the rest as it stands.
#[inline]
pub fn first_words(text: &str, count: i64) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let split = rest.split_once(char::is_whitespace).filter(|_| words.len() as i64 != count);
        let (word, after) = split.unwrap_or((rest, ""));
        words.push(word.to_owned());
        rest = after.trim_start();
    }
    words
}

#[inline]
pub fn lines(text: &str) -> Vec<String> {
    text.lines().map(String::from).collect()
}

#[inline]
#[track_caller]
pub fn split(text: &str, separator: &str, max_splits: i64) -> Vec<String> {
    match *not_empty(separator).as_bytes() {
        // Searching for one character is several times quicker.
        [byte] if max_splits < 0 => text.split(char::from(byte)).map(String::from).collect(),
        _ => text.splitn(pieces(max_splits), separator).map(String::from).collect(),
    }
}

#[inline]
#[track_caller]
pub fn rsplit(text: &str, separator: &str, max_splits: i64) -> Vec<String> {
    let mut parts: Vec<String> = text.rsplitn(pieces(max_splits), not_empty(separator)).map(String::from).collect();
    parts.reverse();
    parts
}

#[inline]
fn pieces(max_splits: i64) -> usize {
    usize::try_from(max_splits).map_or(usize::MAX, |splits| splits.saturating_add(1))
}

#[inline]
#[track_caller]
fn not_empty(separator: &str) -> &str {
    if separator.is_empty() {
        fault("ValueError: empty separator");
    }
    separator
}

#[inline]
#[track_caller]
pub fn partition(text: &str, separator: &str) -> (String, String, String) {
    match text.split_once(not_empty(separator)) {
        Some((before, after)) => (before.into(), separator.into(), after.into()),
        None => (text.into(), String::new(), String::new()),
    }
}

#[inline]
#[track_caller]
pub fn rpartition(text: &str, separator: &str) -> (String, String, String) {
    match text.rsplit_once(not_empty(separator)) {
        Some((before, after)) => (before.into(), separator.into(), after.into()),
        None => (String::new(), String::new(), text.into()),
    }
}

#[inline]
pub fn find(text: &str, part: &str, start: i64) -> i64 {
    let from = offset(text, start);
    if from == text.len() && start > len(text) {
        return -1;
    }
    text[from..].find(part).map_or(-1, |found| len(&text[..from + found]))
}

#[inline]
pub fn rfind(text: &str, part: &str) -> i64 {
    text.rfind(part).map_or(-1, |found| len(&text[..found]))
}

#[inline]
#[track_caller]
pub fn index(text: &str, part: &str, start: i64) -> i64 {
    found(find(text, part, start))
}

#[inline]
#[track_caller]
pub fn rindex(text: &str, part: &str) -> i64 {
    found(rfind(text, part))
}

#[inline]
#[track_caller]
fn found(position: i64) -> i64 {
    if position < 0 { fault("ValueError: substring not found") } else { position }
}

/// `startswith` or `endswith`, given several parts.
#[inline]
pub fn has_any(text: &str, mut parts: impl Iterator<Item: AsRef<str>>, has: impl Fn(&str, &str) -> bool) -> bool {
    parts.any(|part| has(text, part.as_ref()))
}

#[inline]
pub fn count(text: &str, part: &str) -> i64 {
    text.matches(part).count() as i64
}

/// Whether there are characters, and all of them pass.
#[inline]
pub fn all(text: &str, test: impl Fn(char) -> bool) -> bool {
    !text.is_empty() && text.chars().all(test)
}

/// Only the digits that `int()` reads, so that the one can guard the other.
#[inline]
pub fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

#[inline]
pub fn is_upper(text: &str) -> bool {
    text.chars().any(char::is_uppercase) && !text.chars().any(char::is_lowercase)
}

#[inline]
pub fn is_lower(text: &str) -> bool {
    text.chars().any(char::is_lowercase) && !text.chars().any(char::is_uppercase)
}

#[inline]
pub fn capitalize(text: &str) -> String {
    let (first, rest) = text.split_at(offset(text, 1));
    capital(first) + &rest.to_lowercase()
}

/// One letter in title case, where `ß` is `Ss`.
#[inline]
fn capital(letter: &str) -> String {
    let upper = letter.to_uppercase();
    let (first, rest) = upper.split_at(offset(&upper, 1));
    first.to_owned() + &rest.to_lowercase()
}

#[inline]
pub fn title(text: &str) -> String {
    text.split_inclusive(|c: char| !c.is_lowercase() && !c.is_uppercase()).map(capitalize).collect()
}

#[inline]
pub fn swapcase(text: &str) -> String {
    chars(text).map(|c| if is_upper(&c) { c.to_lowercase() } else { c.to_uppercase() }).collect()
}

#[inline]
pub fn zfill(text: &str, width: i64) -> String {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    format!("{sign}{}{digits}", repeat("0", missing(text, width)))
}

#[inline]
#[track_caller]
pub fn ljust(text: &str, width: i64, fill: &str) -> String {
    pad(text, 0, missing(text, width), fill)
}

#[inline]
#[track_caller]
pub fn rjust(text: &str, width: i64, fill: &str) -> String {
    pad(text, missing(text, width), 0, fill)
}

#[inline]
#[track_caller]
pub fn center(text: &str, width: i64, fill: &str) -> String {
    // As in Python, an odd character goes to the left if the width is odd.
    let missing = missing(text, width);
    let left = missing / 2 + (missing & width & 1);
    pad(text, left, missing - left, fill)
}

#[inline]
pub(super) fn missing(text: &str, width: i64) -> i64 {
    width.saturating_sub(len(text)).max(0)
}

#[inline]
#[track_caller]
pub(super) fn pad(text: &str, left: i64, right: i64, fill: &str) -> String {
    if len(fill) != 1 {
        fault("TypeError: the fill character must be exactly one character long");
    }
    repeat(fill, left) + text + &repeat(fill, right)
}

#[inline]
#[track_caller]
pub fn ord(text: &str) -> i64 {
    let Ok(c) = text.parse::<char>() else {
        fault(format_args!("TypeError: ord() expected a character, but string of length {} found", len(text)))
    };
    i64::from(u32::from(c))
}

#[inline]
#[track_caller]
pub fn chr(code: i64) -> String {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(c) => c.into(),
        None => fault(format_args!("ValueError: chr() arg {code} is not a Unicode scalar value")),
    }
}

#[inline]
pub fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

#[inline]
#[track_caller]
pub fn to_int(text: &str, base: i64) -> i64 {
    if !(2..=36).contains(&base) {
        fault("ValueError: int() base must be from 2 to 36");
    }
    let mut digits = std::borrow::Cow::from(text.trim());
    if let Some(prefix) = [(2, "0b"), (8, "0o"), (16, "0x")].iter().find(|it| it.0 == base).map(|it| it.1) {
        let (sign, rest) = digits.split_at(usize::from(digits.starts_with(['+', '-'])));
        let rest = rest.to_ascii_lowercase();
        if let Some(rest) = rest.strip_prefix(prefix).filter(|it| !it.starts_with(['+', '-'])) {
            digits = format!("{sign}{rest}").into();
        }
    }
    let Ok(value) = i64::from_str_radix(&digits, base as u32) else { cannot_convert(text, "int") };
    value
}

#[inline]
#[track_caller]
pub fn to_float(text: &str) -> f64 {
    let Ok(value) = text.trim().parse() else { cannot_convert(text, "float") };
    value
}

#[cold]
#[track_caller]
fn cannot_convert(text: &str, ty: &str) -> ! {
    fault(format_args!("ValueError: cannot convert '{text}' to {ty}"))
}
