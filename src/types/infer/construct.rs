//! Calling a type or a variant, to make a value of it.

use super::arguments::{Argument, Slot, Taker, assign_slots};
use super::call::Site;
use super::meaning::Meaning;
use super::{Infer, build};
use crate::db::Name;
use crate::hir::{ItemId, Spot};
use crate::types::codes::CONSTRUCTION;
use crate::types::demand::Goal;
use crate::types::tree::{Arg, Arm, Expr, ExprKind};
use crate::types::{Adt, AdtKind, Def, Derive, Ty, Tys, adt, members, signature};

impl<'db> Infer<'db> {
    /// `Type(..)`
    pub(super) fn construct(&mut self, ty: Ty, site: Site<'db, '_>) -> Expr {
        let Ty::Adt(id, _) = ty else { return self.convert_to(ty, site) };
        let (adt, name) = (adt(self.db, id), id.name);
        let is_own_method = self.instance.owner == Some(id);
        match adt.kind {
            _ if adt.native.is_some() && adt.method("new").is_some() => {
                self.call_best(self.methods(&ty, "new".into()), None, site)
            }
            _ if adt.native.is_some() && adt.fields.is_empty() => self.not_constructible(&ty, site),
            AdtKind::Enum => self.not_constructible(&ty, site),
            AdtKind::Newtype => self.construct_newtype(id, ty, site, is_own_method),
            _ if adt.derives.contains(&Derive::Validate) && !is_own_method => {
                let report = self.error(
                    CONSTRUCTION,
                    site.spot,
                    format!("`{name}` derives `Validate`, so it is not constructed directly"),
                );
                self.fail_call(site.spot, report.help(format!("write `{name}.new(..)`, which validates it")), site.args)
            }
            _ => self.record(id, ty, site, false),
        }
    }

    pub(super) fn not_constructible(&mut self, ty: &Ty, site: Site<'db, '_>) -> Expr {
        let message = match self.show(ty) {
            Ty::Var(_) => "cannot construct this type".to_owned(),
            Ty::Trait(it) => format!("cannot construct the trait `{it}`"),
            ty => format!("cannot construct `{ty}` by calling it"),
        };
        self.fail_call(site.spot, self.error(CONSTRUCTION, site.spot, message).help(self.how_to_make(ty)), site.args)
    }

    pub(super) fn how_to_make(&self, ty: &Ty) -> String {
        match ty {
            Ty::Adt(id, _) => match adt(self.db, *id) {
                Adt { variants, .. } if !variants.is_empty() => {
                    format!("name a variant, such as `{}.{}`", id.name, variants[0].name)
                }
                Adt { native: Some(_), .. } => "its values come from the standard library's functions".to_owned(),
                _ => format!("construct one: `{}(..)`", id.name),
            },
            Ty::Trait(_) => "construct a type that adopts it".to_owned(),
            Ty::Option(_) => "write `Some(..)` or `None`".to_owned(),
            Ty::Result(..) => "write `Ok(..)` or `Err(..)`".to_owned(),
            Ty::Param(name) => format!("take a value of it as a parameter, or call `{name}.default()`"),
            Ty::Var(_) | Ty::Tuple(_) => "write a tuple as `(a, b)`; for any number of values, use a list".to_owned(),
            _ => "write a literal of it".to_owned(),
        }
    }

