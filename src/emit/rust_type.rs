//! Types, bounds and generic parameter lists as Rust text.

use std::cell::RefCell;

use super::names;
use super::repr::Passing;
use crate::db::{Db, Name};
use crate::hir::{self, ItemId, Module};
use crate::types::{self, Bound, BoundKind, Def, TraitRef, Ty};

/// Prints types as one module sees them.
pub struct Scope<'db> {
    pub db: &'db dyn Db,
    /// `None` outside the modules that stand for Incan files.
    pub module: Option<Module>,
    pub mentions: RefCell<Mentions>,
}

/// What code has named that is not there unless it is asked for, in order of first mention.
#[derive(Default, PartialEq, Eq)]
pub struct Mentions {
    /// The program must declare these.
    pub std_traits: Vec<ItemId>,
    /// These types may have to implement them.
    pub natives: Vec<ItemId>,
    /// These functions need a version that takes these parameters as lenses.
    pub lenses: Vec<(Def, Vec<usize>)>,
}

impl Mentions {
    pub fn add(&mut self, other: &Self) {
        other.std_traits.iter().for_each(|&id| note(&mut self.std_traits, id));
        other.natives.iter().for_each(|&id| note(&mut self.natives, id));
        other.lenses.iter().for_each(|it| note(&mut self.lenses, it.clone()));
    }
}

