//! What code asks of its types beyond their shape, and whether they deliver.
//!
//! Inference only lists its demands. They are settled here, because a generic function's bounds come from its body, and
//! inference must not depend on another body.

use rustc_hash::FxHashSet;

use super::capability::{Basis, Capability, serialized_through};
use super::signature::{assumed_bounds, declared};
use super::unmet::Unmet;
use super::{
    Bound, BoundKind, Def, Derive, Report, TraitRef, Ty, Tys, adt, header, infer, param_types, prelude, resolve,
    signature, trait_def, traits,
};
use crate::db::{Db, Name};
use crate::hir::{self, BodyKind, ItemId, Loc, Module};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Demand {
    pub loc: Loc,
    pub goal: Goal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Capable(Ty, Capability),
    Satisfies(Ty, BoundKind),
    /// The function can be called with these type arguments.
    Call(Def, Tys),
    /// The type's keys can be hashed, its arguments are within their bounds, and its traits can dispatch.
    Formed(Ty),
    /// As `Formed`, for the whole of a parameter, variable or result, which may be any trait.
    FormedWhole(Ty),
}

impl Demand {
    /// That a type is well formed, unless it plainly is.
    pub fn formed(loc: Loc, ty: &Ty, whole: bool) -> Option<Self> {
        let in_doubt = ty.any(&|part| match part {
            Ty::Set(key) | Ty::Dict(key, _) => !Capability::Hash.is_plain_in(key),
            Ty::Adt(_, args) => !args.is_empty(),
            Ty::Trait(_) => true,
            _ => false,
        });
        in_doubt
            .then(|| Self { loc, goal: if whole { Goal::FormedWhole(ty.clone()) } else { Goal::Formed(ty.clone()) } })
    }
    /// Whether an `earlier` demand that failed says it all: it has the same place, or the same type is ill formed.
    pub fn repeats(&self, earlier: &Self) -> bool {
        let holds = |ty: &Ty| self.goal.subjects().iter().any(|it| it.any(&|part| part == ty));
        self.loc == earlier.loc
            || earlier.goal.is_formed() && self.goal.is_formed() && earlier.goal.subjects().iter().any(holds)
    }
}

impl Goal {
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Self {
        match self {
            Self::Capable(ty, capability) => Self::Capable(change(ty), *capability),
            Self::Satisfies(ty, bound) => Self::Satisfies(change(ty), bound.map(change)),
            Self::Call(def, args) => Self::Call(*def, args.iter().map(change).collect()),
            Self::Formed(ty) => Self::Formed(change(ty)),
            Self::FormedWhole(ty) => Self::FormedWhole(change(ty)),
        }
    }

    fn is_formed(&self) -> bool {
        matches!(self, Self::Formed(_) | Self::FormedWhole(_))
    }

    /// The types that it is about.
    fn subjects(&self) -> &[Ty] {
        match self {
            Self::Capable(ty, _) | Self::Satisfies(ty, _) | Self::Formed(ty) | Self::FormedWhole(ty) => {
                std::slice::from_ref(ty)
            }
            Self::Call(_, args) => args,
        }
    }
}

/// All that a function demands of its own and its owner's type parameters: written, or implied by its body.
/// Copying and the debug form need no bound.
pub fn bounds(db: &dyn Db, def: Def) -> &[Bound] {
    if signature(db, def).all_params.is_empty() { &[] } else { &implied_bounds(db, def, ()).0 }
}

/// Whether the function's calls lead to ever larger type arguments.
pub fn grows_without_end(db: &dyn Db, def: Def) -> bool {
    !signature(db, def).all_params.is_empty() && implied_bounds(db, def, ()).1
}

/// Follows the generic calls from one function, so that recursion among functions is no cycle among queries.
#[salsa::tracked]
fn implied_bounds(db: &dyn Db, def: Def, _key: ()) -> (Vec<Bound>, bool) {
    let signature = signature(db, def);
    let mut solver = Solver::new(db, def.function.item.module, assumed_bounds(db, def.owner, Some(signature)));
    solver.follows_calls = true;
    let grows = matches!(solver.solve(Goal::Call(def, param_types(&signature.all_params))), Err(Unmet::Growth));
    // What a trait's default asks of `Self` and of the trait's parameters is asked again in each adopter's copy.
    let in_trait = def.owner.is_some_and(|owner| resolve::is_trait(db, owner));
    let open = &signature.all_params[if in_trait { signature.inherited } else { 0 }..];
    let mut bounds = solver.assumed;
    bounds.retain(|bound| signature.all_params.contains(&bound.param));
    bounds.extend(solver.implied.into_iter().filter(|bound| open.contains(&bound.param)));
    (bounds, grows)
}

