//! What a type or trait declares itself, before anything is inherited.

use super::capability::Capability;
use super::codes::{ADOPTION, DERIVE, INHERITANCE};
use super::lower::{self, Lower, Scope};
use super::{
    Bound, BoundKind, Derive, Field, Report, TraitRef, Ty, Tys, Variant, param_types, prelude, resolve, self_name,
};
use crate::db::{Db, Name};
use crate::diagnostics::closest;
use crate::hir::{
    self, BodyId, DecoratorValue, ItemId, RustPath, Spot, Symbol, TypeDecl, TypeKind, TypeRef, TypeRefKind,
};

#[derive(Debug, PartialEq, Eq)]
pub struct Header {
    pub params: Vec<Name>,
    pub bounds: Vec<Bound>,
    /// The parameters with a bound that has been reported.
    pub failed_params: Vec<Name>,
    pub self_ty: Ty,
    pub parent: Option<(ItemId, Tys)>,
    /// A generic trait that is adopted without arguments has none here, unless it takes the adopter's parameters.
    pub adopts: Vec<TraitRef>,
    /// For a trait, those that it `@requires`.
    pub fields: Vec<Field>,
    pub variants: Vec<Variant>,
    /// The type of a value enum's values.
    pub backing: Option<Ty>,
    /// By the name that is written, automatic ones too.
    pub derives: Vec<(&'static str, Spot)>,
    pub rust_derives: Vec<RustPath>,
    /// Whether a member, the parent or a trait has been reported, so that a member which is missing proves nothing.
    pub incomplete: bool,
    pub reports: Vec<Report>,
}

const DERIVES: [&str; 13] = [
    "Debug",
    "Display",
    "Clone",
    "Copy",
    "Eq",
    "PartialEq",
    "Ord",
    "PartialOrd",
    "Hash",
    "Default",
    "Serialize",
    "Deserialize",
    "Validate",
];

impl Derive {
    /// `None` for the derives that every type has.
    pub(super) fn named(name: &str) -> Option<Self> {
        if name == "Validate" { Some(Self::Validate) } else { Capability::named(name)?.derive() }
    }
}

pub fn header(db: &dyn Db, id: ItemId) -> &Header {
    lower_header(db, id, ())
}

/// The declaration of an item that is known to be a type or trait.
pub fn decl(db: &dyn Db, id: ItemId) -> &TypeDecl {
    resolve::type_decl(db, id).expect("only a type or a trait has members")
}

#[salsa::tracked]
fn lower_header(db: &dyn Db, id: ItemId, _key: ()) -> Header {
    let decl = decl(db, id);
    let params = lower::item_params(db, id);
    let args = param_types(&params);
    let self_ty = match decl.kind {
        TypeKind::Trait => Ty::abstract_self(),
        _ if prelude::is_builtin_class(db, id) => prelude::builtin_type(id, &args),
        _ => Ty::Adt(id, args.clone()),
    };
    let mut scope = Scope::new(id.module, &params, &args);
    scope.names.push((self_name(), self_ty.clone()));
    let mut reports = Vec::new();
    let bounds = Lower::item(db, &scope, id, &mut reports).bounds(&decl.type_params);
    scope.silence(&bounds.failed);
    let lower = &mut Lower::item(db, &scope, id, &mut reports);

    let parent = decl.extends.as_ref().and_then(|written| parent(lower, written));
    let (validate, traits): (Vec<_>, Vec<_>) = decl.adopts.iter().partition(|it| is_validate(db, id, it));
    let adopts: Vec<_> = traits.iter().filter_map(|written| adoption(lower, decl, &args, written)).collect();
    let variants = decl.variants.iter().map(|variant| Variant {
        name: variant.name.name,
        payload: variant.payload.iter().map(|written| lower.ty(written)).collect(),
        value: variant.value.as_ref().map(|(value, _)| value.clone()),
    });
    let variants = variants.collect();
    let backing = match &decl.kind {
        TypeKind::Enum { backing } => backing.as_ref().map(|written| lower.ty(written)),
        _ => None,
    };
    let (mut derives, rust_derives) = derives(lower, id);
    derives.extend(validate.iter().map(|it| ("Validate", it.spot)));
    Header {
        bounds: bounds.valid,
        failed_params: bounds.failed,
        fields: fields(lower, id, &args),
        incomplete: decl.incomplete || parent.is_some() != decl.extends.is_some() || adopts.len() != traits.len(),
        params,
        self_ty,
        parent,
        adopts,
        variants,
        backing,
        derives,
        rust_derives,
        reports,
    }
}

/// The scope of a member that `owner` has from `declarer`, to whose parameters it gives `args`.
pub fn member_scope(db: &dyn Db, owner: ItemId, declarer: ItemId, args: &[Ty]) -> Scope {
    let mut scope = Scope::new(declarer.module, &header(db, declarer).params, args);
    scope.names.push((self_name(), header(db, owner).self_ty.clone()));
    scope.silence(&header(db, declarer).failed_params);
    scope
}

fn parent(lower: &mut Lower, written: &TypeRef) -> Option<(ItemId, Tys)> {
    let db = lower.db;
    match lower.ty(written) {
        Ty::Adt(id, args) if decl(db, id).kind == TypeKind::Class && !prelude::is_std(db, id) => Some((id, args)),
        Ty::Error => None,
        other => {
            let help = match other {
                Ty::Trait(_) => "a trait is adopted by `with`",
                Ty::Adt(id, _) if decl(db, id).kind == TypeKind::Model => "declare the parent with `class`",
                _ => "hold a value of it in a field instead",
            };
            let report = Report::error(INHERITANCE, format!("cannot extend `{other}`"));
            lower.reports.push(report.label(lower.loc(written.spot), "not one of the program's classes").help(help));
            None
        }
    }
}

/// `with Validate` is the derive, though no trait stands behind the name.
fn is_validate(db: &dyn Db, id: ItemId, written: &TypeRef) -> bool {
    let TypeRefKind::Path { path, args } = &written.kind else { return false };
    matches!((&**path, &**args), ([only], []) if only.name == "Validate" && resolve::name(db, id.module, only.name).is_none())
        && !resolve::is_trait(db, id)
}

fn adoption(lower: &mut Lower, decl: &TypeDecl, own_args: &[Ty], written: &TypeRef) -> Option<TraitRef> {
    if let TypeRefKind::Path { path, args } = &written.kind
        && args.is_empty()
        && let Ok(Symbol::Item(id)) = resolve::path(lower.db, lower.scope.module, path)
        && resolve::is_trait(lower.db, id)
    {
        let wanted = lower::item_params(lower.db, id).len();
        match own_args.get(..wanted) {
            Some(args) => return Some(TraitRef { id, args: args.into() }),
            None if decl.kind != TypeKind::Trait => return Some(TraitRef { id, args: Tys::default() }),
            None => {}
        }
    }
    match lower.bound(written)? {
        BoundKind::Trait(it) => Some(it),
        rust @ BoundKind::Rust(..) => {
            let report = Report::error(ADOPTION, format!("cannot adopt `{rust}`, which is a Rust trait"))
                .at(lower.loc(written.spot))
                .help("name its derive macro in `@derive(..)` if it has one, or implement it in a Rust crate");
            lower.reports.push(report);
            None
        }
    }
}

/// The names and types of a type's own fields as written; for a trait, of those that it `@requires`.
pub fn written_fields(db: &dyn Db, id: ItemId) -> Vec<(Name, &TypeRef)> {
    let decl = decl(db, id);
    match &decl.kind {
        TypeKind::Newtype(inner) => vec![(Name::from("0"), inner)],
        TypeKind::Trait => {
            let required = decorator_args(db, id, "requires").filter_map(|arg| match &arg.value {
                DecoratorValue::Type(ty) => Some((arg.name?.name, ty)),
                _ => None,
            });
            required.collect()
        }
        _ => decl.fields.iter().map(|field| (field.name.name, &field.ty)).collect(),
    }
}

fn fields(lower: &mut Lower, id: ItemId, args: &Tys) -> Vec<Field> {
    let db = lower.db;
    let declared = &decl(db, id).fields;
    let fields = written_fields(db, id).into_iter().enumerate().map(|(index, (name, written))| {
        let field = declared.get(index);
        let has_default = field.is_some_and(|it| it.has_default);
        Field {
            name,
            ty: lower.ty(written),
            default: has_default.then(|| (BodyId::FieldDefault(id, index as u16), args.clone())),
            alias: field.and_then(|it| it.alias.as_ref()).map(|(alias, _)| alias.clone()),
            description: field.and_then(|it| it.description.clone()),
        }
    });
    fields.collect()
}

pub fn decorator_args<'db>(
    db: &'db dyn Db,
    id: ItemId,
    name: &'static str,
) -> impl Iterator<Item = &'db hir::DecoratorArg> {
    let decorators = hir::item(db, id).decorators.iter();
    decorators.filter(move |it| matches!(&*it.path, [only] if only.name == name)).flat_map(|it| &it.args)
}

