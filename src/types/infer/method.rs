//! Calls through a value, a type or `super()`: finding the method that is meant.

use super::arguments::Argument;
use super::call::Site;
use super::iterate;
use super::reveal::Purpose;
use super::{Infer, Resolution, build};
use crate::db::Name;
use crate::hir::{self, FnId, Ident, ItemId, Spot};
use crate::types::codes::{INHERITANCE, NOT_A_VALUE, TRAIT_AS_TYPE};
use crate::types::header::{header, lineage};
use crate::types::tree::{Arg, Callee, Expr, ExprKind};
use crate::types::{AdtKind, Def, Derive, Field, Ty, adt, members, signature, traits};

impl<'db> Infer<'db> {
    pub(super) fn methods(&self, ty: &Ty, name: Name) -> Vec<Callee> {
        members::overloads(self.db, &self.bounds, self.table.shallow(ty), name)
    }

    /// `receiver.name(..)`, where the receiver has been looked at.
    pub(super) fn call_method(&mut self, receiver: Expr, name: Ident, site: Site<'db, '_>) -> Expr {
        let (spot, receiver) = (site.spot, self.reveal_receiver(receiver, name.name));
        let methods = self.methods(&receiver.ty, name.name);
        self.note_method(name, &methods);
        match (&receiver.ty, name.name.as_str()) {
            (Ty::Error | Ty::Never, _) => return self.abandon(spot, site.args),
            (Ty::Dict(..), view @ ("keys" | "values" | "items")) if site.args.is_empty() => {
                return iterate::dict_view(spot, receiver, view);
            }
            _ => {}
        }
        let Some(first) = methods.first() else { return self.call_without_method(receiver, name, site) };
        let signature = signature(self.db, first.def);
        if matches!(receiver.ty, Ty::Trait(_)) && (!signature.takes_self() || traits::needs_adopter(signature)) {
            let ty = self.show(&receiver.ty);
            let report = self
                .error(TRAIT_AS_TYPE, name.spot, format!("`{}` cannot be called on a value of type `{ty}`", name.name))
                .note("the method is static or mentions `Self`, so it needs to know the adopter")
                .help(format!("use a type parameter: `[T with {ty}]`"));
            return self.fail_call(spot, report, site.args);
        }
        if signature.takes_self() {
            return self.call_best(methods, Some(receiver), site);
        }
        let call = self.call_best(methods, None, site);
        after_evaluating(receiver, call)
    }

    fn note_method(&mut self, name: Ident, methods: &[Callee]) {
        if let Some(first) = methods.first() {
            self.note(name.spot, Resolution::Method(first.def.function));
        }
    }

    fn call_without_method(&mut self, receiver: Expr, name: Ident, site: Site<'db, '_>) -> Expr {
        let spot = site.spot;
        if self.has_field(&receiver.ty, name.name) && site.explicit.is_none() {
            let callee = self.field(name.spot, receiver, name);
            return self.call_value(callee, site);
        }
        if site.args.is_empty() {
            if let Some(value) = self.reflect(spot, &receiver.ty, name.name) {
                return after_evaluating(receiver, value);
            }
            match name.name.as_str() {
                "to_string" if !receiver.ty.is_foreign() => return self.display_form(spot, receiver),
                "collect" if iterate::is_iter_call(&receiver) || self.iterates_by_method(&receiver.ty) => {
                    let ty = match self.firm(site.hint) {
                        Some(ty @ (Ty::Set(_) | Ty::Dict(..))) => ty,
                        _ => Ty::list(self.table.fresh()),
                    };
                    return self.construct(ty, Site { args: vec![receiver.into()], ..site });
                }
                _ => {}
            }
        }
        if self.leaves_to_rust(&receiver.ty, name.name) {
            return self.rust_method(receiver, name, site);
        }
        self.discard(site.args);
        let names = self.method_names(&receiver.ty);
        self.unknown_member(spot, &receiver.ty, name, "method", names)
    }

    pub(super) fn method_names(&self, ty: &Ty) -> Vec<Name> {
        members::methods(self.db, &self.bounds, &self.table.resolve(ty))
            .iter()
            .map(|it| it.def.function.name())
            .collect()
    }