pub fn note<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl<'db> Scope<'db> {
    pub fn new(db: &'db dyn Db, module: Option<Module>) -> Self {
        Self { db, module, mentions: RefCell::default() }
    }

    /// What only rustc knows is `_`.
    pub fn ty(&self, ty: &Ty) -> String {
        match ty {
            Ty::Unit | Ty::Never => "()".into(),
            Ty::Bool => "bool".into(),
            Ty::Int(int) => int.name().into(),
            Ty::Float => "f64".into(),
            Ty::F32 => "f32".into(),
            Ty::Str => "String".into(),
            Ty::Bytes => "Vec<u8>".into(),
            Ty::Tuple(items) => tuple(items.iter().map(|item| self.ty(item)).collect()),
            Ty::Param(name) if name == "Self" => "Self".into(),
            Ty::Param(name) => names::plain(name),
            Ty::Trait(it) if self.is_dynamic(it) => format!("Box<dyn {}>", self.trait_ref(it)),
            Ty::Trait(_) | Ty::Opaque | Ty::Var(_) | Ty::Error => "_".into(),
            _ => format!("{}{}", self.constructor(ty), self.arguments(ty.parts())),
        }
    }

    /// The type at the start of a path in an expression. Its arguments are left to rustc if `inferred`.
    pub fn head(&self, ty: &Ty, inferred: bool) -> String {
        match ty {
            Ty::Adt(..) | Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Fn(..) | Ty::Rust(..) => {
                self.constructor(ty) + &if inferred { String::new() } else { self.turbofish(ty.parts()) }
            }
            Ty::Param(_) | Ty::Str | Ty::Int(_) | Ty::Float | Ty::F32 | Ty::Bool => self.ty(ty),
            _ => format!("<{}>", self.ty(ty)),
        }
    }

    fn constructor(&self, ty: &Ty) -> String {
        match ty {
            Ty::Range => "rt::Range".into(),
            Ty::List(_) => "Vec".into(),
            Ty::Set(_) => "HashSet".into(),
            Ty::Dict(..) => "HashMap".into(),
            Ty::Option(_) => "Option".into(),
            Ty::Result(..) => "Result".into(),
            Ty::Future(_) => "rt::Future".into(),
            Ty::Fn(params, _) => format!("rt::Fn{}", params.len()),
            // The one trait that is commonly written where a type goes, in `Box[Error]`.
            Ty::Rust(path, _) if path.iter().eq(["std", "error", "Error"]) => "dyn ::std::error::Error".into(),
            Ty::Rust(path, _) => names::rust_path(path),
            Ty::Adt(id, _) => match &types::adt(self.db, *id).native {
                Some(native) => {
                    note(&mut self.mentions.borrow_mut().natives, *id);
                    native.path.clone()
                }
                None => self.item(*id),
            },
            _ => self.ty(ty),
        }
    }

    pub fn item(&self, id: ItemId) -> String {
        names::item_path(self.db, self.module, id)
    }

    /// `<A, B>`, or nothing.
    pub fn arguments<'t>(&self, args: impl IntoIterator<Item = &'t Ty>) -> String {
        angled(args.into_iter().map(|arg| self.ty(arg)).collect())
    }

    /// `::<A, B>`, or nothing.
    pub fn turbofish<'t>(&self, args: impl IntoIterator<Item = &'t Ty>) -> String {
        let arguments = self.arguments(args);
        if arguments.is_empty() { arguments } else { format!("::{arguments}") }
    }

    /// A parameter's type. What is only read is a `&str` or a `&dyn Trait`, so that callers need not own one.
    pub fn param(&self, ty: &Ty, passing: Passing, lifetime: &str) -> String {
        let pointee = match ty {
            Ty::Str if passing == Passing::Borrow => "str".into(),
            Ty::Trait(it) if self.is_dynamic(it) => format!("(dyn {} + 'static)", self.trait_ref(it)),
            Ty::Trait(_) => format!("({})", self.result(ty)),
            _ => self.ty(ty),
        };
        match passing {
            Passing::Own => self.ty(ty),
            Passing::Borrow => format!("&{lifetime}{pointee}"),
            Passing::Mut => format!("&{lifetime}mut {pointee}"),
        }
    }

    pub fn result(&self, ty: &Ty) -> String {
        match ty {
            Ty::Trait(it) if !self.is_dynamic(it) => format!("impl {} + rt::Value + rt::Show", self.trait_ref(it)),
            _ => self.ty(ty),
        }
    }

    pub fn is_dynamic(&self, it: &TraitRef) -> bool {
        types::trait_def(self.db, it.id).dynamic && types::native_path(self.db, it.id).is_none()
    }

    pub fn trait_ref(&self, it: &TraitRef) -> String {
        match types::native_path(self.db, it.id) {
            Some(path) if path.starts_with("Fn") => {
                format!("{path}({})", it.args.iter().map(|arg| self.ty(arg)).collect::<Vec<_>>().join(", "))
            }
            Some(path) => path.to_owned(),
            None => self.trait_path(it.id) + &self.arguments(it.args.iter()),
        }
    }

    pub fn trait_path(&self, id: ItemId) -> String {
        if hir::is_std(self.db, id.module.file) {
            note(&mut self.mentions.borrow_mut().std_traits, id);
        }
        self.item(id)
    }

    /// `<T: rt::Value, U: rt::Value>`, or nothing.
    pub fn generics(&self, params: &[Name]) -> String {
        angled(generic_params(params))
    }

    /// ` where T: PartialOrd`, or nothing.
    pub fn where_clause<'b>(&self, bounds: impl IntoIterator<Item = &'b Bound>) -> String {
        let mut clauses: Vec<String> = Vec::new();
        for bound in bounds {
            let required = match &bound.kind {
                BoundKind::Trait(it) => {
                    let supertraits = types::trait_def(self.db, it.id).supertraits.iter();
                    let natives = supertraits.filter(|it| types::native_path(self.db, it.id).is_some());
                    [it].into_iter().chain(natives).map(|it| self.trait_ref(it)).collect::<Vec<_>>().join(" + ")
                }
                BoundKind::Rust(path, args) => names::rust_path(path) + &self.arguments(args.iter()),
            };
            let clause = format!("{}: {required}", self.ty(&Ty::Param(bound.param)));
            if !clauses.contains(&clause) {
                clauses.push(clause);
            }
        }
        if clauses.is_empty() { String::new() } else { format!(" where {}", clauses.join(", ")) }
    }
}

pub fn generic_params(params: &[Name]) -> Vec<String> {
    params.iter().filter(|&name| name != "Self").map(|name| format!("{}: rt::Value", names::plain(name))).collect()
}

pub fn angled(items: Vec<String>) -> String {
    if items.is_empty() { String::new() } else { format!("<{}>", items.join(", ")) }
}

/// A tuple type, value or pattern.
pub fn tuple(items: Vec<String>) -> String {
    if items.len() == 1 { format!("({},)", items[0]) } else { format!("({})", items.join(", ")) }
}
