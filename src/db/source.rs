//! Bytes to text: the one place that knows about encodings and byte-order marks.

/// The result of reading a file. A failure is a value here, and becomes a diagnostic in whichever query reads the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub exists: bool,
    pub text: String,
    pub problem: Option<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The system's reason for not reading the file.
    Unreadable(String),
    /// The bytes are not text in an encoding that we read. The text has U+FFFD at this offset, for the first bad one.
    Encoding { offset: usize },
    /// The file is over [`Source::MAX_BYTES`], and was not read.
    TooLarge,
}

impl Source {
    pub const MAX_BYTES: u64 = 32 << 20;

    pub fn text(text: impl Into<String>) -> Self {
        Self { exists: true, text: text.into(), problem: None }
    }

    pub fn failed(problem: Problem) -> Self {
        Self { exists: true, text: String::new(), problem: Some(problem) }
    }

    /// Reads UTF-8, or UTF-16 that starts with a byte-order mark. The mark is dropped.
    pub fn decode(mut bytes: Vec<u8>) -> Self {
        let mut source = match bytes.as_slice() {
            [0xFF, 0xFE, rest @ ..] => Self::decode_utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => Self::decode_utf16(rest, u16::from_be_bytes),
            [0xEF, 0xBB, 0xBF, ..] => Self::decode_utf8(bytes.split_off(3)),
            _ => Self::decode_utf8(bytes),
        };
        // UTF-16 without a mark, or UTF-32, often decodes without an error, but is full of zeros.
        source.problem = source.problem.or_else(|| source.text.find('\0').map(|offset| Problem::Encoding { offset }));
        // Where `\r` alone ends the lines, the file would else be one line, and perhaps one comment.
        if !source.text.contains('\n') {
            source.text = source.text.replace('\r', "\n");
        }
        source
    }

    fn decode_utf8(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map(Self::text).unwrap_or_else(|error| Self {
            problem: Some(Problem::Encoding { offset: error.utf8_error().valid_up_to() }),
            ..Self::text(String::from_utf8_lossy(error.as_bytes()))
        })
    }

    fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Self {
        const LONE_SURROGATE: u16 = 0xDC00;
        let (pairs, odd_byte) = bytes.as_chunks();
        let units = pairs.iter().map(|&pair| unit(pair)).chain(odd_byte.iter().map(|_| LONE_SURROGATE));
        let mut source = Self::text("");
        for decoded in char::decode_utf16(units) {
            if decoded.is_err() {
                source.problem.get_or_insert(Problem::Encoding { offset: source.text.len() });
            }
            source.text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        source
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_dropped() {
        assert_eq!(Source::decode(b"\xEF\xBB\xBFa\xC3\xA9".to_vec()), Source::text("aé"));
        assert_eq!(Source::decode(b"\xFF\xFEa\0\xE9\0".to_vec()), Source::text("aé"));
        assert_eq!(Source::decode(b"\xFE\xFF\0a\0\xE9".to_vec()), Source::text("aé"));
    }

    #[test]
    fn a_carriage_return_ends_lines_only_where_nothing_else_does() {
        assert_eq!(Source::decode(b"# a\rb\r".to_vec()), Source::text("# a\nb\n"));
        assert_eq!(Source::decode(b"a\rb\r\n".to_vec()), Source::text("a\rb\r\n"));
    }

    #[test]
    fn the_first_bad_byte_is_located() {
        assert_eq!(Source::decode(b"caf\xE9 \xE9".to_vec()).problem, Some(Problem::Encoding { offset: 3 }));
        assert_eq!(Source::decode(b"\xFF\xFEa\0b".to_vec()).problem, Some(Problem::Encoding { offset: 1 }));
        assert_eq!(Source::decode(b"\xFF\xFE\0\0a\0\0\0".to_vec()).problem, Some(Problem::Encoding { offset: 0 }));
        assert_eq!(Source::decode(b"a\0b\0".to_vec()).problem, Some(Problem::Encoding { offset: 1 }));
    }
}
