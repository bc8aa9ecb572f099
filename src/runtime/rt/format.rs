//! Python's format language, for the specs that Rust's has no match for. The compiler has checked each spec.

use super::Show;
use super::text::{len, missing, pad};

#[inline]
pub fn int(value: i128, spec: &str) -> String {
    let spec = Spec::parse(spec);
    let magnitude = value.unsigned_abs();
    let (prefix, digits) = match spec.kind {
        Some('f' | 'e' | '%') => return spec.float(value as f64),
        Some('x') => ("0x", format!("{magnitude:x}")),
        Some('X') => ("0X", format!("{magnitude:X}")),
        Some('o') => ("0o", format!("{magnitude:o}")),
        Some('b') => ("0b", format!("{magnitude:b}")),
        _ => ("", magnitude.to_string()),
    };
    let group = if prefix.is_empty() { 3 } else { 4 };
    spec.number(value < 0, if spec.alternate { prefix } else { "" }, &digits, group, "")
}

#[inline]
pub fn float(value: f64, spec: &str) -> String {
    Spec::parse(spec).float(value)
}

/// Without a precision it shows the digits of an `f32`, and not all those of the `f64` that equals it.
#[inline]
pub fn float32(value: f32, spec: &str) -> String {
    let spec = Spec::parse(spec);
    let is_shortest = spec.kind.is_none() && spec.precision.is_none();
    spec.float(value.to_string().parse().ok().filter(|_| is_shortest).unwrap_or(f64::from(value)))
}

#[inline]
pub fn text(value: &str, spec: &str) -> String {
    let spec = Spec::parse(spec);
    spec.align(&super::text::slice(value, None, spec.precision.map(|it| it as i64), None), '<')
}

/// For a value of a generic type, which may or may not be a number.
#[inline]
pub fn any(value: &impl Show, spec: &str) -> String {
    value.formatted(spec)
}

/// A width or precision that is computed, under the limit of one that is written.
#[inline]
#[track_caller]
pub fn size(size: i64) -> i64 {
    if u16::try_from(size).is_err() {
        super::fault(format_args!("ValueError: a width or precision must be from 0 to 65535, not {size}"));
    }
    size
}

/// `[[fill]align][sign][#][0][width][,][.precision][kind]`
struct Spec<'a> {
    fill: &'a str,
    align: Option<char>,
    sign: Option<char>,
    alternate: bool,
    zero: bool,
    width: i64,
    grouping: Option<char>,
    precision: Option<usize>,
    kind: Option<char>,
}

impl<'a> Spec<'a> {
    #[inline]
    fn parse(mut rest: &'a str) -> Self {
        fn one_of(rest: &mut &str, choices: &str) -> Option<char> {
            let first = rest.chars().next().filter(|&c| choices.contains(c))?;
            *rest = &rest[1..];
            Some(first)
        }

        fn number(rest: &mut &str) -> usize {
            let mut value = 0;
            while let Some(digit) = one_of(rest, "0123456789") {
                value = value * 10 + (digit as usize - '0' as usize);
            }
            value
        }

        let mut fill = None;
        if let Some((at, '<' | '>' | '^')) = rest.char_indices().nth(1) {
            fill = Some(&rest[..at]);
            rest = &rest[at..];
        }
        let rest = &mut rest;
        let align = one_of(rest, "<>^");
        let sign = one_of(rest, "+- ").filter(|&sign| sign != '-');
        let alternate = one_of(rest, "#").is_some();
        let zero = one_of(rest, "0").is_some();
        Self {
            fill: fill.unwrap_or(if zero { "0" } else { " " }),
            align,
            sign,
            alternate,
            zero,
            width: number(rest) as i64,
            grouping: one_of(rest, ",_"),
            precision: one_of(rest, ".").map(|_| number(rest)),
            kind: rest.chars().next(),
        }
    }

    #[inline]
    fn float(&self, value: f64) -> String {
        let magnitude = value.abs();
        let precision = self.precision.unwrap_or(6);
        let text = match self.kind {
            Some('%') => format!("{:.precision$}%", magnitude * 100.0),
            Some('e') => {
                let text = format!("{magnitude:.precision$e}");
                match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>())) {
                    Some((digits, Ok(exponent))) => format!("{digits}e{exponent:+03}"),
                    _ => text,
                }
            }
            None if self.precision.is_none() => magnitude.to_string(),
            _ => format!("{magnitude:.precision$}"),
        };
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        self.number(value.is_sign_negative() && !value.is_nan(), "", digits, 3, rest)
    }

    /// Lays out a number whose whole part is `digits`, in groups of `group`.
    #[inline]
    fn number(&self, negative: bool, prefix: &str, digits: &str, group: usize, rest: &str) -> String {
        let mut text = String::from_iter(if negative { Some('-') } else { self.sign }) + prefix;
        let separator = self.grouping.filter(|_| !digits.is_empty());
        let grouped_len = |count: usize| count + separator.map_or(0, |_| (count - 1) / group);
        // Leading zeros stand after the sign and are grouped like any digits.
        let mut count = digits.len();
        while self.zero && self.align.is_none() && ((text.len() + grouped_len(count)) as i64) + len(rest) < self.width {
            count += 1;
        }
        for (index, digit) in format!("{digits:0>count$}").chars().enumerate() {
            text.extend(separator.filter(|_| index > 0 && (count - index) % group == 0));
            text.push(digit);
        }
        self.align(&(text + rest), '>')
    }

    #[inline]
    fn align(&self, text: &str, default: char) -> String {
        let missing = missing(text, self.width);
        let left = match self.align.unwrap_or(default) {
            '<' => 0,
            '^' => missing / 2,
            _ => missing,
        };
        pad(text, left, missing - left, self.fill)
    }
}
