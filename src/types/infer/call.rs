//! Calls of declared functions and methods, and of function values.

use std::sync::Arc;

use super::arguments::{Argument, Operand, Slot, Taker, assign_slots};
use super::coerce::cast;
use super::meaning::{Explicit, Meaning};
use super::reveal::Purpose;
use super::{Infer, Resolution, build};
use crate::hir::{self, FnId, ItemId, Loc, Owner, Receiver, Spot};
use crate::types::capability::Capability;
use crate::types::codes::NOT_CALLABLE;
use crate::types::demand::Goal;
use crate::types::signature::{Declared, declared};
use crate::types::tree::{Arg, Callee, Conversion, Expr, ExprKind, Local};
use crate::types::{
    BoundKind, Def, Parameter, Report, Signature, Ty, Tys, lower, param_types, prelude, signature, traits, validate,
};

/// A call, apart from what it calls.
pub struct Site<'db, 'a> {
    pub spot: Spot,
    pub explicit: Explicit<'db>,
    pub args: Vec<Argument<'db>>,
    pub hint: Option<&'a Ty>,
}

impl<'db> Site<'db, '_> {
    pub fn plain(spot: Spot, args: Vec<Argument<'db>>) -> Self {
        Self { spot, explicit: None, args, hint: None }
    }
}

impl<'db> Infer<'db> {
    pub(super) fn call(
        &mut self,
        spot: Spot,
        callee: &'db hir::Expr,
        args: &'db [hir::Arg],
        hint: Option<&Ty>,
    ) -> Expr {
        let meaning = self.meaning(callee, hint);
        let args = args.iter().map(|arg| Argument { name: arg.name, value: Operand::Written(&arg.value) }).collect();
        self.call_meaning(callee.spot, meaning, Site { spot, explicit: None, args, hint })
    }

    pub(super) fn call_meaning(&mut self, callee: Spot, meaning: Meaning<'db>, site: Site<'db, '_>) -> Expr {
        match meaning {
            Meaning::Function(id, explicit) => match prelude::module_of(self.db, id) {
                Some(module) => self.call_builtin(module, id, Site { explicit, ..site }),
                None => self.call_function(id, Site { explicit, ..site }),
            },
            Meaning::Type(ty, _) => self.construct(ty, site),
            Meaning::Variant(ty, index) => self.call_variant(ty, index, site),
            Meaning::Member(receiver, name, explicit) => self.call_method(receiver, name, Site { explicit, ..site }),
            Meaning::Static(ty, name, explicit) => self.call_static(ty, name, Site { explicit, ..site }),
            Meaning::Inherited(name, explicit) => self.call_inherited(name, Site { explicit, ..site }),
            Meaning::Rust(path) => self.rust_call(path, site),
            Meaning::Value(_) | Meaning::Module(_) | Meaning::Super => {
                let callee = self.value_of(callee, meaning, None);
                self.call_value(callee, site)
            }
        }
    }

    pub(super) fn call_value(&mut self, callee: Expr, site: Site<'db, '_>) -> Expr {
        let (spot, callee) = (site.spot, self.look(callee, Purpose::Untouched));
        let (params, ret) = match &callee.ty {
            Ty::Fn(params, ret) => (params.clone(), (**ret).clone()),
            Ty::Opaque | Ty::Rust(..) => return self.call_foreign_value(callee, site),
            _ => return self.call_object(callee, site),
        };
        let name = match callee.kind {
            ExprKind::Local(local) => self.locals.get(local).0.name.map(|it| it.as_str()),
            _ => None,
        };
        let shown = name.map_or_else(|| self.show(&callee.ty).to_string(), str::to_owned);
        let Some(operands) = self.positional(spot, &shown, site.args, params.len()..=params.len()) else {
            self.table.unify(&callee.ty, &Ty::Error);
            return build::invalid(spot);
        };
        let args = operands.into_iter().zip(&*params).map(|(operand, ty)| self.check_operand(operand, ty)).collect();
        build::expr(spot, ret, ExprKind::CallValue { callee: Box::new(callee), args })
    }

    fn call_object(&mut self, callee: Expr, site: Site<'db, '_>) -> Expr {
        let methods = self.methods(&callee.ty, "__call__".into());
        if !methods.is_empty() {
            return self.call_best(methods, Some(callee), site);
        }
        self.discard(site.args);
        let mut report = self.error(
            NOT_CALLABLE,
            callee.spot,
            format!("a value of type `{}` cannot be called", self.show(&callee.ty)),
        );
        if let ExprKind::Local(local) = callee.kind
            && let (Local { name: Some(name), .. }, facts) = self.locals.get(local)
            && hir::lookup(self.db, self.module(), *name).is_some()
        {
            report = report
                .label(facts.loc, format!("this variable hides another `{name}`"))
                .help("give the variable another name");
        }
        self.lacking(site.spot, &callee.ty, "__call__", report)
    }

