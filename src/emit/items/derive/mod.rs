//! Rust's traits for a user's type, derived where that means what Incan means.

mod written;

use super::Json;
use crate::db::{Db, Name};
use crate::emit::foreign::{Guesses, Mode, Role, Site};
use crate::emit::layout::Fragment;
use crate::emit::names;
use crate::emit::repr::{self, Holder};
use crate::emit::rust_type::Scope;
use crate::hir::{ItemId, Literal, Loc, Spot};
use crate::types::{self, Adt, AdtKind, Bound, BoundKind, Derive, Ty};

pub struct Derives<'a> {
    scope: &'a Scope<'a>,
    id: ItemId,
    adt: &'a Adt,
    this: Ty,
    serializes: bool,
    deserializes: bool,
    /// Whether the Rust values in the type can be copied and printed is for rustc to say.
    guesses: Option<Guesses<'a>>,
}

impl<'a> Derives<'a> {
    pub fn new(scope: &'a Scope<'a>, id: ItemId, json: &Json) -> Self {
        let (db, adt) = (scope.db, types::adt(scope.db, id));
        let this = types::self_type(db, id);
        let is_guessed = repr::holds_foreign(db, &this) || !adt.rust_derives.is_empty();
        let guesses = is_guessed.then(|| Guesses::new(db, move || types::item_key(db, id)));
        Self {
            scope,
            id,
            adt,
            this,
            serializes: json.written.contains(&id),
            deserializes: json.read.contains(&id),
            guesses,
        }
    }

    /// The site that stands for the whole type.
    pub fn site(&self) -> Option<Site> {
        self.guesses.as_ref().map(|guesses| guesses.site(Spot(0), Role::Function, vec![Mode::Plain]))
    }

    fn guess(&self, role: Role) -> Option<Site> {
        self.guesses.as_ref().map(|guesses| guesses.site(Spot(0), role, vec![Mode::Plain, Mode::Omit]))
    }

    fn is_omitted(&self, role: Role) -> bool {
        self.guess(role).is_some_and(|site| site.mode == Mode::Omit)
    }

    fn has(&self, derive: Derive) -> bool {
        let is_automatic = !self.adt.derives.contains(&derive) && !self.adt.derives.contains(&Derive::Ord);
        types::derives(self.scope.db, self.id, derive) && !(is_automatic && self.is_omitted(Role::DeriveEq))
    }

    /// Rust's derive shows Rust's names, which are not always Incan's.
    fn derives_debug(&self) -> bool {
        let is_kept = |name: &Name| names::member(name).trim_start_matches("r#") == name.as_str();
        let mut members = self.adt.fields.iter().map(|it| &it.name).chain(self.adt.variants.iter().map(|it| &it.name));
        names::item(self.scope.db, self.id).trim_start_matches("r#") == self.id.name.as_str()
            && members.all(is_kept)
            && repr::unused_params(self.scope.db, self.id).is_empty()
            && !self.is_omitted(Role::DeriveDebug)
    }

    /// Rust's derive asks a type parameter only for `PartialEq`, which is not enough for a key or a field's `__eq__`.
    fn derives_eq(&self) -> bool {
        let is_eq = |bound: &Bound| matches!(&bound.kind, BoundKind::Trait(it) if it.id.name == "Eq");
        self.has(Derive::Eq) && types::derive_bounds(self.scope.db, self.id, Derive::Eq).iter().all(is_eq)
    }

    fn derive_bounds(&self, derive: Derive) -> String {
        self.scope.where_clause(&types::derive_bounds(self.scope.db, self.id, derive))
    }

    fn is_numbered(&self) -> bool {
        self.adt.variants.first().is_some_and(|it| matches!(it.value, Some(Literal::Int { .. })))
    }

    pub fn attributes(&self, loc: Loc, out: &mut Fragment) -> String {
        let db = self.scope.db;
        let is_derived = |derive| !self.adt.derives.contains(&derive);
        let wanted = [
            (
                "Clone",
                !types::is_moved(db, &self.this) && !self.is_omitted(Role::DeriveClone),
                self.guess(Role::DeriveClone),
            ),
            ("Copy", repr::is_copy(db, &self.this), None),
            ("Debug", self.derives_debug(), self.guess(Role::DeriveDebug)),
            ("PartialEq", self.derives_eq(), self.guess(Role::DeriveEq).filter(|_| is_derived(Derive::Eq))),
            ("PartialOrd", self.has(Derive::Ord), None),
            ("Hash", self.has(Derive::Hash), None),
            ("::serde::Serialize", self.serializes && !self.is_numbered(), None),
            ("::serde::Deserialize", self.deserializes && !self.is_numbered(), None),
        ];
        let wanted = wanted.into_iter().filter(|(_, is_wanted, _)| *is_wanted);
        let mut names: Vec<String> = wanted
            .map(|(name, _, site)| if site.is_some() { out.mark(loc, site, name) } else { name.into() })
            .collect();
        names.extend(self.adt.rust_derives.iter().map(|path| names::rust_path(path)));

        let mut text = if names.is_empty() { String::new() } else { format!("#[derive({})]\n", names.join(", ")) };
        if self.adt.kind == AdtKind::Newtype {
            text += &self.serde("transparent");
        }
        if !self.adt.params.is_empty() && self.deserializes {
            let bounds = self.derive_bounds(Derive::Deserialize);
            text += &self.serde(&format!("bound(deserialize = {:?})", bounds.trim_start_matches(" where ")));
        }
        text
    }

    /// A line with an attribute for serde's derives, if the type has one.
    pub fn serde(&self, arguments: &str) -> String {
        if (self.serializes || self.deserializes) && !self.is_numbered() {
            format!("#[serde({arguments})]\n")
        } else {
            String::new()
        }
    }

    pub fn field_attributes(&self, field: &types::Field) -> String {
        let mut text = self.renamed(&field.name, field.alias.as_deref());
        if let Some(default) = self.default_function(field).filter(|_| self.deserializes) {
            let path = if self.holder(field) != Holder::None {
                format!("{}::{}__held", self.scope.head(&self.this, false), field.name)
            } else {
                default
            };
            text += &self.serde(&format!("default = {path:?}"));
        }
        if self.holder(field) == Holder::Scanned {
            text += &self.serde("with = \"crate::support::json::scanned\"");
        }
        // Derive macros of crates, such as clap's, read these.
        field.description.iter().fold(text, |text, description| format!("#[doc = {description:?}]\n{text}"))
    }

    fn holder(&self, field: &types::Field) -> Holder {
        Holder::of(self.scope.db, self.id, field)
    }

    pub fn variant_attributes(&self, variant: &types::Variant) -> String {
        self.renamed(&variant.name, if let Some(Literal::Str(value)) = &variant.value { Some(value) } else { None })
    }

    fn renamed(&self, name: &str, key: Option<&str>) -> String {
        let key = key.unwrap_or(name);
        if names::member(name).trim_start_matches("r#") == key {
            String::new()
        } else {
            self.serde(&format!("rename = {key:?}"))
        }
    }

    fn default_function(&self, field: &types::Field) -> Option<String> {
        let (body, args) = field.default.as_ref()?;
        let path =
            names::path(self.scope.db, self.scope.module, body.item().module, &names::body(self.scope.db, *body));
        Some(path + &self.scope.turbofish(args.iter()))
    }
}

/// Whether rustc has found that a Rust value in the type cannot be copied.
pub fn lacks_clone(db: &dyn Db, id: ItemId) -> bool {
    Derives::new(&Scope::new(db, None), id, &Json::default()).is_omitted(Role::DeriveClone)
}