    /// `Type.name(..)`
    pub(super) fn call_static(&mut self, ty: Ty, name: Ident, mut site: Site<'db, '_>) -> Expr {
        let methods = self.methods(&ty, name.name);
        self.note_method(name, &methods);
        let Some(first) = methods.first() else { return self.static_without_method(ty, name, Some(site)) };
        let has_receiver =
            signature(self.db, first.def).takes_self() && site.args.first().is_some_and(|arg| arg.name.is_none());
        if has_receiver && (matches!(ty, Ty::Trait(_)) || self.is_ancestor_of_self(&ty)) {
            let receiver = self.infer_operand(site.args.remove(0).value, None);
            let receiver = self.look(receiver, Purpose::Untouched);
            return self.call_version(&ty, methods, receiver, name, site);
        }
        if matches!(ty, Ty::Trait(_)) {
            let message = format!("`{}` must be called on a type that adopts `{}`", name.name, self.show(&ty));
            return self.fail_call(
                site.spot,
                self.error(TRAIT_AS_TYPE, name.spot, message)
                    .help(format!("write `Adopter.{}(..)`, or use a bounded type parameter", name.name)),
                site.args,
            );
        }
        self.call_best(methods, None, site)
    }

    /// `Type.name` where that is no declared method. There is no site if it is not called.
    pub(super) fn static_without_method(&mut self, ty: Ty, name: Ident, site: Option<Site<'db, '_>>) -> Expr {
        let spot = site.as_ref().map_or(name.spot, |site| site.spot);
        let site = match (site, self.reflect(spot, &ty, name.name)) {
            (Some(site), _) if self.has_checked_new(&ty, name.name) => return self.construct_validated(ty, site),
            (Some(site), Some(value)) if site.args.is_empty() => return value,
            (site, _) => site,
        };
        let (variants, has_rust_derives) = match &ty {
            Ty::Adt(id, _) => (&adt(self.db, *id).variants[..], !adt(self.db, *id).rust_derives.is_empty()),
            _ => (&[][..], false),
        };
        if (variants.is_empty() || has_rust_derives) && self.leaves_to_rust(&ty, name.name) {
            return self.rust_static(ty, name, site);
        }
        site.into_iter().for_each(|site| self.discard(site.args));
        match variants {
            [] if self.has_field(&ty, name.name) => {
                let message = format!("`{}` is a field of each `{}`, not of the type", name.name, self.show(&ty));
                let help = "read it from a value; one that all values share is a `static` or a `const`";
                self.fail(spot, self.error(NOT_A_VALUE, name.spot, message).help(help))
            }
            [] => self.unknown_member(spot, &ty, name, "method", self.method_names(&ty)),
            _ => self.unknown_member(spot, &ty, name, "variant", variants.iter().map(|it| it.name).collect()),
        }
    }

    fn has_checked_new(&self, ty: &Ty, name: Name) -> bool {
        name == "new" && matches!(ty, Ty::Adt(id, _) if adt(self.db, *id).derives.contains(&Derive::Validate))
    }

    fn is_ancestor_of_self(&self, ty: &Ty) -> bool {
        let (Ty::Adt(id, _), Some(Ty::Adt(own, _))) = (ty, self.scope.self_ty()) else { return false };
        id != own && lineage(self.db, *own).iter().any(|(ancestor, _)| ancestor == id)
    }

    /// `Trait.name(value)` and `Parent.name(self)` call that very version, whatever overrides it.
    fn call_version(
        &mut self,
        named: &Ty,
        methods: Vec<Callee>,
        receiver: Expr,
        name: Ident,
        mut site: Site<'db, '_>,
    ) -> Expr {
        let (db, function) = (self.db, methods[0].def.function);
        // An overridden method is there only for the type's own methods.
        let owner = self.instance.owner;
        let has_it = |id: ItemId| {
            let shadowed = adt(db, id).shadowed.iter().filter(|_| owner == Some(id));
            adt(db, id).methods.iter().chain(shadowed).any(|it| it.function == function)
        };
        match (&receiver.ty, named) {
            (&Ty::Adt(id, _), _) if has_it(id) => self.call_as(id, function, receiver, name, site),
            (ty, Ty::Trait(wanted)) if *ty == Ty::Error || self.adopts(receiver.spot, ty, wanted) => {
                self.call_method(receiver, name, site)
            }
            _ => {
                site.args.insert(0, Argument::from(receiver));
                self.call_best(methods, None, site)
            }
        }
    }

