//! Damaged programs through the lexer, the parser, the checker and the Rust printer, none of which may panic or hang.
//!
//! A long run: `INCAN_FUZZ_SECONDS=600 cargo test --lib fuzz -- --ignored --nocapture`. It starts from the repository's
//! own `.incn` files, or from those under `INCAN_FUZZ_CORPUS`.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::disk::sources_under;
use super::{catch_bug, with_large_stack};
use crate::db::Source;
use crate::diagnostics::render_text;
use crate::emit::{self, Entry};
use crate::hir;
use crate::syntax::{self, Token};
use crate::testing::{Fixture, SAMPLE, damage};

/// One input that takes longer counts as a hang.
const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn a_short_run_finds_nothing() {
    fuzz(5, &corpus(env!("CARGO_MANIFEST_DIR")), |done| done < 150);
}

#[test]
#[ignore = "runs for as long as INCAN_FUZZ_SECONDS says"]
fn a_long_run_finds_nothing() {
    let seconds = std::env::var("INCAN_FUZZ_SECONDS").map_or(60, |it| it.parse().unwrap());
    let folder = std::env::var("INCAN_FUZZ_CORPUS").unwrap_or(env!("CARGO_MANIFEST_DIR").to_owned());
    let start = Instant::now();
    fuzz(fastrand::u64(..), &corpus(&folder), |_| start.elapsed().as_secs() < seconds);
}

fn corpus(folder: &str) -> Vec<String> {
    let mut paths = sources_under(folder.into());
    paths.retain(|path| !path.as_str().replace('\\', "/").contains("src/hir/std/"));
    paths.sort();
    paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).chain([SAMPLE.to_owned()]).collect()
}

fn fuzz(seed: u64, corpus: &[String], goes_on: impl Fn(usize) -> bool + Sync) {
    let (current, inputs) = mpsc::channel::<String>();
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
    let failures = with_large_stack(|| {
        let (mut rng, mut fixture) = (fastrand::Rng::with_seed(seed), Fixture::new(&[("main.incn", "")]));
        let (mut failures, mut done, mut valid) = (BTreeMap::new(), 0, 0);
        while goes_on(done) {
            let original = corpus[rng.usize(..corpus.len())].clone();
            let text = (0..rng.usize(1..4)).fold(original, |text, _| mutate(&mut rng, &text));
            current.send(text.clone()).unwrap();
            fixture.db.set_source(fixture.file("main.incn"), Source::text(&text));
            match catch_bug(|| compile(&fixture)) {
                Ok(is_valid) => valid += usize::from(is_valid),
                Err(panic) => _ = failures.entry(panic).or_insert(text),
            }
            fixture.take_executed();
            done += 1;
        }
        println!("seed {seed}: {done} inputs, {valid} of them valid programs, {} kinds of panic", failures.len());
        failures
    });
    let failures: Vec<_> = failures.iter().map(|(panic, text)| format!("===== {panic}\n{text}")).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Says whether the program is valid.
fn compile(fixture: &Fixture) -> bool {
    let (db, file) = (&fixture.db, fixture.file("main.incn"));
    assert!(
        hir::parse(db, file).root().all_tokens().map(Token::text).collect::<String>() == file.text(db),
        "text is lost"
    );
    let found: Vec<_> = emit::check_file(db, file).into_iter().chain(emit::check_entry(db, file)).collect();
    for diagnostic in &found {
        let mut places = diagnostic.labels.iter().map(|label| label.place);
        assert!(
            places.all(|it| it.file.text(db).get(std::ops::Range::<usize>::from(it.range)).is_some()),
            "a label is astray"
        );
        render_text(db, diagnostic, false);
    }
    let is_valid = !found.iter().any(|it| it.is_error());
    if is_valid {
        emit::program(db, &Entry::Script(file));
    }
    is_valid
}

/// Most changes keep the syntax whole, so that they reach the checker: a node or a token gives way to another.
fn mutate(rng: &mut fastrand::Rng, text: &str) -> String {
    use syntax::ast::{AstNode, Expr, Pat, Stmt, Type};
    let parse = syntax::parse(text);
    let nodes = || parse.root().descendants().filter_map(syntax::Element::into_node);
    let ranges: Vec<_> = match rng.u8(..8) {
        0..3 => nodes().filter_map(Expr::cast).map(AstNode::range).collect(),
        3 => nodes().filter_map(Type::cast).map(AstNode::range).collect(),
        4 => nodes().filter_map(Stmt::cast).map(AstNode::range).collect(),
        5 if rng.bool() => nodes().filter_map(Pat::cast).map(AstNode::range).collect(),
        5 | 6 => parse.root().all_tokens().filter(|it| it.kind() == syntax::Kind::Ident).map(Token::range).collect(),
        _ => Vec::new(),
    };
    let (Some(&old), Some(&new)) = (rng.choice(&ranges), rng.choice(&ranges)) else { return damage(rng, text) };
    [&text[..old.start().into()], &text[new], &text[old.end().into()..]].concat()
}
