//! Rust's traits for a user's type: derived where that means what Incan means, and written out otherwise.

use super::Json;
use crate::db::Name;
use crate::emit::foreign::{Guesses, Mode, Role, Site};
use crate::emit::layout::Fragment;
use crate::emit::lower::literal_text;
use crate::emit::names;
use crate::emit::repr::Holder;
use crate::emit::repr::{self, Passing};
use crate::emit::rust_type::Scope;
use crate::hir::{ItemId, Literal, Loc, Spot};
use crate::types::{self, Adt, AdtKind, Bound, BoundKind, Def, Derive, Ty};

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

    pub fn implementations(&self, out: &mut Fragment) {
        let mut write = |name: &str, bounds: String, items: String| {
            let (generics, this) = (self.scope.generics(&self.adt.params), self.scope.ty(&self.this));
            let target = if name.is_empty() { this } else { format!("{name} for {this}") };
            let items = if items.is_empty() { items } else { format!("\n{items}\n") };
            out.line(format!("\nimpl{generics} {target}{bounds} {{{items}}}"));
        };
        self.text_forms(&mut write);
        self.comparisons(&mut write);
        if let Some(own) = types::own_default(self.scope.db, self.id) {
            let body = format!("fn default() -> Self {{\nSelf::{}()\n}}", names::method(self.scope.db, own));
            write("Default", self.bounds_of([own]), body);
        } else if self.has(Derive::Default) {
            let bounds = self.derive_bounds(Derive::Default);
            write("Default", bounds, format!("fn default() -> Self {{\n{}\n}}", self.default_value()));
        }
        self.json(&mut write);
    }

    fn text_forms(&self, write: &mut dyn FnMut(&str, String, String)) {
        const FORMATTER: &str = "(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result";
        if !self.derives_debug() {
            write("::std::fmt::Debug", String::new(), format!("fn fmt{FORMATTER} {{\n{}\n}}", self.debug_body()));
        }
        let is_error = self.adt.is_error(self.scope.db);
        let method = self.method("__str__").or(self.method("message").filter(|_| is_error));
        let body = match method {
            Some(def) => format!("f.pad(&self.{}())", names::method(self.scope.db, def)),
            None if self.adt.variants.first().is_some_and(|it| it.value.is_some()) => {
                "write!(f, \"{}\", self.variant_value())".into()
            }
            None if is_error && self.adt.kind == AdtKind::Enum => "f.pad(self.variant_name())".into(),
            None => "write!(f, \"{self:?}\")".into(),
        };
        let is_derived = |name: &str| self.adt.rust_derives.iter().any(|path| path.last().is_some_and(|it| it == name));
        if !is_derived("Display") {
            write("::std::fmt::Display", self.bounds_of(method), format!("fn fmt{FORMATTER} {{\n{body}\n}}"));
        }
        write(
            "rt::Show",
            self.bounds_of(method),
            format!("fn show{FORMATTER} {{\n::std::fmt::Display::fmt(self, f)\n}}"),
        );
        if is_error && !is_derived("Error") {
            write("::std::error::Error", self.bounds_of(method), String::new());
        }
    }

    fn debug_body(&self) -> String {
        let is_opaque = |ty: &Ty| self.is_omitted(Role::DeriveDebug) && ty.any(&Ty::is_foreign);
        let shown = |ty: &Ty, value: String| {
            if is_opaque(ty) { format!("&format_args!(\"<{{}}>\", {:?})", ty.to_string()) } else { value }
        };
        let name = self.id.name.as_str();
        match self.adt.kind {
            AdtKind::Newtype => {
                format!("f.debug_tuple({name:?}).field({}).finish()", shown(&self.adt.fields[0].ty, "&self.0".into()))
            }
            AdtKind::Model | AdtKind::Class => {
                let field = |it: &types::Field| {
                    format!(
                        ".field({:?}, {})",
                        it.name.as_str(),
                        shown(&it.ty, format!("&self.{}", names::member(&it.name)))
                    )
                };
                format!("f.debug_struct({name:?}){}.finish()", self.adt.fields.iter().map(field).collect::<String>())
            }
            AdtKind::Enum => {
                let arm = |it: &types::Variant| {
                    let fields: String = it
                        .payload
                        .iter()
                        .enumerate()
                        .map(|(n, ty)| format!(".field({})", shown(ty, format!("a{n}"))))
                        .collect();
                    format!("{} => f.debug_tuple({:?}){fields}.finish(),\n", variant_pattern(it, 'a'), it.name.as_str())
                };
                format!("match self {{\n{}_ => Ok(()),\n}}", self.adt.variants.iter().map(arm).collect::<String>())
            }
        }
    }

    fn comparisons(&self, write: &mut dyn FnMut(&str, String, String)) {
        let binary = |name: &str| {
            self.method(name).filter(|&def| {
                let signature = types::signature(self.scope.db, def);
                signature.ret == Ty::Bool && matches!(signature.params.as_slice(), [_, other] if other.ty == self.this)
            })
        };
        let call = |def: Def, left: &str, right: &str| {
            let star = if repr::passing(self.scope.db, def, 1) == Passing::Own { "*" } else { "" };
            format!("{left}.{}({star}{right})", names::method(self.scope.db, def))
        };
        let operator = |name: &str, body: String| format!("fn {name}(&self, other: &Self) -> bool {{\n{body}\n}}");
        let overridden =
            |name: &str| binary(&format!("__{name}__")).map(|def| operator(name, call(def, "self", "other")));
        let (eq, lt) = (binary("__eq__"), binary("__lt__"));

        if eq.is_some() {
            let items: Vec<String> = ["eq", "ne"].into_iter().filter_map(overridden).collect();
            write("PartialEq", self.bounds_of(eq.into_iter().chain(binary("__ne__"))), items.join("\n\n"));
        } else if self.has(Derive::Eq) && !self.derives_eq() {
            write("PartialEq", self.derive_bounds(Derive::Eq), operator("eq", self.eq_body()));
        } else if let Some(lt) = lt.filter(|_| !self.has(Derive::Eq)) {
            // Rust orders only what it can compare for equality.
            write(
                "PartialEq",
                self.bounds_of([lt]),
                operator("eq", format!("!{} && !{}", call(lt, "self", "other"), call(lt, "other", "self"))),
            );
        }
        let if_generic =
            |bound: &str| if self.adt.params.is_empty() { String::new() } else { format!(" where Self: {bound}") };
        if eq.is_some() || lt.is_some() || self.has(Derive::Eq) {
            write("Eq", if_generic("PartialEq"), String::new());
        }
        if let Some(lt) = lt {
            let (less, greater) = (call(lt, "self", "other"), call(lt, "other", "self"));
            let defaults = [
                ("lt", less.clone()),
                ("le", format!("!{greater}")),
                ("gt", greater.clone()),
                ("ge", format!("!{less}")),
            ];
            let operators = defaults.map(|(name, body)| overridden(name).unwrap_or(operator(name, body))).join("\n\n");
            let methods = ["__lt__", "__le__", "__gt__", "__ge__"].into_iter().filter_map(binary);
            let bounds = self.bounds_of(methods);
            let bounds = if bounds.is_empty() { if_generic("PartialEq") } else { bounds + ", Self: PartialEq" };
            write(
                "PartialOrd",
                bounds,
                format!(
                    "fn partial_cmp(&self, other: &Self) -> Option<::std::cmp::Ordering> {{\nSome({greater}.cmp(&{less}))\n}}\n\n{operators}"
                ),
            );
        }
        if lt.is_some() || self.has(Derive::Ord) {
            let body = "PartialOrd::partial_cmp(self, other).unwrap_or(::std::cmp::Ordering::Equal)";
            write(
                "Ord",
                if_generic("PartialOrd"),
                format!("fn cmp(&self, other: &Self) -> ::std::cmp::Ordering {{\n{body}\n}}"),
            );
        }
        if let Some(hash) = self.method("__hash__") {
            let body =
                "fn hash<H__: ::std::hash::Hasher>(&self, state: &mut H__) {\nstate.write_i64(self.__hash__());\n}";
            write("::std::hash::Hash", self.bounds_of([hash]), body.into());
        }
    }

    fn eq_body(&self) -> String {
        let all = |tests: Vec<String>| if tests.is_empty() { "true".into() } else { tests.join(" && ") };
        if self.adt.kind != AdtKind::Enum {
            return all(self
                .adt
                .fields
                .iter()
                .map(|it| format!("self.{0} == other.{0}", names::member(&it.name)))
                .collect());
        }
        let arm = |it: &types::Variant| {
            let tests = (0..it.payload.len()).map(|n| format!("a{n} == b{n}")).collect();
            format!("({}, {}) => {},\n", variant_pattern(it, 'a'), variant_pattern(it, 'b'), all(tests))
        };
        format!("match (self, other) {{\n{}_ => false,\n}}", self.adt.variants.iter().map(arm).collect::<String>())
    }

    fn default_value(&self) -> String {
        let value = |field: &types::Field| match self.default_function(field) {
            Some(function) => self.holder(field).wrap(format!("{function}()")),
            None => "Default::default()".into(),
        };
        let (name, mut parts): (String, Vec<String>) = match self.adt.variants.first() {
            Some(first) => (
                format!("Self::{}", names::member(&first.name)),
                (0..first.payload.len()).map(|n| format!("{n}: Default::default()")).collect(),
            ),
            None => (
                "Self".into(),
                self.adt.fields.iter().map(|it| format!("{}: {}", names::member(&it.name), value(it))).collect(),
            ),
        };
        if self.adt.kind != AdtKind::Enum && !repr::unused_params(self.scope.db, self.id).is_empty() {
            parts.push(format!(
                "{}: Default::default()",
                if self.adt.kind == AdtKind::Newtype { "1" } else { "type__marker" }
            ));
        }
        format!("{name} {{ {} }}", parts.join(", "))
    }

    fn json(&self, write: &mut dyn FnMut(&str, String, String)) {
        for field in self.adt.fields.iter().filter(|it| self.deserializes && self.holder(it) != Holder::None) {
            if let Some(function) = self.default_function(field) {
                let holder = self.holder(field);
                let (ty, value) = (holder.ty(self.scope.ty(&field.ty)), holder.wrap(format!("{function}()")));
                write("", String::new(), format!("fn {}__held() -> {ty} {{\n{value}\n}}", field.name));
            }
        }
        if self.is_numbered() && self.serializes {
            let head = "fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>";
            write(
                "::serde::Serialize",
                String::new(),
                format!("{head} {{\nserializer.serialize_i64(self.variant_value())\n}}"),
            );
        }
        if self.is_numbered() && self.deserializes {
            let values: Vec<String> =
                self.adt.variants.iter().filter_map(|it| Some(literal_text(it.value.as_ref()?, &Ty::INT))).collect();
            let head = "fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>";
            let error = format!(
                "::serde::de::Error::invalid_value(::serde::de::Unexpected::Signed(value), &\"one of {}\")",
                values.join(", ")
            );
            let body = format!(
                "let value: i64 = ::serde::Deserialize::deserialize(deserializer)?;\nSelf::from_variant_value(&value).ok_or_else(|| {error})"
            );
            write("<'de> ::serde::Deserialize<'de>", String::new(), format!("{head} {{\n{body}\n}}"));
        }
    }

    fn method(&self, name: &str) -> Option<Def> {
        self.adt.methods.iter().copied().find(|def| def.function.name() == name && repr::has_self(self.scope.db, *def))
    }

    fn bounds_of(&self, methods: impl IntoIterator<Item = Def>) -> String {
        self.scope.where_clause(methods.into_iter().flat_map(|def| types::bounds(self.scope.db, def)))
    }
}

/// `Self::Pair(a0, a1)`
fn variant_pattern(variant: &types::Variant, prefix: char) -> String {
    let parts: Vec<String> = (0..variant.payload.len()).map(|index| format!("{prefix}{index}")).collect();
    format!(
        "Self::{}{}",
        names::member(&variant.name),
        if parts.is_empty() { String::new() } else { format!("({})", parts.join(", ")) }
    )
}

/// Whether rustc has found that a Rust value in the type cannot be copied.
pub fn lacks_clone(db: &dyn crate::db::Db, id: ItemId) -> bool {
    Derives::new(&Scope::new(db, None), id, &Json::default()).is_omitted(Role::DeriveClone)
}
