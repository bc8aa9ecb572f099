//! Values that cross to Rust code and back: arguments, callbacks and results.

use super::Lower;
use super::rust::guessed;
use crate::emit::foreign::{self, Converted, Mode, Role};
use crate::emit::ir::{Block, Capture, HOLE, Kind, Node, Op, Operand, Pass, Prec, Shape, Storage};
use crate::emit::rust_type;
use crate::hir::{Literal, RustPath, Spot};
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind, RustExpr, RustName};

impl Lower<'_> {
    /// A value for Rust code. Each part of a `Some(..)` or a tuple is a site of its own.
    pub(super) fn rust_argument(&mut self, arg: &Expr, role: Role) -> Operand {
        let mut parts = |text: String, parts: &[Expr]| {
            let operands = parts.iter().map(|part| self.rust_argument(part, Role::Argument)).collect();
            Op::new(text, operands).at(arg.spot, Ty::Error)
        };
        let node = match (&arg.kind, &arg.ty) {
            (ExprKind::Variant { payload, .. }, Ty::Option(_)) => parts(format!("Some({HOLE})"), payload),
            (ExprKind::Variant { index, payload }, Ty::Result(..)) => {
                parts(format!("{}({HOLE})", ["Ok", "Err"][*index as usize]), payload)
            }
            (ExprKind::Tuple(items), ty) if !foreign::is_numbers(ty) => {
                let tuple = parts(rust_type::tuple(vec![HOLE.into(); items.len()]), items);
                return tuple.pass(Pass::Rust(Role::Operand));
            }
            (ExprKind::Literal(Literal::None), ty) => {
                let (text, other) = if *ty == Ty::Unit { ("()", "None") } else { ("None", "()") };
                let site =
                    self.guesses.site(arg.spot, Role::Nothing, vec![Mode::Plain, Mode::Bare, Mode::Text, Mode::Borrow]);
                let text = match site.mode {
                    Mode::Bare => other,
                    Mode::Text => "None::<&str>",
                    Mode::Borrow => "&None",
                    _ => text,
                };
                guessed(Op::new(text, Vec::new()), site).at(arg.spot, Ty::Error)
            }
            (ExprKind::Rust(rust), _) if matches!(**rust, RustExpr::Range { .. }) => self.expr(arg),
            (ExprKind::Closure { params, body }, _) => {
                let site = self.guesses.site(arg.spot, Role::Closure, vec![Mode::Borrow, Mode::Clone, Mode::Move]);
                let capture = match site.mode {
                    Mode::Borrow => Capture::Borrow,
                    Mode::Clone => Capture::Copy,
                    _ => Capture::Move,
                };
                let mut closure = self.closure(arg, params, body, Storage::Owned, capture);
                self.for_rust_to_call(&mut closure, arg.spot);
                guessed(Op::new(HOLE, vec![closure.pass(Pass::Own)]), site).shape(Shape::Lazy).at(arg.spot, Ty::Error)
            }
            // A function value is lent as a plain closure.
            (_, Ty::Fn(params, _)) => {
                let names: Vec<String> = (0..params.len()).map(|index| format!("x{index}")).collect();
                let args: Vec<String> = names.iter().map(|name| format!("&{name}.to_owned()")).collect();
                let text = format!("{{ let f = {HOLE}; move |{}| f.call({}) }}", names.join(", "), args.join(", "));
                Op::new(text, vec![self.expr(arg).pass(Pass::Own)]).at(arg.spot, Ty::Error)
            }
            _ => return self.plain_range(arg).unwrap_or_else(|| self.for_rust(arg, role)),
        };
        node.pass(Pass::Own)
    }

    /// Makes sites of a closure's parameters and result.
    fn for_rust_to_call(&mut self, node: &mut Node, spot: Spot) {
        let Kind::Closure(closure) = &mut node.kind else { return };
        closure.typed = false;
        for (index, id) in closure.params.iter().flatten().enumerate() {
            let local = &mut self.locals[id.0 as usize];
            let modes = match local.ty {
                Ty::Opaque => vec![Mode::Omit, Mode::Asked, Mode::Told],
                _ if local.ty.any(&Ty::is_foreign) => vec![Mode::Move, Mode::Borrow, Mode::BorrowMut],
                _ => vec![Mode::Omit, Mode::Move, Mode::Borrow],
            };
            let site = self.guesses.site(spot, Role::ClosureParameter(index as u8), modes);
            if site.mode == Mode::Asked {
                let question = foreign::signature::question(self.guesses.answers().parameters.values());
                closure.body = Block::of_value(Op::new(question, Vec::new()).at(spot, Ty::Error));
            }
            local.site = Some(site);
        }
        if let Some(value) = closure.body.value.as_deref_mut().filter(|it| it.ty.is_scalar() || it.ty == Ty::Str) {
            let (spot, ty) = (value.spot, value.ty.clone());
            *value = Op::new(HOLE, vec![value.take().pass(Pass::Rust(Role::Returned))]).at(spot, ty);
        }
    }

    /// A Rust value as the Incan type that `expr` has. First rustc is asked what type it has now.
    pub(super) fn convert_foreign(&mut self, expr: &Expr, operand: &Expr) -> Node {
        let (spot, ty) = (operand.spot, expr.ty.clone());
        // A collection that is filled and then returned takes its type arguments from there, not from what goes in.
        if let (ExprKind::Local(id), Ty::Rust(path, args)) = (&operand.kind, &ty)
            && self.makers.get(id) == Some(path)
            && !args.is_empty()
        {
            self.locals[id.0 as usize].ty = ty.clone();
        }
        let node = match &operand.kind {
            // What `collect` should make depends on where its result goes.
            ExprKind::Rust(rust) if matches!(**rust, RustExpr::Method { .. }) => self.rust(
                &Expr {
                    spot: operand.spot,
                    ty: if ty.is_scalar() { Ty::Opaque } else { ty.clone() },
                    kind: ExprKind::Invalid,
                },
                rust,
                false,
            ),
            _ => self.expr(operand),
        };
        let Some(found) = self.guesses.answers().types.get(&spot.0) else {
            let site = self.guesses.site(spot, Role::Probe, vec![Mode::Plain]);
            let probe = Op::new(format!("*rt::foreign::probe(&{HOLE})"), vec![node.pass(Pass::Compare)]);
            return guessed(probe.prec(Prec::Prefix), site).at(spot, ty);
        };
        let is_place = matches!(node.kind, Kind::Local { .. } | Kind::Part { .. }) || node.has_shape(Shape::Place);
        let modes = vec![Mode::Plain, Mode::Borrow, Mode::Into, Mode::DerefClone, Mode::Gather];
        let site = self.guesses.site(spot, Role::Conversion, modes);
        let op = match foreign::convert(self.scope, found, &ty, is_place, site.mode) {
            Converted::Same if ty == Ty::Opaque && found.name == "&" && !is_place => {
                let site = self.guesses.site(spot, Role::Reference, vec![Mode::Plain, Mode::DerefClone]);
                let text = if site.mode == Mode::Plain { HOLE.into() } else { format!("(*{HOLE}).to_owned()") };
                return guessed(Op::new(text, vec![node.pass(Pass::Own)]), site).at(spot, ty);
            }
            Converted::Same if ty == Ty::Opaque || is_place => return Node { ty, ..node },
            Converted::Same => {
                Op::new(format!("rt::same::<{}>({HOLE})", self.scope.ty(&ty)), vec![node.pass(Pass::Own)])
            }
            Converted::Place(text) => Op::new(text, vec![node.pass(Pass::Read)]).shape(Shape::Place).prec(Prec::Prefix),
            Converted::Value(text) => {
                let operand = node.pass(if is_place { Pass::Exact } else { Pass::Own });
                Op::new(text, vec![Operand { prec: Some(Prec::Postfix), ..operand }]).prec(Prec::Prefix)
            }
        };
        guessed(op, site).at(spot, ty)
    }
}

/// The Rust type whose function gives the value.
pub fn maker(value: &Expr) -> Option<&RustPath> {
    match &value.kind {
        ExprKind::Convert { operand, .. } if value.ty == Ty::Opaque => maker(operand),
        ExprKind::Rust(rust) => match &**rust {
            RustExpr::Call { callee: RustName { head: Ty::Rust(path, _), .. }, .. } => Some(path),
            _ => None,
        },
        _ => None,
    }
}
