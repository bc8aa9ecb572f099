//! The values of `rust-version`.

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RustVersion {
    Release(Release),
    /// Whichever toolchain is installed.
    Stable,
    /// A nightly toolchain, whose date fits the conditions if there are any.
    Nightly(Vec<DateCondition>),
}

/// A release of Rust, as in `1.85` or `1.85.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release {
    major: u64,
    minor: u64,
    patch: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DateCondition {
    /// Empty for a single date.
    operator: &'static str,
    date: String,
}

impl RustVersion {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let Some(rest) = text.strip_prefix("nightly") else {
            return if text == "stable" { Some(Self::Stable) } else { Release::parse(text).map(Self::Release) };
        };
        let conditions = if rest.is_empty() { "*" } else { rest.trim_start().strip_prefix(':')?.trim() };
        if conditions == "*" {
            return Some(Self::Nightly(Vec::new()));
        }
        conditions.split(',').map(DateCondition::parse).collect::<Option<_>>().map(Self::Nightly)
    }

    pub fn release(&self) -> Option<Release> {
        match self {
            Self::Release(release) => Some(*release),
            _ => None,
        }
    }

    /// Whether a toolchain will do. `nightly` holds its date if it is a nightly one.
    pub fn accepts(&self, installed: Release, nightly: Option<&str>) -> bool {
        match self {
            Self::Release(release) => installed >= *release,
            Self::Stable => true,
            // The comparisons make one range, and each single date is an alternative to it.
            Self::Nightly(conditions) => nightly.is_some_and(|date| {
                let (single, range): (Vec<_>, Vec<_>) = conditions.iter().partition(|it| it.operator.is_empty());
                let in_range = (single.is_empty() || !range.is_empty()) && range.iter().all(|it| it.holds(date));
                in_range || single.iter().any(|it| it.holds(date))
            }),
        }
    }
}

impl fmt::Display for RustVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Release(release) => release.fmt(f),
            Self::Stable => write!(f, "stable"),
            Self::Nightly(conditions) if conditions.is_empty() => write!(f, "nightly"),
            Self::Nightly(conditions) => {
                let conditions: Vec<_> = conditions.iter().map(|it| format!("{}{}", it.operator, it.date)).collect();
                write!(f, "nightly: {}", conditions.join(", "))
            }
        }
    }
}

impl Release {
    pub const fn new(major: u64, minor: u64) -> Self {
        Self { major, minor, patch: 0 }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let full = if text.matches('.').count() == 1 { format!("{text}.0") } else { text.to_owned() };
        let version = semver::Version::parse(&full).ok()?;
        (version.pre.is_empty() && version.build.is_empty()).then(|| Self::from(&version))
    }
}

/// A pre-release counts as its release.
impl From<&semver::Version> for Release {
    fn from(version: &semver::Version) -> Self {
        Self { major: version.major, minor: version.minor, patch: version.patch }
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)?;
        if self.patch > 0 { write!(f, ".{}", self.patch) } else { Ok(()) }
    }
}

impl DateCondition {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let operator = [">=", "<=", ">", "<", ""].into_iter().find(|it| text.starts_with(it))?;
        let date = text[operator.len()..].trim();
        let parsed = date.parse::<toml::value::Datetime>().ok()?;
        (parsed.date.is_some() && parsed.time.is_none()).then(|| Self { operator, date: date.to_owned() })
    }

    fn holds(&self, date: &str) -> bool {
        match date.cmp(&self.date) {
            Ordering::Less => self.operator.starts_with('<') && !date.is_empty(),
            Ordering::Equal => self.operator.is_empty() || self.operator.ends_with('='),
            Ordering::Greater => self.operator.starts_with('>'),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepts(wanted: &str, nightly: Option<&str>) -> bool {
        RustVersion::parse(wanted).unwrap().accepts(Release::new(1, 90), nightly)
    }

    #[test]
    fn releases_are_compared_by_number() {
        assert!(accepts("1.9", None) && accepts("1.90.0", None) && accepts("stable", Some("2026-01-01")));
        assert!(!accepts("1.100", None) && !accepts("1.90.1", None));
    }

    #[test]
    fn a_single_date_is_an_alternative_to_the_range() {
        let wanted = "nightly: >=2026-01-01, <2026-02-01, 2026-03-05";
        let fits = ["2025-12-31", "2026-01-01", "2026-02-01", "2026-03-05"].map(|date| accepts(wanted, Some(date)));
        assert_eq!(fits, [false, true, false, true]);
        assert!(accepts("nightly: *", Some("")) && !accepts("nightly", None));
        assert!(!accepts("nightly: 2026-01-01, 2026-01-15", Some("2026-01-02")));
    }

    #[test]
    fn other_forms_are_refused() {
        for text in ["1", ">=1.80", "1.80.0-beta", "beta", "nightly:", "nightly: 2026-13-01", "nightly-2026-01-01", ""]
        {
            assert_eq!(RustVersion::parse(text), None, "{text}");
        }
    }
}
