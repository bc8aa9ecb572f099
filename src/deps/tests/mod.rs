//! The dependency rules, without Cargo.

mod errors;
mod properties;
mod queries;
mod specs;

use super::lock::Lock;
use super::*;
use crate::testing::Fixture;

fn project(manifest: &str, main: &str) -> Fixture {
    Fixture::new(&[("incan.toml", manifest.trim_start()), ("src/main.incn", main)])
}

fn fingerprint(fixture: &Fixture) -> String {
    deps_fingerprint(&fixture.db, Scope::default(), Selection::default()).to_owned()
}

fn selection(features: &str) -> Selection {
    let mut selection = Selection::default();
    selection.add(features);
    selection
}

/// A Cargo lock from lines of the form `name version: dependency, ..`. The first line's are the project's own.
fn payload(direct: &str, crates: &[&str]) -> Payload {
    let package = |line: &str, source: &str| {
        let (id, dependencies) = line.split_once(": ").unwrap_or((line, ""));
        let (name, version) = id.split_once(' ').unwrap();
        let dependencies: Vec<_> = dependencies.split(", ").filter(|it| !it.is_empty()).collect();
        format!("[[package]]\nname = {name:?}\nversion = {version:?}\n{source}dependencies = {dependencies:?}\n")
    };
    let ours = ["scripts", "tests"].map(|name| package(&format!("incan-{name} 0.0.0: {direct}"), ""));
    let theirs = crates.iter().map(|line| package(line, "source = \"registry+file:///index\"\nchecksum = \"0\"\n"));
    Payload::parse(&format!("version = 4\n{}{}", ours.concat(), theirs.collect::<String>())).unwrap()
}

fn lock_text(fixture: &Fixture, payload: Payload) -> String {
    Lock { selection: Selection::default(), fingerprint: fingerprint(fixture), payload }.render("2026-01-01T00:00:00Z")
}

/// Locks a project without putting the lock into its snapshot.
fn lock_quietly(fixture: &mut Fixture, payload: Payload) {
    let text = lock_text(fixture, payload);
    fixture.db.set_source(lock::file(&fixture.db), crate::db::Source::text(text));
}
