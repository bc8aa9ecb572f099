//! Damaged input through each reader, none of which may panic or hang.
//!
//! A long run: `INCAN_FUZZ_TARGET=checker INCAN_FUZZ_SECONDS=600 cargo test --lib fuzz -- --ignored --nocapture`.
//! Programs start from the repository's own `.incn` files, or from those under `INCAN_FUZZ_CORPUS`.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::surface::sources_under;
use super::{Options, Subject, catch_bug, diagnostics, with_large_stack};
use crate::db::{Db, Source};
use crate::deps::{self, Payload, Scope, Selection, Setting, explain, lock};
use crate::diagnostics::{Diagnostic, apply_edits, render_json, render_text};
use crate::emit::{self, Entry};
use crate::hir;
use crate::syntax::{self, Token, literal};
use crate::testing::{Fixture, SAMPLE, damage};

/// One input that takes longer counts as a hang.
const PATIENCE: Duration = Duration::from_secs(60);

const MAIN: &str = "src/main.incn";
const MANIFEST: &str = include_str!("../../docs/examples/releases/incan.toml");
const LOCK: &str = include_str!("../../docs/examples/releases/incan.lock");
const IMPORTS: &str = "import rust::regex\nimport rust::serde_json @ \"1\"\ndef main(): pass\n";

struct Target {
    name: &'static str,
    /// The file that gets the input.
    path: &'static str,
    /// The texts to start from, given the programs.
    seeds: fn(&[String]) -> Vec<String>,
    /// One change to a text, which may take a piece of another seed.
    mutate: fn(&mut Rng, &str, &str) -> String,
    /// The input's diagnostics, after everything else that is done with such a file.
    read: fn(&Fixture) -> Vec<Diagnostic>,
}

const TARGETS: [Target; 5] = [
    Target { name: "lexer", path: MAIN, seeds: |_| vec![String::new()], mutate: add_noise, read: read_tokens },
    Target { name: "parser", path: MAIN, seeds: <[_]>::to_vec, mutate: edit_text, read: read_syntax },
    Target { name: "checker", path: MAIN, seeds: <[_]>::to_vec, mutate: swap_nodes, read: compile },
    Target { name: "manifest", path: "incan.toml", seeds: |_| manifests(), mutate: edit_toml, read: read_project },
    Target { name: "lock", path: "incan.lock", seeds: |_| vec![LOCK.into()], mutate: edit_toml, read: read_lock },
];

#[test]
fn a_short_run_finds_nothing() {
    let programs = programs(env!("CARGO_MANIFEST_DIR"));
    TARGETS.iter().for_each(|target| fuzz(target, 5, &programs, |done| done < 100));
}

#[test]
#[ignore = "runs each target for as long as INCAN_FUZZ_SECONDS says"]
fn a_long_run_finds_nothing() {
    let setting = |name: &str| std::env::var(format!("INCAN_FUZZ_{name}")).ok();
    let seconds = setting("SECONDS").map_or(60, |it| it.parse().unwrap());
    let programs = programs(setting("CORPUS").as_deref().unwrap_or(env!("CARGO_MANIFEST_DIR")));
    for target in TARGETS.iter().filter(|it| setting("TARGET").is_none_or(|name| name == it.name)) {
        let start = Instant::now();
        fuzz(target, fastrand::u64(..), &programs, |_| start.elapsed().as_secs() < seconds);
    }
}

fn fuzz(target: &Target, seed: u64, programs: &[String], goes_on: impl Fn(usize) -> bool + Sync) {
    let (seeds, current) = ((target.seeds)(programs), watch_for_hangs());
    let failures = with_large_stack(|| {
        let mut fixture = Fixture::new(&[("incan.toml", MANIFEST), ("incan.lock", LOCK), (MAIN, IMPORTS)]);
        let (mut rng, mut failures, mut done, mut valid) = (Rng::with_seed(seed), BTreeMap::new(), 0, 0);
        while goes_on(done) {
            let [original, other] = [(); 2].map(|()| &seeds[rng.usize(..seeds.len())]);
            let text = (0..rng.usize(1..4)).fold(original.clone(), |text, _| (target.mutate)(&mut rng, &text, other));
            current.send(text.clone()).unwrap();
            fixture.db.set_source(fixture.file(target.path), Source::decode(text.clone().into_bytes()));
            match catch_bug(|| is_valid(&fixture.db, &(target.read)(&fixture))) {
                Ok(is_valid) => valid += usize::from(is_valid),
                Err(panic) => _ = failures.entry(panic.chars().take(100).collect::<String>()).or_insert((panic, text)),
            }
            fixture.take_executed();
            done += 1;
        }
        println!(
            "{}, seed {seed}: {done} inputs, {valid} of them valid, {} kinds of panic",
            target.name,
            failures.len()
        );
        failures
    });
    let failures: Vec<_> = failures.values().map(|(panic, text)| format!("===== {panic}\n{text}")).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Ends the process if the last input that it was sent takes too long.
fn watch_for_hangs() -> Sender<String> {
    let (current, inputs) = mpsc::channel();
    std::thread::spawn(move || {
        let mut last = String::new();
        loop {
            match inputs.recv_timeout(PATIENCE) {
                Ok(input) => last = input,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    eprintln!("this input hangs:\n{last}");
                    std::process::abort();
                }
            }
        }
    });
    current
}

