//! The values of literal tokens.

use super::{ErrorKind, SyntaxError, Token, range};

type Result<T> = std::result::Result<T, SyntaxError>;

pub fn int(token: Token) -> Result<u128> {
    let text = token.text();
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'o' | b'O', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    let mut value = None;
    for c in digits.chars().filter(|&c| c != '_') {
        let digit = c.to_digit(radix).ok_or_else(|| malformed(token))?;
        let next = value.unwrap_or(0_u128).checked_mul(radix.into()).and_then(|it| it.checked_add(digit.into()));
        value = Some(next.ok_or_else(|| out_of_range(token, "any integer type"))?);
    }
    value.ok_or_else(|| malformed(token))
}

pub fn float(token: Token) -> Result<f64> {
    let value: f64 = token.text().replace('_', "").parse().map_err(|_| malformed(token))?;
    if value.is_finite() { Ok(value) } else { Err(out_of_range(token, "`float`")) }
}

fn malformed(token: Token) -> SyntaxError {
    let error = ErrorKind::Literal.at(token.range(), "this is not a valid number");
    error.help("numbers have no suffix; give a type with an annotation, as in `n: u8 = 7`")
}

fn out_of_range(token: Token, ty: &str) -> SyntaxError {
    ErrorKind::Literal.at(token.range(), format!("this literal is out of range for {ty}"))
}

/// The text of a string token.
pub fn string(token: Token) -> Result<String> {
    unescape(token, Style::Text)
}

pub fn bytes(token: Token) -> Result<Vec<u8>> {
    Ok(unescape(token, Style::Bytes)?.chars().map(|c| c as u8).collect())
}

/// The text between the holes of the f-string that `start` opens.
pub fn f_string_text(start: Token, token: Token) -> Result<String> {
    unescape(token, Style::Format { raw: start.text().contains(['r', 'R']) })
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Text,
    Bytes,
    Format { raw: bool },
}

fn unescape(token: Token, style: Style) -> Result<String> {
    let text = token.text();
    let (mut pos, end, raw) = match style {
        Style::Format { raw } => (0, text.len(), raw),
        Style::Text | Style::Bytes => {
            let prefix = text.find(['"', '\'']).unwrap_or(0);
            let quote = if matches!(&text.as_bytes()[prefix..], [a, b, c, ..] if a == b && b == c) { 3 } else { 1 };
            (prefix + quote, text.len() - quote, text[..prefix].contains(['r', 'R']))
        }
    };
    let mut value = String::with_capacity(end - pos);
    while let Some(c) = text[pos..end].chars().next() {
        let rest = &text[pos..end];
        let error = |length: usize, message: &str, help: &str| {
            ErrorKind::Literal.at(range(pos, pos + length) + token.range().start(), message).help(help)
        };
        let (decoded, length) = match (c, style) {
            ('\r', _) if rest.starts_with("\r\n") => ('\n', 2),
            ('\\', _) if !raw => match escape(rest, style == Style::Bytes) {
                Some((code, length)) => {
                    let help = "the highest is `\\u{10FFFF}`, and `\\uD800` to `\\uDFFF` are not characters";
                    (char::from_u32(code).ok_or_else(|| error(length, "no character has this code", help))?, length)
                }
                None if style == Style::Bytes && rest.starts_with("\\x") => {
                    return Err(error(2, "`\\x` needs two hexadecimal digits", "write a byte as in `\\x0a`"));
                }
                None => ('\\', 1),
            },
            ('{' | '}', Style::Format { .. }) if rest[1..].starts_with(c) => (c, 2),
            ('}', Style::Format { .. }) => return Err(error(1, "a lone `}` in an f-string", "write `}}` for a brace")),
            (_, Style::Bytes) if !c.is_ascii() => {
                let help = format!("write its UTF-8 bytes: `{}`", rest.as_bytes()[..c.len_utf8()].escape_ascii());
                return Err(error(c.len_utf8(), "a bytes literal may hold only ASCII characters", &help));
            }
            _ => (c, c.len_utf8()),
        };
        value.push(decoded);
        pos += length;
    }
    Ok(value)
}

/// The code that the escape at the start of `text` stands for, and its length.
fn escape(text: &str, in_bytes: bool) -> Option<(u32, usize)> {
    let hex = |start: usize, end: usize| {
        let digits = text.get(start..end).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        u32::from_str_radix(digits, 16).ok()
    };
    let simple = match &text.as_bytes()[1..] {
        [b'n', ..] => b'\n',
        [b't', ..] => b'\t',
        [b'r', ..] => b'\r',
        [b'0', ..] => 0,
        [byte @ (b'\\' | b'"' | b'\''), ..] => *byte,
        [b'x', ..] => return Some((hex(2, 4)?, 4)),
        [b'u', b'{', digits @ ..] if !in_bytes => {
            let close = 3 + digits.iter().take(9).position(|&byte| byte == b'}')?;
            return Some((hex(3, close)?, close + 1));
        }
        [b'u', ..] if !in_bytes => return Some((hex(2, 6)?, 6)),
        _ => return None,
    };
    Some((simple.into(), 2))
}