    /// A model or class from its fields. `in_order` lets those without a default go unnamed.
    fn record(&mut self, id: ItemId, ty: Ty, site: Site<'db, '_>, in_order: bool) -> Expr {
        let (Site { spot, args, hint, .. }, adt) = (site, adt(self.db, id));
        let slots = adt.fields.iter().map(|field| Slot {
            name: field.name,
            alias: field.alias.as_deref().map(Name::from),
            required: field.default.is_none(),
            positional: in_order && field.default.is_none(),
        });
        let slots: Vec<Slot> = slots.collect();
        let type_args = self.generic_args(spot, &ty, hint);
        let chosen = match assign_slots(&slots, &args) {
            Ok(chosen) => chosen,
            // Construction by `__init__` has been reported at that method.
            Err(_) if members::is_incomplete(self.db, id) || adt.method("__init__").is_some() => {
                return self.abandon(spot, args);
            }
            Err(misfit) => {
                let taker =
                    if in_order { Taker::Function(format!("{}.new", id.name).into()) } else { Taker::Record(id.name) };
                let report = self.misfit(spot, taker, &slots, &args, misfit);
                self.table.unify(&ty, &Ty::Error);
                return Expr { ty, ..self.fail_call(spot, report, args) };
            }
        };
        let field_ty = |index: usize| adt.fields[index].ty.substitute(&adt.params, &type_args);
        let mut given = vec![false; slots.len()];
        let mut values = self.in_turn(args, chosen, !type_args.is_empty(), |this, arg, index| {
            given[index] = true;
            arg.name.into_iter().for_each(|ident| this.note_field(ident.spot, id, adt.fields[index].name));
            Arg { index: index as u32, value: this.check_operand(arg.value, &field_ty(index)) }
        });
        for (index, field) in adt.fields.iter().enumerate().filter(|&(index, _)| !given[index]) {
            values.extend(field.default.as_ref().map(|(body, args)| {
                let type_args = args.iter().map(|arg| arg.substitute(&adt.params, &type_args)).collect();
                Arg {
                    index: index as u32,
                    value: build::expr(spot, field_ty(index), ExprKind::Default { body: *body, type_args }),
                }
            }));
        }
        build::expr(spot, ty, ExprKind::Record(values))
    }

    /// The arguments of a type that is being constructed, which the hint may decide.
    fn generic_args(&mut self, spot: Spot, ty: &Ty, hint: Option<&Ty>) -> Tys {
        if ty.parts().next().is_some() {
            self.lean_on(ty, hint);
        }
        match ty {
            Ty::Adt(_, args) if !args.is_empty() => {
                self.demand(spot, Goal::FormedWhole(ty.clone()));
                args.clone()
            }
            _ => Tys::default(),
        }
    }

    /// `Model.new(..)` of a model that derives `Validate`.
    pub(super) fn construct_validated(&mut self, ty: Ty, site: Site<'db, '_>) -> Expr {
        let (spot, Ty::Adt(id, _)) = (site.spot, &ty) else { return self.abandon(site.spot, site.args) };
        let methods = self.methods(&ty, "validate".into());
        let value = self.record(*id, ty.clone(), Site { hint: None, ..site }, true);
        match methods.first().map(|it| signature(self.db, it.def)) {
            Some(it) if it.params.len() == 1 && matches!(it.ret, Ty::Result(..)) => {
                self.call_overloads(spot, methods, None, vec![value.into()])
            }
            _ => build::invalid(spot),
        }
    }

    fn construct_newtype(&mut self, id: ItemId, ty: Ty, mut site: Site<'db, '_>, is_own_method: bool) -> Expr {
        let (spot, adt) = (site.spot, adt(self.db, id));
        if site.args.len() != 1 || site.args[0].name.is_some() {
            let report = self.error(CONSTRUCTION, spot, format!("`{}` wraps exactly one value", id.name));
            return self.fail_call(spot, report.help(format!("write `{}(value)`", id.name)), site.args);
        }
        let type_args = self.generic_args(spot, &ty, site.hint);
        let value =
            self.check_operand(site.args.remove(0).value, &adt.fields[0].ty.substitute(&adt.params, &type_args));
        let Some(validator) = self.validator(id).filter(|_| !is_own_method) else {
            return build::expr(spot, ty, ExprKind::Record(vec![Arg { index: 0, value }]));
        };
        let callee = members::callee(self.db, validator, &ty, &type_args);
        let outcome = self.call_def(callee, None, Site::plain(spot, vec![Argument::from(value)]));
        let text = format!("validated newtype construction failed: {}::{}", id.name, validator.function.name());
        let fault = self.call_row(spot, "_fault", vec![build::text(spot, text)]);
        let arm = self.ok_arm(spot, &outcome.ty, &ty);
        build::match_or(spot, ty, outcome, arm, build::value(fault))
    }