/// Whether there is no error. Each diagnostic must lie in its files, and be fit to show and to apply.
fn is_valid(db: &dyn Db, found: &[Diagnostic]) -> bool {
    for diagnostic in found {
        assert!(diagnostic.code != super::codes::COMPILER_BUG, "{:?}", diagnostic.notes);
        for place in diagnostic.labels.iter().map(|label| label.place) {
            assert!(
                place.file.text(db).get(std::ops::Range::<usize>::from(place.range)).is_some(),
                "a label is astray"
            );
        }
        for edit in diagnostic.fixes.iter().flat_map(|fix| &fix.edits) {
            apply_edits(edit.place.file.text(db), [edit]);
        }
        render_text(db, diagnostic, false);
        render_json(db, diagnostic);
    }
    !found.iter().any(Diagnostic::is_error)
}

fn programs(folder: &str) -> Vec<String> {
    let mut paths = sources_under(folder.into());
    paths.retain(|path| !path.as_str().replace('\\', "/").contains("src/hir/std/"));
    paths.sort();
    paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).chain([SAMPLE.to_owned()]).collect()
}

/// The manual's examples, which between them have every key.
fn manifests() -> Vec<String> {
    let blocks = include_str!("../../docs/manifest.md").split("```").filter_map(|it| it.strip_prefix("toml\n"));
    blocks.chain([MANIFEST]).map(str::to_owned).collect()
}

fn read_tokens(fixture: &Fixture) -> Vec<Diagnostic> {
    for token in hir::parse(&fixture.db, fixture.file(MAIN)).root().all_tokens() {
        match token.kind() {
            syntax::Kind::Int => drop(literal::int(token)),
            syntax::Kind::Str => drop(literal::string(token)),
            _ => {}
        }
    }
    read_syntax(fixture)
}

fn read_syntax(fixture: &Fixture) -> Vec<Diagnostic> {
    let (db, file) = (&fixture.db, fixture.file(MAIN));
    let text: String = hir::parse(db, file).root().all_tokens().map(Token::text).collect();
    assert!(text == file.text(db) || file.problem(db).is_some(), "text is lost");
    hir::diagnostics(db, file)
}

fn compile(fixture: &Fixture) -> Vec<Diagnostic> {
    let (db, file) = (&fixture.db, fixture.file(MAIN));
    let found: Vec<_> = emit::check_file(db, file).into_iter().chain(emit::check_entry(db, file)).collect();
    if !found.iter().any(Diagnostic::is_error) {
        emit::program(db, &Entry::Script(file));
    }
    found
}

fn read_project(fixture: &Fixture) -> Vec<Diagnostic> {
    let (db, scope) = (&fixture.db, Scope::default());
    for (_, text) in deps::manifests(db, scope.clone(), Setting::default()) {
        assert!(text.parse::<toml::Table>().is_ok(), "the generated manifest is not TOML:\n{text}");
    }
    explain::about(db, &scope, "semver");
    is_valid(db, &lock::check_strict(db, &scope, &Selection::default(), "--locked"));
    diagnostics(db, &Subject::Project, &Options::default())
}

fn read_lock(fixture: &Fixture) -> Vec<Diagnostic> {
    let (db, scope) = (&fixture.db, Scope::default());
    let salvaged = Payload::salvage(lock::file(db).text(db));
    let payload = lock::saved_lock(db).lock().map_or(&salvaged, |it| &it.payload);
    explain::tree(db, &scope, payload, "demo", usize::MAX);
    explain::why(db, &scope, payload, "semver");
    payload.changes_since(Some(&salvaged));
    lock::check_strict(db, &scope, &Selection::default(), "--locked");
    lock::saved_lock(db).error().cloned().into_iter().collect()
}