    /// The function and, in the standard library, its overloads.
    pub(super) fn overloads_of(&self, id: ItemId) -> Vec<Callee> {
        let callee = |item| {
            let def = Def { function: FnId { item, method: None }, owner: None };
            Callee { def, self_ty: None, type_args: param_types(&signature(self.db, def).all_params) }
        };
        if !prelude::is_std(self.db, id) {
            return vec![callee(id)];
        }
        hir::items(self.db, id.module).iter().copied().filter(|it| it.name == id.name).map(callee).collect()
    }

    pub(super) fn call_function(&mut self, id: ItemId, site: Site<'db, '_>) -> Expr {
        self.call_best(self.overloads_of(id), None, site)
    }

    /// Calls a function of the prelude with these arguments, checked or as written.
    pub(super) fn call_row(
        &mut self,
        spot: Spot,
        name: &str,
        args: impl IntoIterator<Item: Into<Argument<'db>>>,
    ) -> Expr {
        self.call_function(prelude::item(self.db, name), Site::plain(spot, args.into_iter().map(Into::into).collect()))
    }

    pub(super) fn call_overloads(
        &mut self,
        spot: Spot,
        overloads: Vec<Callee>,
        receiver: Option<Expr>,
        args: Vec<Argument<'db>>,
    ) -> Expr {
        self.call_best(overloads, receiver, Site::plain(spot, args))
    }

    /// Calls the first overload that the arguments fit, or else the one that makes for the best error.
    pub(super) fn call_best(
        &mut self,
        mut overloads: Vec<Callee>,
        receiver: Option<Expr>,
        mut site: Site<'db, '_>,
    ) -> Expr {
        let (db, skipped) = (self.db, usize::from(receiver.is_some()));
        if overloads.len() == 1 {
            return self.call_def(overloads.remove(0), receiver, site);
        }
        let params = |callee: &Callee| signature(db, callee.def).params.get(skipped..).unwrap_or_default();
        let fitting = overloads
            .iter()
            .filter_map(|callee| Some((callee, assign_slots(&slots(params(callee)), &site.args).ok()?)));
        let mut fitting: Vec<(&Callee, Vec<usize>)> = fitting.collect();
        // A tuple is an iterable only as it is written, so it must reach such a parameter unchecked.
        let iterates_tuple = |(callee, chosen): &(&Callee, Vec<usize>)| {
            let is_tuple =
                |arg: &Argument| matches!(arg.value, Operand::Written(hir::Expr { kind: hir::ExprKind::Tuple(_), .. }));
            site.args.iter().zip(chosen).any(|(arg, &slot)| is_tuple(arg) && params(callee)[slot].each)
        };
        if fitting.iter().any(iterates_tuple) {
            fitting.retain(iterates_tuple);
        }
        let mut by_type = None;
        if fitting.len() > 1 {
            site.args = site.args.into_iter().map(|arg| self.unless_closure_checked(arg)).collect();
            by_type = fitting.iter().find(|(callee, chosen)| {
                let callee = self.instantiate((*callee).clone());
                site.args.iter().zip(chosen).all(|(arg, &slot)| match &arg.value {
                    Operand::Checked(value) if !params(&callee)[slot].each => {
                        self.accepts(value, &callee.instantiate(signature(db, callee.def), &params(&callee)[slot].ty))
                    }
                    _ => true,
                })
            });
        }
        let roomy = overloads.iter().find(|callee| params(callee).len() >= site.args.len());
        let best = by_type.or(fitting.last()).map(|it| it.0).or(roomy).unwrap_or(&overloads[overloads.len() - 1]);
        self.call_def(best.clone(), receiver, site)
    }