    /// `Ok(value) => value`
    pub(super) fn ok_arm(&mut self, spot: Spot, result: &Ty, ty: &Ty) -> Arm {
        let local = self.temporary(spot, ty);
        let pattern = build::variant_pattern(result.clone(), 0, self.binding_pattern(spot, local));
        Arm { pattern, guard: None, body: build::value(self.read(spot, local)) }
    }

    /// `from_underlying`, or else the only static `from_*`, if it takes the wrapped type and gives a Result of the newtype.
    fn validator(&self, id: ItemId) -> Option<Def> {
        let adt = adt(self.db, id);
        let is_static = |def: &&Def| !signature(self.db, **def).takes_self();
        let named: Vec<&Def> =
            adt.methods.iter().filter(|def| def.function.name().starts_with("from_")).filter(is_static).collect();
        let preferred = named.iter().find(|def| def.function.name() == "from_underlying");
        let def = **preferred.or(named.first().filter(|_| named.len() == 1))?;
        let signature = signature(self.db, def);
        let takes_inner = matches!(&*signature.params, [param] if param.ty == adt.fields[0].ty);
        let gives_self = matches!(&signature.ret, Ty::Result(ok, _) if matches!(**ok, Ty::Adt(it, _) if it == id));
        (takes_inner && gives_self && !signature.is_async).then_some(def)
    }

    /// The name of a variant of an enum, Option or Result, and the types of its payload.
    pub(super) fn payload_of(&self, ty: &Ty, index: usize) -> (&'static str, Vec<Ty>) {
        match ty {
            Ty::Adt(id, args) => {
                let adt = adt(self.db, *id);
                let variant = &adt.variants[index];
                (variant.name.as_str(), variant.payload.iter().map(|ty| ty.substitute(&adt.params, args)).collect())
            }
            Ty::Option(_) => (["Some", "None"][index], ty.parts().skip(index).cloned().collect()),
            _ => (["Ok", "Err"][index], ty.parts().skip(index).take(1).cloned().collect()),
        }
    }

    /// A variant that is not called: its value, or its constructor if it has a payload.
    pub(super) fn variant_value(&mut self, spot: Spot, ty: Ty, index: usize, hint: Option<&Ty>) -> Expr {
        match self.payload_of(&ty, index).1.is_empty() {
            true => self.construct_variant(ty, index, Site { hint, ..Site::plain(spot, Vec::new()) }),
            false => self.function_value(spot, Meaning::Variant(ty, index), hint),
        }
    }

    /// `Variant(..)`
    pub(super) fn call_variant(&mut self, ty: Ty, index: usize, site: Site<'db, '_>) -> Expr {
        let (name, payload) = self.payload_of(&ty, index);
        if !payload.is_empty() {
            return self.construct_variant(ty, index, site);
        }
        let report = self.error(CONSTRUCTION, site.spot, format!("the variant `{name}` holds no value"));
        self.fail_call(site.spot, report.help("name it without `(..)`"), site.args)
    }

    fn construct_variant(&mut self, ty: Ty, index: usize, site: Site<'db, '_>) -> Expr {
        let Site { spot, args, hint, .. } = site;
        let (name, payload) = self.payload_of(&ty, index);
        self.generic_args(spot, &ty, hint);
        let Some(operands) = self.positional(spot, name, args, payload.len()..=payload.len()) else {
            return build::invalid(spot);
        };
        if matches!(ty, Ty::Option(_)) && index == 1 {
            return build::none(spot, ty);
        }
        let (args, slots) = (operands.into_iter().map(Argument::from).collect(), (0..payload.len()).collect());
        let payload = self.in_turn(args, slots, true, |this, arg, slot| this.check_operand(arg.value, &payload[slot]));
        build::expr(spot, ty, ExprKind::Variant { index: index as u32, payload })
    }
}