/// Whether the type has a derive, written or automatic, that no dunder replaces. A generic type has it for those
/// arguments that support it. `Serialize` and `Deserialize` are automatic through other types' fields, which takes the
/// whole program to know, so here they count only when written.
#[salsa::tracked(returns(copy))]
pub fn derives(db: &dyn Db, id: ItemId, derive: Derive) -> bool {
    let adt = adt(db, id);
    let automatic = Capability::of_derive(derive).filter(|capability| {
        matches!(capability, Capability::Eq | Capability::Hash)
            && capability.method().is_none_or(|method| adt.method(method).is_none())
    });
    let holds = |capability| {
        let goal = Goal::Capable(header::header(db, id).self_ty.clone(), capability);
        Solver::new(db, id.module, adt.bounds.clone()).solve(goal).is_ok()
    };
    adt.derives.contains(&derive) || automatic.is_some_and(holds)
}

/// What a derive asks of a generic type's parameters, through its fields.
pub fn derive_bounds(db: &dyn Db, id: ItemId, derive: Derive) -> Vec<Bound> {
    let header = header::header(db, id);
    let Some(capability) = Capability::of_derive(derive).filter(|_| !header.params.is_empty()) else {
        return Vec::new();
    };
    let given = |assumed: &[Bound]| {
        let mut solver = Solver::new(db, id.module, assumed.to_vec());
        solver.derives_json = true;
        solver.solve(Goal::Capable(header.self_ty.clone(), capability)).ok()?;
        Some([assumed, &solver.implied].concat())
    };
    // The written bounds count only if the method of some field's type needs them.
    given(&[]).or_else(|| given(&header.bounds)).unwrap_or_default()
}

/// Whether values of the type are moved because they cannot be copied. Of a foreign type only rustc knows.
pub fn is_moved(db: &dyn Db, ty: &Ty) -> bool {
    match ty {
        Ty::Future(_) => true,
        Ty::Fn(..) | Ty::Trait(_) => false,
        Ty::Adt(id, args) => match &adt(db, *id).native {
            Some(native) if native.moved || native.handle => native.moved,
            _ => holds_moved(db, *id, ()) || args.iter().any(|arg| is_moved(db, arg)),
        },
        _ => ty.parts().any(|part| is_moved(db, part)),
    }
}

#[salsa::tracked(returns(copy))]
fn holds_moved(db: &dyn Db, id: ItemId, _key: ()) -> bool {
    let goal = Goal::Capable(header::header(db, id).self_ty.clone(), Capability::Clone);
    matches!(Solver::new(db, id.module, Vec::new()).solve(goal), Err(Unmet::Capability(..)))
}

/// Reduces goals to bounds on the type parameters in scope.
pub struct Solver<'db> {
    db: &'db dyn Db,
    module: Module,
    assumed: Vec<Bound>,
    /// The bounds beyond `assumed` that the goals so far have needed.
    pub implied: Vec<Bound>,
    /// Whether a call stands for the demands of the callee's body, rather than for its finished bounds.
    follows_calls: bool,
    /// Whether [`Self::check`] lets a demand imply a bound. A default value has no signature that could pass it on.
    pub implies: bool,
    /// Whether the goals are those of a derive, which gives JSON to every type in the fields.
    pub derives_json: bool,
    /// Goals that hold, or are being shown to. A recursive type has a capability unless a part lacks it.
    seen: FxHashSet<Goal>,
    waiting: Vec<Goal>,
}

impl<'db> Solver<'db> {
    pub fn new(db: &'db dyn Db, module: Module, assumed: Vec<Bound>) -> Self {
        let (implied, seen, waiting) = Default::default();
        Self { db, module, assumed, implied, follows_calls: false, implies: true, derives_json: false, seen, waiting }
    }

    pub fn solve(&mut self, goal: Goal) -> Result<(), Unmet> {
        self.waiting = vec![goal];
        while let Some(goal) = self.waiting.pop() {
            let outcome = match goal.subjects().iter().any(Ty::is_too_large) {
                true => Err(Unmet::Growth),
                false if self.seen.insert(goal.clone()) => self.reduce(goal),
                false => Ok(()),
            };
            // A callee's own faults are reported in the callee.
            if matches!(outcome, Err(Unmet::Growth)) || outcome.is_err() && !self.follows_calls {
                self.seen.clear();
                return outcome;
            }
        }
        Ok(())
    }

