//! The signature of a function, or of a method as one type has it.

use super::demand::Demand;
use super::header::{header, lineage, member_scope};
use super::lower::{self, Bounds, Lower, Scope};
use super::{Bound, Def, Parameter, Report, Signature, Ty, Tys, adt, param_types, prelude, traits};
use crate::db::{Db, Name};
use crate::hir::{self, BodyId, ItemId, Receiver, TypeRef, TypeRefKind};

/// A signature, with what its body and its callers need besides.
#[derive(Debug, PartialEq, Eq)]
pub struct Declared {
    pub signature: Signature,
    pub scope: Scope,
    /// The types for the parameters of the item whose text the method stands in.
    pub declarer_args: Tys,
    /// The type parameters in the function's own brackets. One that restates its type's is not among its own.
    pub written_params: Tys,
    pub demands: Vec<Demand>,
    pub reports: Vec<Report>,
}

pub fn signature(db: &dyn Db, def: Def) -> &Signature {
    &declared(db, def).signature
}

pub fn declared(db: &dyn Db, def: Def) -> &Declared {
    lower_signature(db, def, ())
}

#[salsa::tracked]
fn lower_signature(db: &dyn Db, def: Def, _key: ()) -> Declared {
    let function = hir::function(db, def.function);
    let declarer = def.function.item;
    let (mut scope, mut all_params, mut declarer_args) =
        (Scope::new(declarer.module, &[], &[]), Vec::new(), Tys::default());
    if let Some(owner) = def.owner {
        declarer_args = args_for(db, owner, declarer);
        scope = member_scope(db, owner, declarer, &declarer_args);
        all_params.clone_from(&header(db, owner).params);
    }
    let inherited = all_params.len();
    let written = lower::param_names(db, declarer.module, &function.type_params);
    for &name in &written {
        if scope.get(name).is_none() {
            // An heir may have a parameter of the same name.
            let mut unique = name;
            while all_params.contains(&unique) {
                unique = Name::from(&format!("{unique}_"));
            }
            all_params.push(unique);
            scope.names.push((name, Ty::Param(unique)));
        }
    }

    let (mut reports, mut demands) = (Vec::new(), Vec::new());
    let Bounds { valid: mut bounds, failed } =
        Lower::item(db, &scope, declarer, &mut reports).bounds(&function.type_params);
    bounds.retain(|bound| !failed.contains(&bound.param));
    scope.silence(&failed);
    let lower = &mut Lower::item(db, &scope, declarer, &mut reports);
    let mut lower_whole = |written: &TypeRef| {
        let ty = lower.ty(written);
        demands.extend(Demand::formed(lower.loc(written.spot), &ty, true));
        ty
    };
    let receiver = function.receiver.map(|(receiver, _)| receiver).filter(|_| def.owner.is_some());
    let mut params = Vec::with_capacity(function.params.len() + 1);
    if let (Some(Receiver::Plain | Receiver::Mut), Some(ty)) = (receiver, scope.self_ty()) {
        let mutable = receiver == Some(Receiver::Mut);
        params.push(Parameter { name: Name::from("self"), ty: ty.clone(), mutable, each: false, default: None });
    }
    for (index, param) in function.params.iter().enumerate() {
        let item = each_item(db, declarer, &param.ty);
        let ty = match (lower_whole(item.unwrap_or(&param.ty)), scope.self_ty()) {
            // `a == b` is on two values of one type, also in a class that inherits the method.
            (Ty::Adt(id, _), Some(own)) if id == declarer && is_comparison(&function.name.name) => own.clone(),
            (ty, _) => ty,
        };
        let default = param.has_default.then_some(BodyId::ParamDefault(def.function, index as u16));
        params.push(Parameter { name: param.name.name, ty, mutable: param.mutable, each: item.is_some(), default });
    }
    let ret = function.ret.as_ref().map_or(Ty::Unit, lower_whole);
    let signature = Signature { all_params, inherited, bounds, receiver, params, ret, is_async: function.is_async };
    let written_params = written.iter().filter_map(|&name| scope.get(name).cloned()).collect();
    Declared { signature, scope, declarer_args, written_params, demands, reports }
}

pub fn is_comparison(method: &str) -> bool {
    matches!(method, "__eq__" | "__ne__" | "__lt__" | "__le__" | "__gt__" | "__ge__")
}

/// The types that `owner` gives the parameters of itself, an ancestor or a trait.
fn args_for(db: &dyn Db, owner: ItemId, declarer: ItemId) -> Tys {
    if owner == declarer {
        return param_types(&header(db, owner).params);
    }
    let ancestor = lineage(db, owner).into_iter().find(|(class, _)| *class == declarer).map(|(_, args)| args);
    let adopted = || adt(db, owner).traits.iter().find(|it| it.id == declarer).map(|it| it.args.clone());
    ancestor.or_else(adopted).unwrap_or_default()
}

/// The `T` of `Each[T]`.
fn each_item<'a>(db: &dyn Db, declarer: ItemId, written: &'a TypeRef) -> Option<&'a TypeRef> {
    let TypeRefKind::Path { path, args } = &written.kind else { return None };
    args.first().filter(|_| path[0].name == "Each" && prelude::is_std(db, declarer))
}

/// What a function's body may take for granted: its written bounds, its owner's, and in a trait that `Self` adopts it.
pub fn assumed_bounds(db: &dyn Db, owner: Option<ItemId>, signature: Option<&Signature>) -> Vec<Bound> {
    let mut bounds = signature.map_or_else(Vec::new, |it| it.bounds.clone());
    if let Some(owner) = owner {
        let header = header(db, owner);
        bounds.extend(header.bounds.iter().cloned());
        if super::resolve::is_trait(db, owner) {
            bounds.push(traits::self_bound(db, owner));
        }
    }
    bounds
}

impl Signature {
    /// Whether parameter 0 is `self`.
    pub fn takes_self(&self) -> bool {
        matches!(self.receiver, Some(Receiver::Plain | Receiver::Mut))
    }
}
