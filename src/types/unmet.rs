//! Why a type does not deliver what is asked of it, and what to do about that.

use super::capability::Capability;
use super::codes::{MISSING_CAPABILITY, TRAIT_AS_TYPE, TYPE_TOO_LARGE, UNSATISFIED_BOUND};
use super::{BoundKind, Report, Ty, prelude, trait_def, traits};
use crate::db::Db;
use crate::hir::{ItemId, Loc};

/// The innermost reason why a goal does not hold.
#[derive(Debug)]
pub enum Unmet {
    Capability(Ty, Capability),
    Trait(Ty, BoundKind),
    Dispatch(ItemId),
    Growth,
}

impl Unmet {
    pub fn report(&self, db: &dyn Db, loc: Loc) -> Report {
        let declared_here = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if !prelude::is_std(db, *id));
        match self {
            Self::Capability(ty, capability) => {
                let (lack, remedy) = capability.explain();
                let report = Report::error(MISSING_CAPABILITY, format!("`{ty}` {lack}")).at(loc);
                let help = match (ty, capability) {
                    (_, Capability::Clone) => {
                        let note = "a generic function or type may copy any value that it is given";
                        return report.note(note).help(remedy);
                    }
                    _ if declared_here(ty) => &format!("where `{ty}` is declared, {remedy}"),
                    (Ty::Float | Ty::F32, Capability::Hash) => "use an `int` or a `str` made from it",
                    (Ty::Trait(_), _) => "use an enum of the types instead, or a result of one of the trait's methods",
                    (Ty::Set(_), Capability::Ord) => "test for a subset with `a.issubset(b)`, or sort the contents",
                    (Ty::Set(_) | Ty::Dict(..), _) => "use a sorted list of its contents",
                    _ => "use a value of another type",
                };
                report.help(help)
            }
            Self::Trait(ty, bound) => {
                let report = Report::error(UNSATISFIED_BOUND, format!("`{ty}` does not satisfy `{bound}`")).at(loc);
                match (ty, bound) {
                    (Ty::Param(name), _) => report.help(format!("bound the type parameter: `{name} with {bound}`")),
                    (_, BoundKind::Trait(it)) if prelude::module_of(db, it.id) == Some("traits.ops") => {
                        let methods = trait_def(db, it.id).methods.iter().map(|def| def.function.name());
                        let result = it.args.last().unwrap_or(ty);
                        report.help(format!("use a type whose `{}` gives `{result}`", super::display::commas(methods)))
                    }
                    _ if declared_here(ty) => report.help(format!("declare `{ty}` with the trait: `with {bound}`")),
                    _ => report.help(format!("wrap it in a newtype that adopts `{bound}`")),
                }
            }
            Self::Dispatch(id) => cannot_dispatch(db, loc, *id),
            Self::Growth => Report::error(TYPE_TOO_LARGE, "these type arguments grow without end")
                .at(loc)
                .help("recurse with the type parameters themselves, not with types built of them"),
        }
    }
}

/// For a trait that is the type of values from several adopters, and cannot be.
pub fn cannot_dispatch(db: &dyn Db, loc: Loc, id: ItemId) -> Report {
    Report::error(TRAIT_AS_TYPE, format!("`{}` cannot stand for several types at run time", id.name))
        .at(loc)
        .note(traits::obstacle_to_dispatch(db, id).unwrap_or_default())
        .help(format!("use a type parameter, `[T with {}]`, or an enum of the types", id.name))
}