fn derives(lower: &mut Lower, id: ItemId) -> (Vec<(&'static str, Spot)>, Vec<RustPath>) {
    let db = lower.db;
    let (mut derives, mut rust_derives) = (Vec::new(), Vec::new());
    for arg in decorator_args(db, id, "derive") {
        let loc = lower.loc(arg.spot);
        let DecoratorValue::Path(path) = &arg.value else {
            lower
                .reports
                .push(Report::error(DERIVE, "`@derive` takes names").at(loc).help("write `@derive(Eq, Hash)`"));
            continue;
        };
        let written = path[path.len() - 1].name;
        let symbol = resolve::path(db, id.module, path);
        let name = match symbol {
            Ok(Symbol::Item(item)) if prelude::is_std(db, item) => item.name,
            _ => written,
        };
        match symbol {
            Ok(Symbol::Rust(path)) if path[0] != "std" => rust_derives.push(path),
            _ if DERIVES.contains(&name.as_str()) => derives.push((name.as_str(), arg.spot)),
            Ok(Symbol::Module(file)) if hir::std_module_name(db, file) == Some("serde.json") => {
                derives.extend([("Serialize", arg.spot), ("Deserialize", arg.spot)]);
            }
            Ok(Symbol::Invalid) => {}
            Ok(Symbol::Item(item)) => {
                let what = resolve::describe(db, item);
                let help = match what {
                    "a trait" => format!("adopt it instead: `{} with {written}`", id.name),
                    _ => "to share fields and methods, use `class .. extends ..` or a trait".to_owned(),
                };
                lower.reports.push(
                    Report::error(DERIVE, format!("cannot derive `{written}`, which is {what}")).at(loc).help(help),
                );
            }
            _ => {
                let report = Report::error(DERIVE, format!("Unknown derive '{written}'"))
                    .at(loc)
                    .note(format!("the derives are {}, and macros imported from Rust", DERIVES.join(", ")));
                lower.reports.push(report.did_you_mean(loc, &written, DERIVES).or_help("remove it, or import it"));
                // Taking it as meant keeps its uses silent.
                derives.extend(closest(&written, DERIVES).map(|near| (near, arg.spot)));
            }
        }
    }
    (derives, rust_derives)
}

/// A class and then its ancestors, each with the types that the class gives its parameters. A cycle is cut where it closes.
pub fn lineage(db: &dyn Db, id: ItemId) -> Vec<(ItemId, Tys)> {
    let mut lineage = vec![(id, param_types(&header(db, id).params))];
    loop {
        let (child, child_args) = &lineage[lineage.len() - 1];
        let child = header(db, *child);
        let Some((parent, args)) = &child.parent else { return lineage };
        let args: Tys = args.iter().map(|arg| arg.substitute(&child.params, child_args)).collect();
        let is_past_limit = lineage.len() > lower::MAX_ANCESTORS + 1 || args.iter().any(Ty::is_too_large);
        if is_past_limit || lineage.iter().any(|(seen, _)| seen == parent) {
            return lineage;
        }
        lineage.push((*parent, args));
    }
}
