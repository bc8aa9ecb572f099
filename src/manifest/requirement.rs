//! Version requirements and feature names, whether they stand in the manifest or on an import.

use semver::{Version, VersionReq};

use super::codes::{INVALID_REQUIREMENT, UNKNOWN_FEATURE};
use crate::diagnostics::{Diagnostic, Edit, Fix, Span};

/// Why `text` is no requirement in Cargo's syntax, if it is none. `place` is its string, quotes included.
pub fn check(text: &str, place: Span) -> Option<Diagnostic> {
    let reason = VersionReq::parse(&collapse(text)).err()?;
    let error = Diagnostic::error(INVALID_REQUIREMENT, format!("invalid version requirement `{text}`"));
    if !["~=", "==", "!="].iter().any(|operator| text.contains(operator)) {
        let help = r#"write it as Cargo does: "1.2", "~1.2.3", "=1.2.3" or ">=1.2, <2""#;
        return Some(error.label(place, reason.to_string()).help(help));
    }
    let error = error.label(place, "this is Python's syntax, and crates use Cargo's");
    let Some(same) = from_python(text) else {
        return Some(error.help(r#"Cargo cannot leave out one version; write a range, as in ">=1.4, <2""#));
    };
    let edits = vec![Edit { place, text: format!("\"{same}\"") }];
    let fix = Fix { title: format!("Change to \"{same}\""), safe: true, edits };
    Some(error.help(format!("write \"{same}\", which means the same")).fix(fix))
}

/// Why `name` cannot be a feature of any crate, if it cannot.
pub fn check_feature(name: &str, place: Span) -> Option<Diagnostic> {
    let message = format!("`{}` cannot be the name of a feature", name.escape_debug());
    let error = Diagnostic::error(UNKNOWN_FEATURE, message).at(place);
    (!super::entry::is_feature_name(name)).then(|| error.help(r#"give each feature its own string: ["one", "two"]"#))
}

/// Trims a requirement, and makes each run of white space in it one space.
pub fn collapse(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn matches(requirement: &str, version: &Version) -> bool {
    VersionReq::parse(requirement).is_ok_and(|it| it.matches(version))
}

/// Whether some version meets both requirements.
pub fn overlap(one: &str, other: &str) -> bool {
    let (Ok(one), Ok(other)) = (VersionReq::parse(one), VersionReq::parse(other)) else { return false };
    candidates(&one).chain(candidates(&other)).any(|it| one.matches(&it) && other.matches(&it))
}

/// Whether every version that meets `narrow` also meets `wide`.
pub fn implies(narrow: &str, wide: &str) -> bool {
    let (Ok(narrow), Ok(wide)) = (VersionReq::parse(narrow), VersionReq::parse(wide)) else { return false };
    candidates(&narrow).chain(candidates(&wide)).all(|it| !narrow.matches(&it) || wide.matches(&it))
}

/// Whether no version meets both, although both stay within one compatible series, of which a lock holds one version.
pub fn clash(one: &str, other: &str) -> bool {
    let Ok(parsed) = VersionReq::parse(one) else { return false };
    let within = |version: Version| [one, other].iter().all(|it| implies(it, &series(&version)));
    !overlap(one, other) && candidates(&parsed).any(within)
}

/// The requirement that all versions compatible with this one meet.
pub fn series(version: &Version) -> String {
    match (version.major, version.minor) {
        (0, 0) => format!("0.0.{}", version.patch),
        (0, minor) => format!("0.{minor}"),
        (major, _) => major.to_string(),
    }
}

/// The versions at which a requirement can begin or cease to hold.
fn candidates(requirement: &VersionReq) -> impl Iterator<Item = Version> {
    let edges = requirement.comparators.iter().flat_map(|it| {
        let (major, minor, patch) = (it.major, it.minor.unwrap_or(0), it.patch.unwrap_or(0));
        [
            Version { pre: it.pre.clone(), ..Version::new(major, minor, patch) },
            Version::new(major, minor, patch),
            Version::new(major, minor, patch.saturating_add(1)),
            Version::new(major, minor.saturating_add(1), 0),
            Version::new(major.saturating_add(1), 0, 0),
        ]
    });
    edges.chain([Version::new(0, 0, 0)])
}

/// The requirement in Cargo's syntax that means what `text` means to Python.
fn from_python(text: &str) -> Option<String> {
    let clauses = text.split(',').map(|clause| {
        let (operator, version) = clause.trim().split_at(clause.trim().find(|it: char| it.is_ascii_digit())?);
        let (version, wildcard) = version.strip_suffix(".*").map_or((version, false), |it| (it, true));
        let parts: Vec<u64> = version.split('.').map(|it| it.parse().ok()).collect::<Option<_>>()?;
        // To Python `1.2` is `1.2.0`, whereas to Cargo it can be all of `1.2.*`.
        let padded = format!("{version}{}", ".0".repeat(3usize.checked_sub(parts.len())?));
        Some(match (operator.trim(), wildcard, parts.as_slice()) {
            ("==", true, [_] | [_, _]) => format!("{version}.*"),
            ("==" | "===", false, _) => format!("={padded}"),
            ("~=", false, [0, _]) => format!(">={version}, <1"),
            ("~=", false, [_, _]) => format!("^{version}"),
            ("~=", false, [_, _, _]) => format!("~{version}"),
            (operator @ (">" | "<="), false, _) => format!("{operator}{padded}"),
            (operator @ (">=" | "<"), false, _) => format!("{operator}{version}"),
            _ => return None,
        })
    });
    Some(clauses.collect::<Option<Vec<_>>>()?.join(", ")).filter(|it| VersionReq::parse(it).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn python_requirements_keep_their_meaning() {
        for (python, cargo) in [
            ("==1.2.3", Some("=1.2.3")),
            ("== 1.2", Some("=1.2.0")),
            ("==1.2.*", Some("1.2.*")),
            ("~=1.2", Some("^1.2")),
            ("~=0.4", Some(">=0.4, <1")),
            ("~=1.2.3", Some("~1.2.3")),
            ("~=1.2, <=1.5", Some("^1.2, <=1.5.0")),
            (">=1, !=1.3", None),
            ("~=1", None),
            ("==1.2.3.4", None),
        ] {
            assert_eq!(from_python(python).as_deref(), cargo, "{python}");
        }
    }

    #[test]
    fn requirements_are_compared_as_sets_of_versions() {
        assert!(overlap("1.0", "1.35") && overlap(">1.2", "<1.4") && overlap("*", "=0.0.3"));
        assert!(!overlap("0.3", "0.4") && !overlap("~1.2", ">=1.3") && !overlap("=1.0.1", "=1.0.2"));
        assert!(implies("1.35", "1.0") && implies("=0.4.3", "0.4") && implies("1", "*"));
        assert!(!implies("1.0", "1.35") && !implies("1", "<1.5") && !implies("*", "1"));
        assert!(clash("=1.0.1", "=1.0.2") && clash("~1.2", "1.5") && !clash("0.3", "0.4") && !clash("1", "1.2"));
    }
}
