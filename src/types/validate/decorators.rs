//! Which decorators there are, and where each may stand.

use super::Check;
use crate::db::Db;
use crate::hir::codes::{INVALID_DECLARATION, NOT_SUPPORTED};
use crate::hir::{self, Decorator, Function, Item, ItemKind, Module, Receiver, Symbol, TypeKind};
use crate::types::codes::{MEMBER_DECLARATION, UNKNOWN_NAME};
use crate::types::resolve::{self, Unresolved};
use crate::types::{Report, habits, prelude};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Type,
    Trait,
    Function,
    Method,
}

const KNOWN: [(&str, Place); 16] = [
    ("derive", Place::Type),
    ("requires", Place::Trait),
    ("staticmethod", Place::Method),
    ("classmethod", Place::Method),
    ("test", Place::Function),
    ("fixture", Place::Function),
    ("parametrize", Place::Function),
    ("skip", Place::Function),
    ("skipif", Place::Function),
    ("xfail", Place::Function),
    ("xfailif", Place::Function),
    ("slow", Place::Function),
    ("mark", Place::Function),
    ("serial", Place::Function),
    ("resource", Place::Function),
    ("timeout", Place::Function),
];

/// Whether a function has a decorator that is refused, and that might have changed how it is called.
pub fn is_wrapped(db: &dyn Db, module: Module, function: &Function) -> bool {
    !function.decorators.is_empty()
        && !hir::is_std(db, module.file)
        && function.decorators.iter().any(|it| known(db, module, it).is_none())
}

fn known(db: &dyn Db, module: Module, decorator: &Decorator) -> Option<(&'static str, Place)> {
    let marker = prelude::marker(db, module, decorator)?;
    KNOWN.into_iter().find(|&(name, place)| name == marker && (place == Place::Function || decorator.path.len() == 1))
}

impl Check<'_> {
    pub(super) fn item_decorators(&mut self, item: &Item) {
        let place = match &item.kind {
            ItemKind::Type(decl) if decl.kind == TypeKind::Trait => Some(Place::Trait),
            ItemKind::Type(_) => Some(Place::Type),
            _ => None,
        };
        item.decorators.iter().for_each(|it| self.decorator(it, place));
    }

    pub(super) fn function_decorators(&mut self, function: &Function, is_method: bool) {
        let place = if is_method { Place::Method } else { Place::Function };
        function.decorators.iter().for_each(|it| self.decorator(it, Some(place)));
        if !is_method || function.incomplete {
            return;
        }
        let has = |name| prelude::decorator(&function.decorators, name).is_some();
        let (message, help) = match function.receiver {
            Some((Receiver::Cls, _)) if has("staticmethod") => {
                ("a static method cannot take `cls`", "remove `cls`, or make it a `@classmethod`")
            }
            Some(_) if has("staticmethod") => {
                ("a static method cannot take `self`", "remove `self`, or `@staticmethod`")
            }
            Some((Receiver::Plain | Receiver::Mut, _)) | None if has("classmethod") => {
                ("a class method takes `cls` as its first parameter", "start with `cls`, or remove `@classmethod`")
            }
            _ => return,
        };
        let spot = function.receiver.map_or(function.name.spot, |(_, spot)| spot);
        self.reports.push(Report::error(MEMBER_DECLARATION, message).at(self.loc(spot)).help(help));
    }

    fn decorator(&mut self, decorator: &Decorator, place: Option<Place>) {
        let Some((name, wanted)) = known(self.db, self.id.module, decorator) else {
            return self.reports.extend(self.unknown_decorator(decorator));
        };
        let help = match (wanted, place) {
            _ if place == Some(wanted) => return,
            (Place::Type, Some(Place::Trait)) => "ask it of every adopter with a supertrait: `trait Name with Eq`",
            (Place::Type, _) => "it belongs above a model, a class, an enum or a newtype",
            (Place::Trait, _) => "it belongs above a trait",
            (Place::Function, _) => "it belongs above a test or fixture, which is a function outside any type",
            (Place::Method, _) => "it belongs above a method",
        };
        let report = Report::error(INVALID_DECLARATION, format!("`@{name}` cannot stand here"));
        self.reports.push(report.at(self.loc(decorator.spot)).help(help));
    }

    fn unknown_decorator(&self, decorator: &Decorator) -> Option<Report> {
        let loc = self.loc(decorator.spot);
        let unsupported = |what: &str| Report::error(NOT_SUPPORTED, format!("not supported yet: {what}")).at(loc);
        Some(match resolve::path(self.db, self.id.module, &decorator.path) {
            Ok(Symbol::Invalid) => return None,
            Ok(_) | Err(Unresolved::Member(..)) => {
                unsupported("user decorators").help(crate::syntax::instead_of("user decorators"))
            }
            Err(Unresolved::Name(ident)) if ident.name == "route" => unsupported("std.web"),
            Err(Unresolved::Name(ident)) if ident.name == "describe" => unsupported("std.registry"),
            Err(Unresolved::Name(ident) | Unresolved::Export(_, ident, _)) => {
                let report = Report::error(UNKNOWN_NAME, format!("Unknown decorator '{}'", ident.name)).at(loc);
                match habits::for_decorator(&ident.name) {
                    Some(help) => report.help(help),
                    None => report
                        .note("the decorators are `derive`, `requires`, `staticmethod`, `classmethod` and the test markers")
                        .did_you_mean(self.loc(ident.spot), &ident.name, KNOWN.map(|(name, _)| name)).or_help("remove it"),
                }
            }
        })
    }
}
