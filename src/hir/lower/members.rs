//! Models, classes, traits, enums and newtypes, with their members.

use super::*;
use crate::syntax::literal;

/// The names that a type's members have taken so far.
#[derive(Default)]
struct Seen<'a> {
    fields_and_variants: FxHashMap<&'a str, TextRange>,
    /// The index of the first method of each name, and how many have it.
    methods: FxHashMap<&'a str, (usize, u16)>,
    /// Whether a trait is adopted twice, which has been reported and explains a repeated method.
    repeated_trait: bool,
}

impl<'a> Lower<'a> {
    pub(super) fn type_decl(&mut self, node: ast::TypeDecl<'a>, id: ItemId) -> Option<TypeDecl> {
        let keyword = node.keyword()?;
        let kind = match keyword.kind() {
            Kind::ModelKw => TypeKind::Model,
            Kind::ClassKw => TypeKind::Class,
            Kind::TraitKw => TypeKind::Trait,
            Kind::EnumKw => TypeKind::Enum { backing: node.base().map(|ty| self.ty(ty)) },
            _ => TypeKind::Newtype(self.ty(node.base()?)),
        };
        let mut decl = TypeDecl {
            kind,
            type_params: self.type_params(node.type_params()),
            extends: None,
            adopts: Vec::new(),
            fields: Vec::new(),
            variants: Vec::new(),
            methods: Vec::new(),
            incomplete: self.is_broken(keyword.range()),
        };
        let mut seen = Seen::default();
        if !decl.incomplete {
            self.extends(node, &mut decl);
            seen.repeated_trait = self.adopts(node, &mut decl);
        }
        for member in node.members() {
            let is_kept = match member {
                ast::Member::Field(field) => self.field(field, id, &mut decl, &mut seen),
                ast::Member::Variant(variant) => self.variant(variant, &mut decl, &mut seen),
                ast::Member::Function(method) => self.method(method, id, &mut decl, &mut seen),
                ast::Member::Docstring(_) => Some(()),
                ast::Member::Refused(_) => None,
            };
            decl.incomplete |= is_kept.is_none();
        }
        Some(decl)
    }

    fn extends(&mut self, node: ast::TypeDecl<'a>, decl: &mut TypeDecl) {
        let Some(extends) = node.extends() else { return };
        if decl.kind == TypeKind::Class {
            decl.extends = extends.parent().map(|parent| self.ty(parent));
            return;
        }
        let message = format!("{} cannot use `extends`", decl.kind.describe());
        self.invalid_declaration(
            extends.range(),
            message,
            "only a `class` has a parent; a trait is adopted with `with`",
        );
        decl.incomplete = true;
    }

    /// Says whether a generic trait is adopted at several types.
    fn adopts(&mut self, node: ast::TypeDecl<'a>, decl: &mut TypeDecl) -> bool {
        let (mut seen, mut repeated) = (FxHashMap::default(), false);
        for bound in node.adopts().into_iter().flat_map(ast::Adopts::traits) {
            let ast::Type::PathType(ty) = bound else { continue };
            let segments: Vec<_> = ty.path().into_iter().flat_map(ast::Path::segments).collect();
            let Some(&last) = segments.last() else { continue };
            let first = *seen.entry(segments.iter().map(|it| it.text()).collect::<Vec<_>>()).or_insert(ty.range());
            if first == ty.range() {
                decl.adopts.push(self.ty(bound));
            } else if ty.args().next().is_some() {
                self.report(SyntaxError::unsupported(ty.range(), "repeated trait adoption"));
                repeated = true;
            } else {
                self.duplicate("trait", last, first);
            }
        }
        if repeated {
            decl.adopts.clear();
            decl.incomplete = true;
        }
        repeated
    }

