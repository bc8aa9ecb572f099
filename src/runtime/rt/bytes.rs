//! The methods of `bytes` that a list lacks.

use super::fault;

#[inline]
#[track_caller]
pub fn byte(value: i64) -> u8 {
    let Ok(byte) = value.try_into() else { fault("ValueError: byte must be in range(0, 256)") };
    byte
}

#[inline]
pub fn has_byte(bytes: &[u8], value: i64) -> bool {
    u8::try_from(value).is_ok_and(|byte| bytes.contains(&byte))
}

#[inline]
pub fn contains(bytes: &[u8], part: &[u8]) -> bool {
    part.is_empty() || bytes.windows(part.len()).any(|window| window == part)
}

#[inline]
#[track_caller]
pub fn decode(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(text) => text,
        Err(error) => fault(format_args!("ValueError: cannot decode bytes as UTF-8: {error}")),
    }
}

#[inline]
pub fn hex(bytes: &[u8]) -> String {
    super::text::join("", bytes.iter().map(|byte| format!("{byte:02x}")))
}

/// The bytes, if `encoding` names the only one there is.
#[inline]
#[track_caller]
pub fn as_utf8(bytes: Vec<u8>, encoding: &str) -> Vec<u8> {
    if !["utf-8", "utf8", "utf_8"].iter().any(|it| it.eq_ignore_ascii_case(encoding)) {
        fault(format_args!("ValueError: unknown encoding '{encoding}'; only 'utf-8' is built in"));
    }
    bytes
}
