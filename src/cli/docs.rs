//! Holds the reference pages to the code. This is the one layer that sees all the others.

use std::collections::BTreeSet;

use camino::Utf8Path;
use clap::{CommandFactory, Parser};

use super::args::Cli;
use crate::deps::{self, Scope, Selection, lock};
use crate::diagnostics::Code;
use crate::testing::Fixture;

/// The codes of each folder, under their headings in `docs/diagnostics.md`.
const CODES: &[(&str, &[Code])] = &[
    ("Files", crate::diagnostics::CODES),
    ("Syntax, imports and declarations", crate::hir::codes::CODES),
    ("Types", crate::types::codes::CODES),
    ("Generated Rust", crate::emit::codes::CODES),
    ("The manifest", crate::manifest::codes::CODES),
    ("Crates and the lock", crate::deps::codes::CODES),
    ("Commands", crate::driver::codes::CODES),
];

fn repository() -> &'static Utf8Path {
    Utf8Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

/// The fenced blocks of a language. There must be one.
fn blocks(name: &str, language: &str) -> Vec<String> {
    let (text, fence) = (page(name), format!("```{language}\n"));
    let blocks: Vec<_> = text.split(&fence).skip(1).map(|it| it.split("```").next().unwrap().to_owned()).collect();
    assert!(!blocks.is_empty(), "{name} has no {language} block");
    blocks
}

#[test]
fn every_code_is_listed() {
    let sources =
        ignore::Walk::new(repository().join("src")).flatten().filter_map(|it| std::fs::read_to_string(it.path()).ok());
    let declaring = sources.filter(|text| text.lines().any(|it| it.ends_with("codes! {"))).count();
    assert_eq!(declaring, CODES.len(), "a folder's codes are missing from `CODES`");
    let names: Vec<_> = CODES.iter().flat_map(|(_, codes)| *codes).map(|it| it.name).collect();
    assert_eq!(BTreeSet::from_iter(&names).len(), names.len(), "two codes have one name");

    let old = page("diagnostics.md");
    let mut new = old.split("\n## ").next().unwrap().to_owned();
    for (heading, codes) in CODES {
        new += &format!("\n## {heading}\n\n| Code | Meaning |\n|---|---|\n");
        new.extend(codes.iter().map(|it| format!("| `{}` | {} |\n", it.name, it.meaning.replace('|', "\\|"))));
    }
    if std::env::var_os("INSTA_UPDATE").is_some_and(|it| it == "always") {
        return std::fs::write(repository().join("docs/diagnostics.md"), new).unwrap();
    }
    assert!(new == old, "docs/diagnostics.md is out of date; INSTA_UPDATE=always rewrites it");
}

#[test]
fn every_command_and_flag_is_described() {
    let (cli, text) = (Cli::command(), page("commands.md"));
    let words: BTreeSet<&str> = text.split(|it: char| !it.is_alphanumeric() && it != '-').collect();
    for command in cli.get_subcommands() {
        assert!(text.contains(&format!("`incan {}", command.get_name())), "docs/commands.md lacks {command}");
        for flag in command.get_arguments().filter_map(|it| it.get_long()) {
            assert!(words.contains(format!("--{flag}").as_str()), "docs/commands.md lacks --{flag}");
        }
    }
}

#[test]
fn the_command_lines_in_the_guides_parse() {
    for block in [blocks("crates.md", "sh"), blocks("builds.md", "sh")].concat() {
        for line in block.lines().filter(|it| it.starts_with("incan ")) {
            Cli::try_parse_from(line.split(' ')).unwrap_or_else(|error| panic!("{line}: {error}"));
        }
    }
}

#[test]
fn the_examples_of_manifests_and_imports_have_no_mistakes() {
    for text in blocks("manifest.md", "toml") {
        let fixture = Fixture::new(&[("incan.toml", &text), ("libs/geometry/Cargo.toml", "")]);
        assert_eq!(crate::manifest::diagnostics(&fixture.db), [], "{text}");
    }
    for text in blocks("crates.md", "incan") {
        let fixture = Fixture::new(&[("main.incn", &text)]);
        assert_eq!(crate::driver::file_diagnostics(&fixture.db, fixture.file("main.incn"), &Default::default()), []);
    }
}

#[test]
fn the_example_of_a_lock_has_the_fingerprint_of_its_json() {
    let manifest = "[dependencies]\nhex = \"0.4\"\n[dev-dependencies]\nitoa = \"1\"";
    let fixture = Fixture::new(&[("incan.toml", manifest), ("incan.lock", &blocks("lock.md", "toml")[0])]);
    let shown = &lock::saved_lock(&fixture.db).lock().unwrap().fingerprint;
    assert_eq!(shown, deps::deps_fingerprint(&fixture.db, Scope::default(), Selection::default()));
    assert_eq!(*shown, format!("sha256:{}", deps::sha256(blocks("lock.md", "json")[0].trim())));
}
