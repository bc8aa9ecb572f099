//! The traits that are written out, because Rust's derive would mean something else or there is none.

use super::Derives;
use crate::emit::foreign::Role;
use crate::emit::layout::Fragment;
use crate::emit::lower::literal_text;
use crate::emit::names;
use crate::emit::repr::{self, Holder, Passing};
use crate::types::{self, AdtKind, Def, Derive, Ty};

impl Derives<'_> {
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
