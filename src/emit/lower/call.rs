//! Calls of the user's functions and of the standard library's templates, and functions as values.

use super::{Lower, closure, holes};
use crate::emit::foreign::{Mode, Role};
use crate::emit::ir::{
    Block, Capture, Effect, HOLE, Kind, Local, LocalId, Node, Op, Operand, Pass, Prec, Shape, Step, Storage,
};
use crate::emit::repr::{self, Passing};
use crate::emit::{aliasing, names};
use crate::hir;
use crate::types::tree::{Arg, Callee, Conversion, ErrorConversion, Expr, ExprKind, SourceKind};
use crate::types::{self, TraitRef, Ty};

impl Lower<'_> {
    /// `expr` is the call or, if `awaited`, the `await` around it.
    pub(super) fn call(&mut self, expr: &Expr, callee: &Callee, args: &[Arg], awaited: bool) -> Node {
        let template = hir::template(self.db, callee.def.function);
        if template.is_some()
            && let Some(node) = self.intrinsic(expr, callee, args)
        {
            return node;
        }
        let mut op = match template {
            Some(template) => self.template(template, callee, args),
            None => self.user_call(callee, args, awaited),
        };
        let locks_cell = op.operands.iter().any(Operand::changes_cell);
        if locks_cell && (awaited || self.may_reenter(callee, args, template.is_some(), &op)) {
            op.effect = Effect::Reenters;
        }
        if !types::signature(self.db, callee.def).is_async {
            // Rust would keep a guard that no variable holds until the end of the whole statement, and the lock with it.
            let mut stmts = Vec::new();
            if let Some(Operand { node, pass: Pass::Borrow, .. }) = op.operands.first_mut()
                && node.access().is_none()
                && types::is_moved(self.db, &node.ty)
            {
                *node = self.bind(node.take(), &mut stmts);
            }
            return op.at(expr.spot, expr.ty.clone()).after(stmts);
        }
        op.text += ".await";
        (op.shape, op.effect) = (Shape::Await, op.effect.max(Effect::Any));
        if awaited {
            return op.at(expr.spot, expr.ty.clone());
        }
        // A future that is kept for later owns its arguments.
        let mut stmts = Vec::new();
        for operand in op.operands.iter_mut().filter(|it| !it.node.has_shape(Shape::Text)) {
            operand.node = self.bind(operand.node.take(), &mut stmts);
        }
        op.effect = Effect::Any;
        let output = expr.ty.parts().next().cloned().unwrap_or(Ty::Error);
        let future = closure(expr.spot, None, Block::of_value(op.at(expr.spot, output)), Capture::Once);
        let op = Op::new(format!("rt::Future::new({HOLE})"), vec![future.pass(Pass::Own)]);
        op.at(expr.spot, expr.ty.clone()).after(stmts)
    }

    /// The few builtins for which there is something better than their template.
    fn intrinsic(&mut self, expr: &Expr, callee: &Callee, args: &[Arg]) -> Option<Node> {
        if let Some(lookup) =
            self.lookup(expr.spot, &expr.ty, callee, args).or_else(|| self.or_default(expr, callee, args))
        {
            return Some(lookup);
        }
        let [Arg { value, .. }] = args else { return None };
        match (callee.def.function.name().as_str(), &value.kind) {
            ("unwrap", _) if !value.ty.any(&Ty::is_foreign) => {
                let kind = Kind::Part { base: Box::new(self.expr(value)), step: Step::Unwrap };
                Some(Node { spot: expr.spot, ty: expr.ty.clone(), kind })
            }
            (name, ExprKind::Each(source)) if let SourceKind::Clauses { clauses, element } = &source.kind => match name
            {
                "any" | "all" => Some(self.any_is(name == "any", expr.spot, clauses, element)),
                "_first" => Some(self.first(expr, clauses, element)),
                _ => None,
            },
            _ => None,
        }
    }

    fn template(&mut self, template: &str, callee: &Callee, args: &[Arg]) -> Op {
        let signature = types::signature(self.db, callee.def);
        let mut text = String::new();
        let mut slots = Vec::new();
        let mut passes = vec![Pass::Own; args.len()];
        let mut rest = template;
        while let Some(start) = rest.find(['{', '}']) {
            text += &rest[..start];
            if rest[start..].starts_with("{{") || rest[start..].starts_with("}}") {
                text += &rest[start..=start];
                rest = &rest[start + 2..];
                continue;
            }
            let name;
            (name, rest) = rest[start + 1..].split_once('}').expect("a template closes its braces");
            let (sigil, name) = name.split_at(name.rfind(['&', '?', ' ']).map_or(0, |at| at + 1));
            let pass = match sigil {
                "&mut " => Pass::Mut,
                "&" => Pass::Borrow,
                "?" if self.is_kept_elsewhere(&args[0].value) => Pass::Optional,
                _ => Pass::Own,
            };
            if let Some(slot) = args.iter().position(|arg| signature.params[arg.index as usize].name == name) {
                text.push(HOLE);
                slots.push(slot);
                passes[slot] = pass;
                continue;
            }
            let ty = match signature.all_params.iter().position(|param| *param == name) {
                Some(index) if name != "Self" => &callee.type_args[index],
                _ => callee.self_ty.as_ref().expect("a template names only its parameters and `Self`"),
            };
            text += &self.scope.ty(ty);
        }
        text += rest;

        let outlives_call = hir::std_module_name(self.db, callee.def.function.item.module.file)
            .is_some_and(|module| module.starts_with("async"));
        let is_opaque = callee.type_args.iter().any(|ty| ty.any(&Ty::is_foreign));
        let lower = |(Arg { index, value }, pass): (&Arg, Pass)| {
            let declared = &signature.params[*index as usize].ty;
            let is_generic = declared.any(&|ty| matches!(ty, Ty::Param(_)));
            let is_stored = *index > 0 && signature.receiver == Some(hir::Receiver::Mut) && !is_opaque;
            match (&value.kind, declared) {
                (ExprKind::Each(source), _) => self.iterator(source, pass == Pass::Borrow).pass(Pass::Own),
                (_, Ty::Fn(..)) => self.callback(value, pass != Pass::Own, outlives_call).pass(Pass::Own),
                _ if pass == Pass::Mut => self.place(value).pass(pass),
                _ => self.expr_in(value, pass == Pass::Own && *index > 0 && (is_stored || !is_generic)).pass(pass),
            }
        };
        let op = Op::new(text, args.iter().zip(passes).map(lower).collect()).slots(slots);

        match (callee.self_ty.as_ref(), callee.def.function.name().as_str()) {
            _ if template.starts_with('*') => op.shape(Shape::Place).prec(Prec::Prefix),
            (Some(Ty::Str), "len" | "__len__") => op.shape(Shape::Counts("length")),
            (Some(Ty::Str), "find") if op.slots.is_sorted() => op.shape(Shape::Counts("find")),
            (Some(Ty::Str), "__getslice__") => op.shape(Shape::Counts("slice")),
            // Files, locks and channels change behind a shared reference.
            (Some(Ty::Adt(..)) | None, _) if outlives_call || template.contains("files::") => op.effect(Effect::Any),
            _ => op,
        }
    }

    fn user_call(&mut self, callee: &Callee, args: &[Arg], awaited: bool) -> Op {
        let (def, db) = (callee.def, self.db);
        let signature = types::signature(db, def);
        let known = !callee.type_args.iter().any(|ty| ty.any(&Ty::is_foreign));
        let mut operands: Vec<Operand> = args.iter().map(|arg| self.argument(callee, arg, known)).collect();
        // A future that is kept for later gets copies.
        let lenses =
            if awaited || !signature.is_async { self.pass_lenses(callee, args, &mut operands) } else { Vec::new() };
        let version = |name: String| aliasing::with_lenses(name, &lenses);
        let mut slots: Vec<usize> = (0..args.len()).collect();
        slots.sort_by_key(|&slot| args[slot].index);

        let (owner_args, own_args) = callee.type_args.split_at(signature.inherited);
        let (Some(owner), Some(self_ty)) = (def.owner, &callee.self_ty) else {
            let text = format!(
                "{}{}({})",
                version(self.scope.item(def.function.item)),
                self.scope.turbofish(own_args),
                holes(args.len())
            );
            return Op::new(text, operands).slots(slots).effect(Effect::Any);
        };
        let method = version(names::method(db, def)) + &self.scope.turbofish(own_args);
        let text = match (types::is_trait(db, owner), repr::has_self(db, def) && !lenses.contains(&0)) {
            (false, true) => format!("{HOLE}.{method}({})", holes(args.len() - 1)),
            (false, false) => format!("{}::{method}({})", self.scope.head(self_ty, false), holes(args.len())),
            (true, has_self) => {
                let count = types::trait_def(db, owner).params.len();
                let of = TraitRef { id: owner, args: owner_args[owner_args.len() - count..].into() };
                let name = self.scope.trait_ref(&of);
                let gives_self = signature.ret == Ty::Param("Self".into());
                if has_self && gives_self && operands[slots[0]].pass == Pass::Borrow {
                    // The result is of the receiver's own type, which must therefore be the box and not its contents.
                    operands[slots[0]].pass = Pass::Exact;
                }
                match self_ty {
                    Ty::Trait(_) if has_self => format!("<_ as {name}>::{method}({})", holes(args.len())),
                    _ => format!("<{} as {name}>::{method}({})", self.scope.ty(self_ty), holes(args.len())),
                }
            }
        };
        Op::new(text, operands).slots(slots).effect(Effect::Any)
    }

    fn argument(&mut self, callee: &Callee, Arg { index, value }: &Arg, known: bool) -> Operand {
        let declared = &types::signature(self.db, callee.def).params[*index as usize].ty;
        let passing = repr::passing(self.db, callee.def, *index as usize);
        let is_receiver = *index == 0 && repr::has_self(self.db, callee.def);
        // A parameter of trait type refers to the caller's own value, whatever its type.
        let (value, is_adopter) = match (&value.kind, declared) {
            (ExprKind::Convert { how: Conversion::ToTrait, operand }, Ty::Trait(_)) => (&**operand, true),
            _ => (value, false),
        };
        match passing {
            Passing::Own => self.expr_in(value, known && !is_receiver).pass(Pass::Own),
            // A `mut` parameter that turns out to be a number is a copy all the same.
            Passing::Mut if value.ty.is_scalar() && !is_receiver => {
                let copy = Op::new(format!("{{ {HOLE} }}"), vec![self.expr(value).pass(Pass::Own)]);
                copy.at(value.spot, value.ty.clone()).pass(Pass::Mut)
            }
            Passing::Mut => match (declared, &value.ty) {
                (Ty::Trait(to), Ty::Trait(_)) if is_adopter && self.scope.is_dynamic(to) => {
                    let text = format!("*{HOLE}.{}()", names::object_method(self.db, "as_mut", to.id));
                    let upcast = Op::new(text, vec![self.place(value).pass(Pass::Mut)]).shape(Shape::Place);
                    upcast.prec(Prec::Prefix).at(value.spot, Ty::Error).pass(Pass::Mut)
                }
                _ => self.place(value).pass(Pass::Mut),
            },
            Passing::Borrow => {
                let takes_view = match declared {
                    Ty::Trait(it) => !is_adopter && self.scope.is_dynamic(it),
                    _ => *declared == Ty::Str || is_receiver && value.ty != Ty::Str,
                };
                let known = known && !is_receiver && !is_adopter;
                self.expr_in(value, known).pass(if takes_view { Pass::Borrow } else { Pass::Exact })
            }
        }
    }

    /// A closure that is kept as a value.
    pub(super) fn function_value(&mut self, expr: &Expr, params: &[LocalId], body: &Expr) -> Node {
        self.with_present_values(body, |this| {
            let closure = this.closure(expr, params, body, Storage::Ref, Capture::Copy);
            let text = format!("{}::new({HOLE})", this.scope.head(&expr.ty, true));
            Op::new(text, vec![closure.pass(Pass::Own)]).at(expr.spot, expr.ty.clone())
        })
    }

    /// A function as a Rust closure, for a builtin to call.
    fn callback(&mut self, expr: &Expr, by_reference: bool, outlives_call: bool) -> Node {
        let storage = if by_reference { Storage::Ref } else { Storage::Owned };
        if let ExprKind::Closure { params, body } = &expr.kind {
            return self.closure(
                expr,
                params,
                body,
                storage,
                if outlives_call { Capture::Once } else { Capture::Borrow },
            );
        }
        let (declare, lend) = if by_reference { ("&", "") } else { ("", "&") };
        let count = expr.ty.parts().count().saturating_sub(1);
        let params =
            expr.ty.parts().take(count).enumerate().map(|(n, ty)| format!("x{n}: {declare}{}", self.scope.ty(ty)));
        let params = params.collect::<Vec<_>>().join(", ");
        let args = (0..count).map(|n| format!("{lend}x{n}")).collect::<Vec<_>>().join(", ");
        let text = format!("{{ let f = {HOLE}; move |{params}| f.call({args}) }}");
        Op::new(text, vec![self.expr(expr).pass(Pass::Own)]).effect(Effect::Any).at(expr.spot, Ty::Error)
    }

    pub(super) fn closure(
        &mut self,
        expr: &Expr,
        params: &[LocalId],
        body: &Expr,
        storage: Storage,
        capture: Capture,
    ) -> Node {
        for id in params {
            self.locals[id.0 as usize].storage = storage;
        }
        let outer = std::mem::replace(&mut self.ret, body.ty.clone());
        let typed = matches!(expr.ty.parts().last(), Some(ret) if *ret == body.ty || body.ty == Ty::Never);
        let mut value = self.expr(body);
        self.ret = outer;
        if let Some(ret) = expr.ty.parts().last().filter(|_| typed) {
            value.ty = ret.clone();
        }
        let mut node = closure(expr.spot, Some(params.to_vec()), Block::of_value(value), capture);
        if let Kind::Closure(closure) = &mut node.kind {
            closure.typed = body.ty == Ty::Never;
        }
        node
    }

    /// `operand?`
    pub(super) fn propagate(&mut self, operand: &Expr, error: &ErrorConversion) -> Op {
        let (mut operands, mut site) = (vec![self.expr(operand).pass(Pass::Own)], None);
        let text = match error {
            ErrorConversion::From(callee) => {
                let (spot, ty) = (operand.spot, operand.ty.parts().last().cloned().unwrap_or(Ty::Opaque));
                let id = Local::fresh(&mut self.locals, "error", ty.clone());
                let arg = Arg { index: 0, value: Expr { spot, ty, kind: ExprKind::Local(id) } };
                let converted = self.user_call(callee, &[arg], false).at(spot, Ty::Error);
                operands
                    .push(closure(spot, Some(vec![id]), Block::of_value(converted), Capture::Borrow).pass(Pass::Own));
                format!("{HOLE}.map_err({HOLE})?")
            }
            ErrorConversion::Rust if matches!(&self.ret, Ty::Result(_, error) if **error == Ty::Str) => {
                format!("{HOLE}.map_err(|error| error.to_string())?")
            }
            ErrorConversion::Rust if matches!(&operand.ty, Ty::Result(_, error) if !error.is_foreign()) => {
                let site = site.insert(self.guesses.site(operand.spot, Role::Error, vec![Mode::Plain, Mode::AsError]));
                format!("{HOLE}{}?", if site.mode == Mode::Plain { "" } else { ".map_err(rt::foreign::Message::of)" })
            }
            ErrorConversion::Rust | ErrorConversion::Same => format!("{HOLE}?"),
        };
        Op { site, ..Op::new(text, operands) }.shape(Shape::Lazy).effect(Effect::Any)
    }
}