    fn field(&mut self, node: ast::Field<'a>, id: ItemId, decl: &mut TypeDecl, seen: &mut Seen<'a>) -> Option<()> {
        let name = node.name().filter(|name| !self.is_broken(name.range()))?;
        if !matches!(decl.kind, TypeKind::Model | TypeKind::Class) {
            let help = match decl.kind {
                TypeKind::Trait => "ask adopters for it with `@requires(name: T)` above the trait",
                _ => "use a `model` for a type with fields",
            };
            self.invalid_declaration(name.range(), format!("{} cannot have fields", decl.kind.describe()), help);
            return None;
        }
        if !self.is_new("field", name, &mut seen.fields_and_variants) {
            return Some(());
        }
        self.fits(seen.fields_and_variants.len() - 1, "fields", name.range()).then_some(())?;
        let (name, ty) = (self.ident(name), self.ty(node.ty()?));
        let mut field = Field { name, ty, has_default: node.default().is_some(), alias: None, description: None };
        if field.has_default {
            self.value_body(BodyId::FieldDefault(id, decl.fields.len() as u16), node.default(), node.range());
        }
        if let Some(metadata) = node.metadata().next().filter(|_| decl.kind == TypeKind::Class) {
            let message = "a class's field cannot have metadata";
            self.invalid_declaration(metadata.range(), message, "remove it, or make the type a `model`");
            decl.incomplete = true;
        } else {
            node.metadata().for_each(|metadata| self.metadata(metadata, &mut field));
        }
        decl.fields.push(field);
        Some(())
    }

    fn metadata(&mut self, node: ast::Metadata, field: &mut Field) {
        let Some(token) = node.value() else { return };
        let Some(value) = self.decoded(literal::string(token)) else { return };
        let key = node.key().map_or("alias", Token::text);
        let was_set = match key {
            "alias" => field.alias.replace((value, self.spot(token.range()))).is_some(),
            "description" => field.description.replace(value).is_some(),
            _ => {
                let place = self.span(node.key().map_or(node.range(), Token::range));
                let error = Diagnostic::error(INVALID_DECLARATION, format!("unknown metadata key `{key}`"));
                let error = error.at(self.span(node.range())).did_you_mean(place, key, ["alias", "description"]);
                return self.out.diagnostics.push(error.or_help("the keys are `alias` and `description`"));
            }
        };
        if was_set {
            self.invalid_declaration(
                node.range(),
                format!("this field already has its `{key}`"),
                "remove one of the two",
            );
        }
    }

    fn variant(&mut self, node: ast::Variant<'a>, decl: &mut TypeDecl, seen: &mut Seen<'a>) -> Option<()> {
        let name = node.name().filter(|name| !self.is_broken(name.range()))?;
        if !self.is_new("variant", name, &mut seen.fields_and_variants) {
            return Some(());
        }
        let value = match node.value().map(|value| self.expr(value)) {
            Some(Expr { kind: ExprKind::Literal(literal), spot }) => Some((literal, spot)),
            Some(_) => return None,
            None => None,
        };
        let (name, payload) = (self.ident(name), node.payload().map(|ty| self.ty(ty)).collect());
        decl.variants.push(Variant { name, payload, value });
        Some(())
    }

    fn method(
        &mut self,
        node: ast::Function<'a>,
        item: ItemId,
        decl: &mut TypeDecl,
        seen: &mut Seen<'a>,
    ) -> Option<()> {
        let name = node.name()?;
        if name.text() == "__init__" {
            let help = "declare the fields, and construct with `Name(field=value)` or a static method that does so";
            self.report(ErrorKind::Habit.at(name.range(), "Incan has no `__init__`").help(help));
            return None;
        }
        let (first, repeat) = seen.methods.get(name.text()).copied().unwrap_or((decl.methods.len(), 0));
        if repeat > 0 && !self.is_std {
            let first = &mut decl.methods[first];
            if !(seen.repeated_trait || first.incomplete || self.is_broken(name.range())) {
                self.duplicate("method", name, self.spots[first.name.spot.0 as usize]);
            }
            // A call may be meant for either.
            first.incomplete = true;
            return Some(());
        }
        let method =
            self.function(node, FnId { item, method: Some((name.text().into(), repeat)) }, Some(&decl.kind))?;
        seen.methods.insert(name.text(), (first, repeat + 1));
        decl.methods.push(method);
        Some(())
    }
}