    fn unless_closure_checked(&mut self, arg: Argument<'db>) -> Argument<'db> {
        if matches!(arg.value, Operand::Written(hir::Expr { kind: hir::ExprKind::Closure { .. }, .. })) {
            return arg;
        }
        let value = self.infer_operand(arg.value, None);
        Argument { name: arg.name, value: Operand::Checked(self.look(value, Purpose::Used)) }
    }

    /// The callee with a variable for each type parameter of its own.
    pub(super) fn instantiate(&mut self, mut callee: Callee) -> Callee {
        let inherited = signature(self.db, callee.def).inherited;
        if callee.type_args.len() > inherited {
            let args = callee.type_args.iter().enumerate();
            callee.type_args =
                args.map(|(index, ty)| if index < inherited { ty.clone() } else { self.table.fresh() }).collect();
        }
        callee
    }

    pub(super) fn call_def(&mut self, callee: Callee, receiver: Option<Expr>, site: Site<'db, '_>) -> Expr {
        let Site { spot, explicit, args, hint } = site;
        let (id, declared) = (callee.def.function, declared(self.db, callee.def));
        let (function, signature) = (hir::function(self.db, id), &declared.signature);
        let skipped = usize::from(receiver.is_some());
        if validate::is_unusable(self.db, callee.def) {
            return self.abandon(spot, args);
        }
        let callee = self.instantiate(callee);
        if let Some(written) = explicit {
            self.give_type_args(spot, &callee, declared, written);
        }
        let slots = slots(&signature.params[skipped..]);
        let output = callee.instantiate(signature, &signature.ret);
        let ty = if signature.is_async { Ty::Future(Arc::new(output)) } else { output };
        let std_module = prelude::module_of(self.db, id.item);
        let chosen = match assign_slots(&slots, &args) {
            Ok(chosen) => chosen,
            Err(misfit) => {
                let report = self.misfit(spot, Taker::Function(id.name()), &slots, &args, misfit);
                let declaration = Loc { owner: Owner::Item(id.item), spot: function.name.spot };
                let report = if std_module.is_some() { report } else { report.label(declaration, "declared here") };
                return self.fail_call(spot, report, args);
            }
        };
        let is_generic = !callee.type_args.is_empty();
        if is_generic {
            self.lean_on(&ty, hint);
        }

        let mut values = Vec::with_capacity(signature.params.len());
        values.extend(receiver.map(|value| Arg { index: 0, value }));
        values.extend(self.in_turn(args, chosen, is_generic, |this, arg, slot| {
            let param = &signature.params[slot + skipped];
            if let Some(ident) = arg.name {
                this.note(ident.spot, Resolution::Parameter(id, param.name));
            }
            let value = this.argument(arg.value, &callee, signature, param, std_module);
            Arg { index: (slot + skipped) as u32, value }
        }));
        self.check_mut_arguments(signature, &values);
        add_defaults(spot, &callee, declared, &mut values);
        self.demand_of_callee(spot, &callee, signature, &ty, std_module.is_some());
        build::expr(spot, ty, ExprKind::Call { callee, args: values })
    }

    /// Lets the type that a result should have decide type arguments, where it can.
    pub(super) fn lean_on(&mut self, ty: &Ty, hint: Option<&Ty>) {
        // A result is converted to a trait afterwards, and need not be of that type.
        if let Some(hint) = self.firm(hint).filter(|hint| !matches!(hint, Ty::Trait(_))) {
            self.table.unify(ty, &hint);
        }
    }

    fn give_type_args(&mut self, spot: Spot, callee: &Callee, declared: &Declared, written: &[hir::TypeRef]) {
        let (params, given) = (&declared.written_params, self.lower_all(written));
        if params.len() != given.len() {
            let name = callee.def.function.name();
            self.report(lower::wrong_type_argument_count(self.loc(spot), name, params.len(), given.len()));
            self.table.unify(&Ty::Tuple(callee.type_args.clone()), &Ty::Error);
            return;
        }
        for ((param, ty), written) in params.iter().zip(&*given).zip(written) {
            let param = callee.instantiate(&declared.signature, param);
            if !self.table.unify(&param, ty) {
                let report = self.mismatch(written.spot, &param, ty);
                self.report(report);
            }
        }
    }

    fn argument(
        &mut self,
        operand: Operand<'db>,
        callee: &Callee,
        signature: &Signature,
        param: &Parameter,
        std_module: Option<&str>,
    ) -> Expr {
        let ty = callee.instantiate(signature, &param.ty);
        if param.each {
            return self.each(operand, &ty);
        }
        if std_module.is_none() {
            self.refuse_generator(&operand);
        }
        let callable = self.callable_bound(callee, signature, &param.ty);
        let mut value = self.infer_operand(operand, Some(callable.as_ref().unwrap_or(&ty)));
        if std_module.is_some() && self.firm(Some(&ty)).is_none() {
            value = self.peek(value, Purpose::Used);
        }
        let found = self.table.shallow(&value.ty).clone();
        if std_module == Some("math") && ty == Ty::Float && matches!(found, Ty::Int(_)) {
            return cast(value, &ty);
        }
        if let (Ty::Future(output), Some(_)) = (&ty, std_module)
            && self.outcome_of_handle(&found).is_some_and(|outcome| self.table.unify(output, &outcome))
        {
            return value;
        }
        let removes = matches!(callee.self_ty, Some(Ty::List(_))) && callee.def.function.name() == "remove";
        if removes && !found.is_foreign() && !self.accepts(&value, &ty) {
            let report = Report { notes: Vec::new(), ..self.mismatch(value.spot, &ty, &found) };
            return self.fail(value.spot, report.help("`remove` takes an index: write `xs.remove(xs.index(value))`"));
        }
        // A `mut` parameter is the caller's own place, which no conversion may stand between.
        let is_place =
            param.mutable && !param.ty.is_scalar() && !matches!(param.ty, Ty::Trait(_)) && value.root().is_some();
        if is_place && let ExprKind::Local(id) = value.kind {
            self.check_replaceable(value.spot, id);
        }
        match is_place {
            true if self.table.unify(&found, &ty) => value,
            true => {
                let report = self.mismatch(value.spot, &ty, &found);
                self.fail(value.spot, report)
            }
            false => self.coerce(value, &ty),
        }
    }

    /// The function type that a parameter of type `F with Callable1[A, R]` stands for.
    fn callable_bound(&self, callee: &Callee, signature: &Signature, ty: &Ty) -> Option<Ty> {
        let is_callable = |id: ItemId| prelude::module_of(self.db, id) == Some("traits.callable");
        let bound = traits::known_of(self.db, &signature.bounds, ty).into_iter().find(|it| is_callable(it.id))?;
        let bound = bound.map(|arg| callee.instantiate(signature, arg));
        let (ret, params) = bound.args.split_last()?;
        Some(Ty::Fn(params.into(), Arc::new(ret.clone())))
    }

    fn check_mut_arguments(&mut self, signature: &Signature, args: &[Arg]) {
        let mut places: Vec<&Expr> = Vec::new();
        for arg in args {
            let param = &signature.params[arg.index as usize];
            if !param.mutable || param.ty.is_scalar() {
                continue;
            }
            let place = match &arg.value.kind {
                ExprKind::Convert { how: Conversion::ToTrait, operand } => operand,
                _ => &arg.value,
            };
            self.change_in_place(place);
            self.check_overlap(&places, place);
            places.push(place);
        }
    }

    pub(super) fn demand_of_callee(
        &mut self,
        spot: Spot,
        callee: &Callee,
        signature: &Signature,
        result: &Ty,
        is_std: bool,
    ) {
        if callee.def.owner.is_some_and(|owner| owner != callee.def.function.item) {
            self.summary.inherited.push((self.loc(spot), callee.def));
        }
        // A bound with arguments, such as `S with Source[T]`, may be all that decides them.
        for bound in &signature.bounds {
            if let BoundKind::Trait(wanted) = &bound.kind
                && !wanted.args.is_empty()
            {
                let ty = self.table.resolve(&callee.instantiate(signature, &Ty::Param(bound.param)));
                let found = traits::conformance_under(self.db, &self.bounds, &ty, wanted.id).unwrap_or_default();
                for (found, wanted) in found.iter().zip(&*wanted.args) {
                    self.table.unify(found, &callee.instantiate(signature, wanted));
                }
            }
        }
        if !callee.type_args.is_empty() && (!is_std || !signature.bounds.is_empty()) {
            self.demand(spot, Goal::Call(callee.def, callee.type_args.clone()));
        }
        let Some(self_ty) = callee.self_ty.as_ref().filter(|_| is_std) else { return };
        let owner = callee.def.function.item.name;
        if let Some(capability) =
            Capability::named(if owner == "_Any" { "Clone" } else { owner.trim_start_matches('_') })
        {
            self.demand_capability(spot, self_ty, capability);
        }
        if let Ty::Set(key) | Ty::Dict(key, _) = self_ty
            && (signature.receiver.is_none() || self.table.resolve(key).has_param())
        {
            self.demand_keys(spot, self_ty);
        }
        // What a collection gives without changing is a copy of its elements.
        let copies = signature.receiver != Some(Receiver::Mut)
            && !matches!(callee.def.function.name().as_str(), "new" | "map" | "__add__");
        if copies && matches!(self_ty, Ty::List(_) | Ty::Dict(..)) {
            self.demand_capability(spot, result, Capability::Clone);
        }
    }
}

fn slots(params: &[Parameter]) -> Vec<Slot> {
    params
        .iter()
        .map(|it| Slot { name: it.name, alias: None, required: it.default.is_none(), positional: true })
        .collect()
}

fn add_defaults(spot: Spot, callee: &Callee, declared: &Declared, args: &mut Vec<Arg>) {
    let signature = &declared.signature;
    if args.len() == signature.params.len() {
        return;
    }
    let own = param_types(&signature.all_params[signature.inherited..]);
    let type_args: Tys =
        declared.declarer_args.iter().chain(&*own).map(|ty| callee.instantiate(signature, ty)).collect();
    for (index, param) in (0..).zip(&signature.params) {
        if let Some(body) = param.default.filter(|_| args.iter().all(|arg| arg.index != index)) {
            let kind = ExprKind::Default { body, type_args: type_args.clone() };
            args.push(Arg { index, value: build::expr(spot, callee.instantiate(signature, &param.ty), kind) });
        }
    }
}