    /// `super().name(..)`
    pub(super) fn call_inherited(&mut self, name: Ident, site: Site<'db, '_>) -> Expr {
        let (spot, declarer) = (site.spot, self.instance.body.item());
        let parent = self.instance.owner.and_then(|_| header(self.db, declarer).parent.clone());
        let (Some((parent, args)), Some(owner), Some(self_ty)) =
            (parent, self.instance.owner, self.scope.self_ty().cloned())
        else {
            if self.instance.owner.is_some() && header(self.db, declarer).incomplete {
                return self.abandon(spot, site.args);
            }
            let report = self
                .error(INHERITANCE, spot, "`super()` is only allowed in a method of a class that `extends` another")
                .help("give the class a parent, or call the method on `self`");
            return self.fail_call(spot, report, site.args);
        };
        let Some(Def { function, .. }) = adt(self.db, parent).method(&name.name) else {
            self.discard(site.args);
            let parent = Ty::Adt(parent, args);
            return self.unknown_member(spot, &parent, name, "method", self.method_names(&parent));
        };
        let receiver = match hir::function(self.db, function).receiver {
            Some((hir::Receiver::Plain | hir::Receiver::Mut, _)) => {
                let receiver = self.name(Ident { name: "self".into(), spot }, None);
                self.value_of(spot, receiver, None)
            }
            _ => build::expr(spot, self_ty, ExprKind::Invalid),
        };
        self.call_as(owner, function, receiver, name, site)
    }

    /// Calls the copy of a method that `owner` has. A static one takes only the receiver's type.
    fn call_as(&mut self, owner: ItemId, function: FnId, receiver: Expr, name: Ident, site: Site<'db, '_>) -> Expr {
        let Ty::Adt(_, args) = &receiver.ty else { return self.abandon(site.spot, site.args) };
        let def = Def { function, owner: Some(owner) };
        self.note(name.spot, Resolution::Method(function));
        let callee = members::callee(self.db, def, &receiver.ty, args);
        self.call_def(callee, signature(self.db, def).takes_self().then_some(receiver), site)
    }

    /// The value of `__class_name__()` or `__fields__()`.
    fn reflect(&self, spot: Spot, ty: &Ty, name: Name) -> Option<Expr> {
        let (class, fields) = match ty {
            _ if name != "__class_name__" && name != "__fields__" => return None,
            Ty::Adt(id, _) if matches!(adt(self.db, *id).kind, AdtKind::Model | AdtKind::Class) => {
                (id.name, &adt(self.db, *id).fields[..])
            }
            // Each adopter's copy of a default method has the real answer.
            Ty::Param(name) if *ty == Ty::abstract_self() => (*name, &[][..]),
            _ => return None,
        };
        if name == "__class_name__" {
            return Some(build::text(spot, class.as_str()));
        }
        let info = hir::std_item(self.db, "reflection", "FieldInfo")?;
        let infos = fields.iter().map(|field| self.field_info(spot, info, field)).collect();
        Some(build::expr(spot, Ty::list(Ty::Adt(info, [].into())), ExprKind::List(infos)))
    }

    fn field_info(&self, spot: Spot, info: ItemId, field: &Field) -> Expr {
        let values = (0..).zip(&adt(self.db, info).fields).map(|(index, slot)| {
            let optional = |text: &Option<String>| match text {
                Some(text) => build::some(build::text(spot, text)),
                None => build::none(spot, slot.ty.clone()),
            };
            let value = match slot.name.as_str() {
                "name" => build::text(spot, field.name.as_str()),
                "alias" => optional(&field.alias),
                "description" => optional(&field.description),
                "wire_name" => build::text(spot, field.alias.as_deref().unwrap_or(&field.name)),
                "type_name" => build::text(spot, field.ty.to_string()),
                "has_default" => build::boolean(spot, field.default.is_some()),
                _ => build::expr(spot, slot.ty.clone(), ExprKind::Dict(Vec::new())),
            };
            Arg { index, value }
        });
        build::expr(spot, Ty::Adt(info, [].into()), ExprKind::Record(values.collect()))
    }
}

/// A result that owes nothing to the receiver but its type. The receiver is still evaluated, if that can have an effect.
pub fn after_evaluating(receiver: Expr, result: Expr) -> Expr {
    let is_inert = matches!(receiver.kind, ExprKind::Local(_) | ExprKind::Const(_) | ExprKind::Static(_));
    if is_inert { result } else { build::after(vec![build::stmt(receiver)], result) }
}