    /// The error for a demand that does not hold.
    pub fn check(&mut self, demand: &Demand) -> Option<Report> {
        let known = self.implied.len();
        let unmet = match (self.solve(demand.goal.clone()), self.implied.get(known)) {
            (Err(unmet), _) => unmet,
            (_, Some(Bound { param, kind })) if !self.implies && !demand.goal.is_formed() => {
                Unmet::Trait(Ty::Param(*param), kind.clone())
            }
            _ => return None,
        };
        let report = unmet.report(self.db, demand.loc);
        Some(match &demand.goal {
            Goal::Call(def, _) if !prelude::is_std(self.db, def.function.item) => {
                let function = hir::function(self.db, def.function).name;
                let loc = Loc { owner: hir::Owner::Item(def.function.item), spot: function.spot };
                report.label(loc, format!("`{}` needs that of its type arguments", function.name))
            }
            Goal::Capable(whole, _) if matches!(&unmet, Unmet::Capability(part, _) if part != whole) => {
                report.note(format!("it is a part of `{whole}`"))
            }
            _ => report,
        })
    }

    fn reduce(&mut self, goal: Goal) -> Result<(), Unmet> {
        match goal {
            Goal::Capable(ty, capability) => self.capable(ty, capability),
            Goal::Satisfies(ty, bound) => self.satisfies(ty, bound),
            Goal::Call(def, args) => {
                self.call(def, &args);
                Ok(())
            }
            Goal::Formed(Ty::Trait(it)) if !trait_def(self.db, it.id).dynamic => Err(Unmet::Dispatch(it.id)),
            Goal::Formed(ty) | Goal::FormedWhole(ty) => {
                self.formed(&ty);
                Ok(())
            }
        }
    }

    fn capable(&mut self, ty: Ty, capability: Capability) -> Result<(), Unmet> {
        let db = self.db;
        let known = traits::known_of(db, &self.assumed, &ty);
        let gives = |it: &TraitRef| match (Capability::of_trait(db, it.id), capability) {
            (Some(Capability::Ord | Capability::Hash), Capability::Eq) => matches!(ty, Ty::Trait(_)),
            (given, _) => given == Some(capability),
        };
        if known.iter().any(gives) && !is_dynamic(db, &ty) {
            return Ok(());
        }
        if let Ty::Param(param) = ty {
            capability.as_trait(db).into_iter().for_each(|it| self.imply(param, BoundKind::Trait(it)));
            return Ok(());
        }
        let serializable = |id: ItemId| {
            let reached =
                |module| capability.derive().is_some_and(|it| serialized_through(db, module, it).contains(&id));
            self.derives_json || reached(id.module) || reached(self.module)
        };
        match capability.basis(db, &ty, serializable) {
            Basis::Lacking => return Err(Unmet::Capability(ty, capability)),
            Basis::Parts(parts) => {
                let parts = parts.into_iter().filter(|part| !capability.is_plain_in(part));
                self.waiting.extend(parts.map(|part| Goal::Capable(part, capability)));
            }
            Basis::Method(name) => self.method(&ty, name),
        }
        if matches!(capability, Capability::Eq | Capability::Deserialize) {
            self.keys(&ty);
        }
        Ok(())
    }

    fn satisfies(&mut self, ty: Ty, bound: BoundKind) -> Result<(), Unmet> {
        let db = self.db;
        let wanted = match (&bound, &ty) {
            (_, Ty::Error | Ty::Never | Ty::Opaque | Ty::Var(_)) => return Ok(()),
            (BoundKind::Trait(wanted), _) => wanted,
            (BoundKind::Rust(..), &Ty::Param(param)) => {
                self.imply(param, bound);
                return Ok(());
            }
            (BoundKind::Rust(..), _) => return Ok(()),
        };
        if let Some(capability) = Capability::of_trait(db, wanted.id) {
            if capability == Capability::Hash {
                self.waiting.push(Goal::Capable(ty.clone(), Capability::Eq));
            }
            self.waiting.push(Goal::Capable(ty, capability));
            return Ok(());
        }
        let agrees = |args: &Tys| args.iter().zip(&*wanted.args).all(|(a, b)| a.agrees(b));
        match ty {
            Ty::Param(_)
                if traits::known_of(db, &self.assumed, &ty).iter().any(|it| it.id == wanted.id && agrees(&it.args)) => {
            }
            Ty::Param(param) if prelude::module_of(db, wanted.id) == Some("traits.ops") => self.imply(param, bound),
            _ if traits::conformances(db, &ty, wanted.id).any(|args| agrees(&args)) => self.adopter(&ty, wanted),
            Ty::Adt(id, _) if super::members::is_incomplete(db, id) => {}
            _ => return Err(Unmet::Trait(ty, bound)),
        }
        Ok(())
    }

