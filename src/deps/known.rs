//! The crates that may be imported without a version, and those that the language itself needs.

use crate::hir::Need;
use crate::manifest::Request;

/// Name, requirement and features. A change here makes the locks of projects that rely on it stale.
pub const KNOWN_GOOD: &[(&str, &str, &[&str])] = &[
    ("anyhow", "1.0", &[]),
    ("bytes", "1.0", &[]),
    ("chrono", "0.4", &["serde"]),
    ("clap", "4.0", &["derive"]),
    ("env_logger", "0.10", &[]),
    ("futures", "0.3", &[]),
    ("itertools", "0.12", &[]),
    ("log", "0.4", &[]),
    ("rand", "0.8", &[]),
    ("regex", "1.0", &[]),
    ("reqwest", "0.11", &["json"]),
    ("serde", "1.0", &["derive"]),
    ("serde_json", "1.0", &[]),
    ("sqlx", "0.7", &["runtime-tokio-native-tls", "postgres"]),
    ("thiserror", "1.0", &[]),
    ("time", "0.3", &["formatting", "macros"]),
    ("tokio", "1", &["rt-multi-thread", "macros", "time", "sync"]),
    ("tracing", "0.1", &[]),
    ("uuid", "1.0", &["v4", "serde"]),
];

pub fn known_good(name: &str) -> Option<Request> {
    let (_, version, features) = KNOWN_GOOD.iter().find(|(known, ..)| *known == name)?;
    Some(Request::registry(version, features.iter().copied()))
}

/// The crates behind a part of the language. Each is needed with its known-good features.
pub(super) fn crates_for(need: Need) -> &'static [&'static str] {
    match need {
        Need::Json => &["serde", "serde_json"],
        Need::Async => &["tokio"],
    }
}

pub(super) fn describe(need: Need) -> &'static str {
    match need {
        Need::Json => "JSON support",
        Need::Async => "`async`",
    }
}