/// Adds a line of the characters that a lexer treats specially, in a place where literals are decoded.
fn add_noise(rng: &mut Rng, text: &str, _: &str) -> String {
    const PIECES: &[&str] = &[
        "\"",
        "'",
        "\"\"\"",
        "'''",
        "f\"",
        "f'",
        "rf\"",
        "b\"",
        "r\"",
        "{",
        "}",
        "{{",
        "}}",
        "\\",
        "\\u{",
        "\\x",
        "\\N",
        ":",
        "!r",
        ".",
        "_",
        "0",
        "9",
        "0x",
        "0b",
        "e",
        "e-",
        "d",
        "99999999999999999999",
        "\n",
        "\r",
        "\t",
        " ",
        "#",
        "(",
        ")",
        "[",
        "]",
        "<",
        "^",
        "=",
        ",",
        "%",
        "a",
        "\u{a0}",
        "\u{feff}",
        "“",
        "”",
        "é",
        "😀",
    ];
    let mut text = format!("{text}\nconst C = ");
    for _ in 0..rng.usize(1..16) {
        match rng.u8(..12) {
            0 => text.push(rng.char(..)),
            1 => text.push(rng.char('\0'..='\x7f')),
            _ => text.push_str(PIECES[rng.usize(..PIECES.len())]),
        }
    }
    text
}

/// Damages a few characters, or removes, repeats or replaces a line.
fn edit_text(rng: &mut Rng, text: &str, other: &str) -> String {
    let (mut lines, others): (Vec<_>, Vec<_>) = (text.split('\n').collect(), other.split('\n').collect());
    let (at, new) = (rng.usize(..lines.len()), others[rng.usize(..others.len())]);
    match rng.u8(..6) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, new),
        2 => lines[at] = new,
        _ => return damage(rng, text),
    }
    lines.join("\n")
}

/// Most changes leave valid TOML, so that they reach the rules: a string gives way to another value.
fn edit_toml(rng: &mut Rng, text: &str, other: &str) -> String {
    const VALUES: &[&str] = &["\"\"", "\"é\"", "1", "true", "[]", "{}", "[[]]", "{ a = 1 }", "\"*\"", "\"../..\""];
    let strings = |text: &str| -> Vec<_> {
        let quotes: Vec<usize> = text.match_indices('"').map(|(at, _)| at).collect();
        quotes
            .windows(2)
            .map(|it| it[0]..it[1] + 1)
            .filter(|it| it.len() > 2 && !text[it.clone()].contains('\n'))
            .collect()
    };
    let (Some(old), Some(new)) = (rng.choice(strings(text)), rng.choice(strings(other))) else { return other.into() };
    let value = match rng.u8(..8) {
        0 => return format!("{text}\n{other}"),
        1..3 => return edit_text(rng, text, other),
        3 => VALUES[rng.usize(..VALUES.len())].to_owned(),
        4..6 => toml::Value::from(damage(rng, text[old.clone()].trim_matches('"'))).to_string(),
        _ => other[new].to_owned(),
    };
    [&text[..old.start], &value, &text[old.end..]].concat()
}

/// Most changes keep the syntax whole, so that they reach the checker: a node or a token gives way to another.
fn swap_nodes(rng: &mut Rng, text: &str, other: &str) -> String {
    use syntax::ast::{AstNode, Expr, Pat, Stmt, Type};
    let (sort, source) = (rng.u8(..16), if rng.u8(..4) == 0 { other } else { text });
    let ranges = |text: &str| -> Vec<_> {
        let parse = syntax::parse(text);
        let nodes = parse.root().descendants().filter_map(syntax::Element::into_node);
        match sort {
            0..6 => nodes.filter_map(Expr::cast).map(AstNode::range).collect(),
            6..8 => nodes.filter_map(Type::cast).map(AstNode::range).collect(),
            8..10 => nodes.filter_map(Stmt::cast).map(AstNode::range).collect(),
            10 => nodes.filter_map(Pat::cast).map(AstNode::range).collect(),
            11..14 => {
                parse.root().all_tokens().filter(|it| it.kind() == syntax::Kind::Ident).map(Token::range).collect()
            }
            _ => Vec::new(),
        }
    };
    match (rng.choice(ranges(text)), rng.choice(ranges(source))) {
        (Some(old), Some(new)) => [&text[..old.start().into()], &source[new], &text[old.end().into()..]].concat(),
        _ => edit_text(rng, text, text),
    }
}