    /// A generic type satisfies a trait only for the arguments with which the trait's methods work.
    fn adopter(&mut self, ty: &Ty, adopted: &TraitRef) {
        let is_settled = match ty {
            // A value that dispatches at run time has its trait's methods, but not its builtin capabilities.
            Ty::Trait(_) => !is_dynamic(self.db, ty),
            _ => ty.parts().next().is_none(),
        };
        if is_settled {
            return;
        }
        self.waiting.push(Goal::Capable(ty.clone(), Capability::Display));
        for it in traits::with_supertraits(self.db, adopted, ty) {
            match Capability::of_trait(self.db, it.id) {
                Some(_) => self.waiting.push(Goal::Satisfies(ty.clone(), BoundKind::Trait(it))),
                None => trait_def(self.db, it.id).methods.iter().for_each(|def| self.method(ty, &def.function.name())),
            }
        }
    }

    fn method(&mut self, ty: &Ty, name: &str) {
        let Some((owner, args)) = super::methods_owner(self.db, ty) else { return };
        let Some(def) = adt(self.db, owner).method(name) else { return };
        let all =
            (0..signature(self.db, def).all_params.len()).map(|index| args.get(index).cloned().unwrap_or(Ty::Error));
        self.waiting.push(Goal::Call(def, all.collect()));
    }

    fn call(&mut self, def: Def, args: &[Ty]) {
        let db = self.db;
        let declared = declared(db, def);
        let params = &declared.signature.all_params;
        let is_std = prelude::is_std(db, def.function.item);
        if !self.follows_calls {
            if !is_std {
                self.waiting.extend(args.iter().map(|arg| Goal::Capable(arg.clone(), Capability::Clone)));
            }
            return self.within(bounds(db, def), params, args);
        }
        if !args.iter().any(Ty::has_param) {
            return;
        }
        self.within(&assumed_bounds(db, def.owner, Some(&declared.signature)), params, args);
        if args.len() > declared.signature.inherited {
            self.implementations(def, &args[declared.signature.inherited..]);
        }
        let has_body = hir::function(db, def.function).body == BodyKind::Code
            && !(is_std && hir::template(db, def.function).is_some());
        if has_body {
            let demands = declared.demands.iter().chain(&infer::summary(db, def.into()).demands);
            self.waiting.extend(demands.map(|demand| demand.goal.map(|ty| ty.substitute(params, args))));
        }
    }

    /// A trait's generic method asks of its type arguments a display form, and what the adopters in its own module do.
    fn implementations(&mut self, def: Def, own_args: &[Ty]) {
        let db = self.db;
        let Some(owner) = def.owner.filter(|&it| resolve::is_trait(db, it) && !prelude::is_std(db, it)) else { return };
        self.waiting.extend(own_args.iter().map(|arg| Goal::Capable(arg.clone(), Capability::Display)));
        let adts = hir::items(db, owner.module).iter().filter(|&&id| resolve::is_adt(db, id)).map(|&id| adt(db, id));
        let adopters = adts.filter(|adt| adt.traits.iter().any(|it| it.id == owner));
        for method in adopters.filter_map(|adt| adt.method(&def.function.name())) {
            let unknown = std::iter::repeat_n(Ty::Error, signature(db, method).inherited);
            self.waiting.push(Goal::Call(method, unknown.chain(own_args.iter().cloned()).collect()));
        }
    }

    fn within(&mut self, bounds: &[Bound], params: &[Name], args: &[Ty]) {
        for bound in bounds.iter().filter(|bound| params.contains(&bound.param)) {
            let goal = Goal::Satisfies(Ty::Param(bound.param), bound.kind.clone());
            self.waiting.push(goal.map(|ty| ty.substitute(params, args)));
        }
    }

    fn formed(&mut self, ty: &Ty) {
        self.waiting.extend(ty.parts().cloned().map(Goal::Formed));
        self.keys(ty);
        if let Ty::Adt(id, args) | Ty::Trait(TraitRef { id, args }) = ty {
            let header = header::header(self.db, *id);
            self.within(&header.bounds, &header.params, args);
            if !prelude::is_std(self.db, *id) {
                self.waiting.extend(args.iter().map(|arg| Goal::Capable(arg.clone(), Capability::Clone)));
            }
        }
    }

    fn keys(&mut self, ty: &Ty) {
        if let Ty::Set(key) | Ty::Dict(key, _) = ty {
            self.waiting.extend([Capability::Eq, Capability::Hash].map(|it| Goal::Capable((**key).clone(), it)));
        }
    }

    fn imply(&mut self, param: Name, kind: BoundKind) {
        let bound = Bound { param, kind };
        if !self.assumed.contains(&bound) && !self.implied.contains(&bound) {
            self.implied.push(bound);
        }
    }
}

fn is_dynamic(db: &dyn Db, ty: &Ty) -> bool {
    matches!(ty, Ty::Trait(it) if trait_def(db, it.id).dynamic)
}
