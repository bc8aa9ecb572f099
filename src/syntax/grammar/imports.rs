//! Imports.

use super::*;

/// `start` may lie before a `pub`.
pub fn import(p: &mut Parser, start: Mark) {
    p.bump();
    if p.at(PythonKw) && p.nth(1) == Str {
        p.bump();
        p.bump();
    } else {
        let root = module_path(p);
        version(p, root == Root::RustPath);
    }
    rename(p);
    if p.at(Comma) {
        p.fail(habit(p, "an `import` names one module", "give each module an `import` line of its own"));
        p.skip_line();
    }
    finish_line(p, start, Import);
}

pub fn from_import(p: &mut Parser, start: Mark) {
    p.bump();
    let root = module_path(p);
    version(p, root == Root::RustPath);
    if !p.expect(ImportKw) {
        p.skip_line();
    } else if p.at(Newline) || (p.at(LParen) && p.nth(1) == RParen) {
        p.fail(mistake(p, "this import lists no names", "name what to import, as in `from shop import Cart`"));
    } else if !p.eat(Star) {
        loose_list(p, |p| {
            let item = p.mark();
            any_name(p);
            version(p, root == Root::Rust);
            rename(p);
            p.finish(item, ImportItem);
        });
    }
    finish_line(p, start, FromImport);
}

#[derive(PartialEq)]
enum Root {
    /// `rust` alone.
    Rust,
    RustPath,
    Other,
}

fn module_path(p: &mut Parser) -> Root {
    let start = p.mark();
    let first = p.kind();
    let mut segments = true;
    match first {
        Dot | DotDot | Ellipsis => {
            while matches!(p.kind(), Dot | DotDot | Ellipsis) {
                p.bump();
            }
            segments = !p.at(ImportKw);
        }
        SuperKw => {
            while segments && p.eat(SuperKw) {
                segments = p.eat(Dot) || p.eat(ColonColon);
            }
        }
        CrateKw | RustKw | PubKw => {
            p.bump();
            segments = p.eat(Dot) || p.eat(ColonColon);
        }
        _ => {}
    }
    while segments {
        if p.at(ImportKw) && p.nth(1) == Ident {
            p.expected("a module's name")
        } else {
            any_name(p)
        }
        segments = p.eat(Dot) || p.eat(ColonColon);
    }
    let has_segments = p.previous() == Ident;
    if !has_segments && !p.at(ImportKw) {
        p.expected("a module's name");
    }
    p.finish(start, ModulePath);
    match first {
        RustKw if has_segments => Root::RustPath,
        RustKw => Root::Rust,
        _ => Root::Other,
    }
}

fn version(p: &mut Parser, allowed: bool) {
    if !p.at(At) && !p.at(WithKw) {
        return;
    }
    let start = p.mark();
    if !allowed {
        let help = "it follows the path of a Rust import, as in `from rust::rand @ \"0.8\" import Rng`";
        p.fail(mistake(p, "a version cannot stand here", help));
    } else if p.at(WithKw) {
        let help = "put one before them, as in `@ \"1\" with [\"full\"]`";
        p.fail(mistake(p, "features need a version: `with [..]` without `@`", help));
    }
    if p.eat(At) && !p.eat(Str) {
        p.expected("a version in quotes, such as `\"1.0\"`");
    }
    let features = p.mark();
    if p.eat(WithKw) {
        if p.at(LBracket) {
            p.list(|p| _ = p.expect(Str));
        } else {
            p.expected("a list of features, such as `[\"full\"]`");
        }
        p.finish(features, Features);
    }
    p.finish(start, Version);
}

fn rename(p: &mut Parser) {
    let start = p.mark();
    if p.eat(AsKw) {
        name(p);
        p.finish(start, Rename);
    }
}
