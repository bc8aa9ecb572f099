//! Finding modules, and what their names stand for.

use super::*;
use crate::hir::{Need, NoExport, Symbol};

/// What each name means in a file, as `file:item`, `file`, `rust path`, `invalid` or `-`.
fn meanings(fixture: &Fixture, path: &str, names: &str) -> String {
    let db = &fixture.db;
    let meaning = |name: &str| match hir::lookup(db, module(fixture, path), name.into()) {
        Some(Symbol::Item(id)) => format!("{}:{}", id.module.file.display_path(db), id.name),
        Some(Symbol::Module(file)) => file.display_path(db),
        Some(Symbol::Rust(path)) => format!("rust {}", hir::modules::dotted(&path)),
        Some(Symbol::Invalid) => "invalid".to_owned(),
        None => "-".to_owned(),
    };
    names.split(' ').map(meaning).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_form_finds_its_module() {
    let text = "from near import a
from shop.cart import Cart as C
import shop::cart::Cart
import shop.cart
from shop import tax
from ..top import b
import super::top::b as c
from . import near
from crate.near import a as d
import pkg
";
    let fixture = Fixture::new(&[
        ("src/app/x.incn", text),
        ("src/app/near.incan", "pub const a = 1"),
        ("src/near.incn", "pub const a = 2"),
        ("src/top.incn", "pub const b = 1"),
        ("src/shop/cart.incn", "pub model Cart:\n  pass"),
        ("src/shop/tax.incn", ""),
        ("src/pkg/__init__.incn", ""),
    ]);
    assert_eq!(hir::diagnostics(&fixture.db, fixture.file("src/app/x.incn")), []);
    assert_eq!(
        meanings(&fixture, "src/app/x.incn", "a C Cart cart tax b c near d pkg shop"),
        "src/app/near.incan:a, src/shop/cart.incn:Cart, src/shop/cart.incn:Cart, src/shop/cart.incn, src/shop/tax.incn, \
         src/top.incn:b, src/top.incn:b, src/app/near.incan, src/near.incn:a, src/pkg/__init__.incn, -"
    );
    assert_eq!(hir::imported_files(&fixture.db, module(&fixture, "src/app/x.incn")).len(), 6);
}

#[test]
fn re_exports_globs_and_cycles() {
    let fixture = Fixture::new(&[
        (MAIN, "from a import *\nfrom a import plain\nconst two = 0"),
        ("a.incn", "pub from b import *\nfrom b import one as plain\nfrom b import one as other\nconst own = 1"),
        ("b.incn", "pub from a import *\npub const one = 1\npub const two = 2"),
    ]);
    let db = &fixture.db;
    assert_eq!(meanings(&fixture, MAIN, "one two plain other own"), "b.incn:one, main.incn:two, b.incn:one, -, -");
    assert!(matches!(hir::export(db, fixture.file("a.incn"), "own".into()), Err(NoExport::Private(_))));
    let order: Vec<_> = hir::reachable(db, &[fixture.file(MAIN)], false).iter().map(|it| it.display_path(db)).collect();
    assert_eq!(order, ["b.incn", "a.incn", MAIN]);
}

#[test]
fn standard_and_rust_names() {
    let text = "import math
from testing import fail
from std.serde import json
from std.async import channel
from rust::serde import Serialize, Serializer
from rust import uuid, regex as re
import rust.std.time";
    let fixture = Fixture::new(&[(MAIN, text), ("testing.incn", "pub def fail(): pass")]);
    assert_eq!(
        meanings(&fixture, MAIN, "math fail json channel Serialize Serializer re time len _fault"),
        "<std>/math.incn, testing.incn:fail, <std>/serde.json.incn, <std>/async.channel.incn:channel, \
         <std>/prelude.incn:Serialize, rust serde.Serializer, rust regex, rust std.time, <std>/prelude.incn:len, -"
    );
    let crates: Vec<_> = hir::crate_uses(&fixture.db, fixture.file(MAIN)).iter().map(|it| it.name.as_str()).collect();
    assert_eq!(crates, ["serde", "uuid", "regex"]);
}

#[test]
fn the_standard_library_has_no_errors() {
    let db = &Fixture::new(&[]).db;
    for (name, _) in hir::std::MODULES {
        assert_eq!(hir::diagnostics(db, hir::library::std_module(db, name).unwrap()), [], "{name}");
    }
}

#[test]
fn a_failed_import_heals_when_its_file_appears() {
    let mut fixture = Fixture::new(&[(MAIN, "from late import a")]);
    assert_eq!(meanings(&fixture, MAIN, "a"), "invalid");
    fixture.write("late.incn", "pub const a = 1");
    assert_eq!(meanings(&fixture, MAIN, "a"), "late.incn:a");
}

#[test]
fn needs_follow_the_syntax() {
    for (text, expected) in [
        ("@derive(Serialize)\nmodel M:\n  pass", &[Need::Json][..]),
        ("from rust::serde import Deserialize as D", &[Need::Json]),
        ("def f():\n  json_stringify(await g())", &[Need::Json, Need::Async]),
        ("from async.sync import Mutex", &[Need::Async]),
        ("model M with Serialize:\n  pass\ntrait Serialize:\n  pass", &[]),
        ("module tests:\n  async def test_a(): pass", &[]),
    ] {
        let fixture = Fixture::new(&[(MAIN, text)]);
        assert_eq!(hir::needs(&fixture.db, module(&fixture, MAIN)), expected, "{text}");
    }
}

#[test]
fn only_errors_in_rust_imports_stop_locking() {
    let fixture = Fixture::new(&[(MAIN, "import rust::a @ \"1\" junk\nimport rust::core\nimport b c\ndef f(:\n")]);
    let errors = hir::crate_import_errors(&fixture.db, fixture.file(MAIN));
    assert_eq!(errors.iter().map(|it| it.labels[0].place.line(&fixture.db)).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn missing_modules() {
    let text = "from unused import a, b
from shop.carts import Cart
from shop import cart, till
from gone import *
import std.maths
from os import environ
from std.regex import compile
import std.fs
from std.async import select2
import python \"numpy\" as np
from shop.cart import borrowed
def f(c: Cart): compile(borrowed)
";
    snapshot("missing_modules", &[(MAIN, text), ("shop/cart.incn", "from nowhere import borrowed\n")]);
}

#[test]
fn missing_and_hidden_names() {
    let text = "from shop import totl, secret, round_trip, total
from std.math import sleep
from std::f64::consts import PI
import rust::alloc::vec
import rust::std @ \"1\"
def total(): pass
";
    let shop = "from main import round_trip\npub def total(): pass\ndef secret(): pass\n";
    snapshot("missing_names", &[(MAIN, text), ("shop.incn", shop)]);
}
