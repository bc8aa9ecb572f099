//! Literals, places, constructors and operators.

use super::{Lower, holes};
use crate::emit::foreign::Role;
use crate::emit::ir::{Arm, Effect, Finder, HOLE, Kind, Node, Op, Operand, Pass, Prec, Shape, Step};
use crate::emit::repr::Holder;
use crate::emit::{names, repr, rust_type};
use crate::hir::{self, BinaryOp, BodyId, CompareOp, Literal, Spot, UnaryOp};
use crate::types::tree::{Arg, Conversion, Expr, ExprKind};
use crate::types::{self, AdtKind, Instance, IntTy, Ty};

impl Lower<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Node {
        self.expr_in(expr, false)
    }

    /// `known` says whether Rust knows the type from the context, so that a literal need not spell it out.
    pub(super) fn expr_in(&mut self, expr: &Expr, known: bool) -> Node {
        let Expr { spot, ty, .. } = expr;
        let known = known && !ty.any(&|it| *it == Ty::Opaque);
        let kind = match &expr.kind {
            ExprKind::Invalid => Kind::Op(Op::new("unreachable!()", Vec::new())),
            ExprKind::Literal(literal) => Kind::Op(self.literal(literal, ty, known)),
            ExprKind::FString(parts) => Kind::Op(self.f_string(parts)),
            ExprKind::Local(id) => match self.stand_ins.get(id) {
                Some(place) => place.kind.clone(),
                None => Kind::Local { id: *id, next: None },
            },
            ExprKind::Const(id) => {
                let path = self.scope.item(*id);
                Kind::Op(match types::const_value(self.db, *id) {
                    Some(literal) if hir::is_std(self.db, id.module.file) => self.literal(literal, ty, known),
                    Some(Literal::Str(_)) => Op::new(path, Vec::new()).shape(Shape::Text),
                    Some(_) => Op::new(path, Vec::new()).shape(Shape::Constant),
                    None => Op::new(format!("*{path}"), Vec::new()).shape(Shape::Place).prec(Prec::Prefix),
                })
            }
            ExprKind::Static(id) => {
                Kind::Cell(Box::new(Op::new(self.scope.item(*id), Vec::new()).at(*spot, Ty::Error)))
            }
            ExprKind::Field { base, .. } | ExprKind::Index { base, .. } => {
                let base = self.expr(base);
                return self.part(expr, base);
            }
            ExprKind::Default { body, type_args } => return self.default(expr, *body, type_args),

            ExprKind::Tuple(items) => {
                let text = rust_type::tuple(vec![HOLE.to_string(); items.len()]);
                let operands = items.iter().map(|item| self.expr_in(item, known).pass(Pass::Own)).collect();
                Kind::Op(Op::new(text, operands).shape(Shape::Tuple))
            }
            ExprKind::List(items) if items.is_empty() => Kind::Op(self.empty(ty, known)),
            ExprKind::Set(items) if items.is_empty() => Kind::Op(self.empty(ty, known)),
            ExprKind::Dict(pairs) if pairs.is_empty() => Kind::Op(self.empty(ty, known)),
            ExprKind::List(items) => {
                Kind::Op(Op::new(format!("vec![{}]", holes(items.len())), self.elements(items, known)))
            }
            ExprKind::Set(items) => {
                let make = if self.is_const { "rt::frozen::set" } else { "HashSet::from" };
                Kind::Op(Op::new(format!("{make}([{}])", holes(items.len())), self.elements(items, false)))
            }
            ExprKind::Dict(pairs) => {
                let make = if self.is_const { "rt::frozen::dict" } else { "HashMap::from" };
                let text = format!("{make}([{}])", vec![format!("({HOLE}, {HOLE})"); pairs.len()].join(", "));
                let parts = pairs.iter().flat_map(|(key, value)| [key, value]);
                Kind::Op(Op::new(text, parts.map(|part| self.expr(part).pass(Pass::Own)).collect()))
            }
            ExprKind::Record(fields) => {
                let known = known || ty.parts().next().is_none();
                let fields = fields.iter().map(|Arg { index, value }| (*index as usize, self.expr_in(value, known)));
                let fields = fields.collect();
                Kind::Op(self.record(ty, fields, known))
            }
            ExprKind::Variant { index, payload } => Kind::Op(self.variant(ty, *index as usize, payload, known)),
            ExprKind::Collect(source) => return self.collect(expr, source),
            ExprKind::Each(source) => return self.iterator(source, false),

            ExprKind::Call { callee, args } => return self.call(expr, callee, args, false),
            ExprKind::CallValue { callee, args } => {
                let callee = self.expr(callee).pass(Pass::Read);
                let operands =
                    [callee].into_iter().chain(args.iter().map(|arg| self.expr_in(arg, true).pass(Pass::Exact)));
                Kind::Op(Op::new(format!("{HOLE}.call({})", holes(args.len())), operands.collect()).effect(Effect::Any))
            }
            ExprKind::Closure { params, body } => return self.function_value(expr, params, body),
            ExprKind::Print { values, sep, end } => Kind::Op(self.print(values, sep.as_deref(), end.as_deref())),

            ExprKind::Unary { op, operand } => {
                let text = match (op, ty) {
                    (UnaryOp::Neg, Ty::Int(int)) if int.name().starts_with('u') => {
                        format!("{}::wrapping_neg({HOLE})", int.name())
                    }
                    (UnaryOp::Neg, _) => format!("-{HOLE}"),
                    (UnaryOp::Not | UnaryOp::Invert, _) => format!("!{HOLE}"),
                };
                Kind::Op(Op::new(text, vec![self.expr(operand).pass(Pass::Own)]).prec(Prec::Prefix))
            }
            ExprKind::Binary { op, lhs, rhs } => {
                let (lhs, rhs) = self.operand_pair(lhs, rhs, native_operator(*op).is_some());
                Kind::Op(self.binary(*op, ty, lhs, rhs))
            }
            ExprKind::Compare { op, lhs, rhs } => Kind::Op(self.compare(*op, lhs, rhs)),
            ExprKind::Convert { how, operand } => return self.convert(expr, *how, operand),
            ExprKind::Try { operand, error } => Kind::Op(self.propagate(operand, error)),
            ExprKind::Await(future) => match &future.kind {
                ExprKind::Call { callee, args } if types::signature(self.db, callee.def).is_async => {
                    return self.call(expr, callee, args, true);
                }
                _ => {
                    let awaited = Op::new(format!("{HOLE}.await"), vec![self.expr(future).pass(Pass::Own)]);
                    Kind::Op(awaited.shape(Shape::Await).effect(Effect::Any))
                }
            },

            ExprKind::Block(block) => Kind::Block(self.block(block, known)),
            ExprKind::If { branches, otherwise } => Kind::If {
                branches: branches.iter().map(|(test, block)| (self.expr(test), self.block(block, known))).collect(),
                otherwise: otherwise.as_ref().map(|block| self.block(block, known)),
            },
            ExprKind::Match { subject, arms } => {
                let subject = Box::new(self.expr(subject));
                let lower_arm = |arm: &types::tree::Arm| Arm {
                    pattern: self.pattern(&arm.pattern),
                    guard: arm.guard.as_ref().map(|guard| self.expr(guard)),
                    body: self.block(&arm.body, known),
                    lend: false,
                };
                Kind::Match { subject, arms: arms.iter().map(lower_arm).collect() }
            }
            ExprKind::Loop(body) => Kind::Loop { condition: None, body: self.block(body, false) },
            ExprKind::Rust(rust) => return self.rust(expr, rust, false),
        };
        Node { spot: *spot, ty: ty.clone(), kind }
    }

    /// An expression that is a statement.
    pub(super) fn discarded(&mut self, expr: &Expr) -> Node {
        match &expr.kind {
            ExprKind::Rust(rust) => self.rust(expr, rust, true),
            _ => self.expr(expr),
        }
    }

    /// Something to be changed in place. What is not a place is copied first, and the change is lost with the copy.
    pub(super) fn place(&mut self, expr: &Expr) -> Node {
        if let ExprKind::Field { base, .. } | ExprKind::Index { base, .. } = &expr.kind
            && base.ty != Ty::Str
        {
            let base = self.place(base);
            return self.part(expr, base);
        }
        let node = self.expr(expr);
        let is_rusts = matches!(expr.kind, ExprKind::Convert { how: Conversion::FromRust, .. });
        let is_variable = is_rusts || matches!(expr.kind, ExprKind::Local(_) | ExprKind::Static(_));
        let is_read_only = |op: &Op| op.operands.first().is_none_or(|it| it.pass == Pass::Optional);
        let is_place = matches!(&node.kind, Kind::Op(op) if op.shape == Shape::Place && !is_read_only(op));
        if is_variable || is_place || node.ty.is_foreign() {
            return node;
        }
        Op::new(format!("({HOLE})"), vec![node.pass(Pass::Own)]).at(expr.spot, expr.ty.clone())
    }

    /// The field or element that `expr` names, of `base`.
    fn part(&mut self, expr: &Expr, base: Node) -> Node {
        let step = match &expr.kind {
            ExprKind::Field { index, .. } => self.field(&base.ty, *index as usize),
            ExprKind::Index { index, .. } => {
                let index = Box::new(self.expr_in(index, !matches!(base.ty, Ty::Dict(..))));
                if base.ty == Ty::Str { Step::Char { index, finder: Finder::Counting } } else { Step::Element(index) }
            }
            _ => unreachable!("only fields and elements are parts"),
        };
        if base.ty == Ty::Bytes {
            let byte =
                Node { spot: expr.spot, ty: Ty::Int(IntTy::U8), kind: Kind::Part { base: Box::new(base), step } };
            return Op::new(format!("i64::from({HOLE})"), vec![byte.pass(Pass::Own)]).at(expr.spot, expr.ty.clone());
        }
        Node { spot: expr.spot, ty: expr.ty.clone(), kind: Kind::Part { base: Box::new(base), step } }
    }

    pub(super) fn field(&self, owner: &Ty, index: usize) -> Step {
        let Ty::Adt(id, _) = owner else { return Step::Field { name: index.to_string(), holder: Holder::None } };
        let field = &types::adt(self.db, *id).fields[index];
        Step::Field { name: names::member(&field.name), holder: Holder::of(self.db, *id, field) }
    }

    fn literal(&self, literal: &Literal, ty: &Ty, known: bool) -> Op {
        let text = match (literal, ty) {
            (Literal::Str(text), _) => return Op::new(format!("{text:?}"), Vec::new()).shape(Shape::Text),
            (Literal::Bytes(_), _) => return Op::new(format!("{}.to_vec()", literal_text(literal, ty)), Vec::new()),
            (Literal::None, Ty::Option(inner)) if !known => format!("None{}", self.scope.turbofish([&**inner])),
            (Literal::Int { .. } | Literal::Float(_), _) if !known => {
                let digits = literal_text(literal, ty);
                if digits.contains("::") {
                    digits
                } else {
                    format!("{digits}_{}", self.scope.ty(number_type(literal, ty)))
                }
            }
            _ => literal_text(literal, ty),
        };
        let prec = if text.starts_with('-') { Prec::Prefix } else { Prec::Postfix };
        Op::new(text, Vec::new()).shape(Shape::Constant).prec(prec)
    }

    pub(super) fn empty(&self, collection: &Ty, known: bool) -> Op {
        Op::new(format!("{}::new()", self.scope.head(collection, known)), Vec::new())
    }

    /// The first element tells Rust the type of the others.
    fn elements(&mut self, items: &[Expr], known: bool) -> Vec<Operand> {
        items.iter().enumerate().map(|(index, item)| self.expr_in(item, known || index > 0).pass(Pass::Own)).collect()
    }

    /// A literal default is written where it is used, and any other is a call.
    fn default(&mut self, expr: &Expr, body: BodyId, type_args: &[Ty]) -> Node {
        let instance = default_instance(body);
        let default = types::typed_body(self.db, instance).block.value.as_deref();
        let op = match default.map(|it| &it.kind) {
            Some(ExprKind::Literal(literal)) => self.literal(literal, &expr.ty, false),
            Some(ExprKind::List(items)) if items.is_empty() => self.empty(&expr.ty, false),
            _ if hir::std_module_name(self.db, body.item().module.file).is_some() => {
                return default.map(|it| self.expr(it)).expect("a default in the standard library is a constant");
            }
            _ => {
                let path = names::path(self.db, self.scope.module, body.item().module, &names::body(self.db, body));
                Op::new(format!("{path}{}()", self.scope.turbofish(type_args)), Vec::new()).effect(Effect::Any)
            }
        };
        op.at(expr.spot, expr.ty.clone())
    }

    fn record(&self, ty: &Ty, fields: Vec<(usize, Node)>, known: bool) -> Op {
        let Ty::Adt(id, _) = ty else { unreachable!("a record is of a declared type") };
        let is_newtype = types::adt(self.db, *id).kind == AdtKind::Newtype;
        let mut pieces = Vec::new();
        for (index, _) in &fields {
            let Step::Field { name, holder } = self.field(ty, *index) else { continue };
            pieces.push(if is_newtype { holder.wrap(HOLE) } else { format!("{name}: {}", holder.wrap(HOLE)) });
        }
        if !repr::unused_params(self.db, *id).is_empty() {
            pieces.push(format!("{}::std::marker::PhantomData", if is_newtype { "" } else { "type__marker: " }));
        }
        let (head, pieces) = (self.scope.head(ty, known), pieces.join(", "));
        let operands = fields.into_iter().map(|(_, value)| value.pass(Pass::Own)).collect();
        if is_newtype {
            return Op::new(format!("{head}({pieces})"), operands);
        }
        Op::new(format!("{head} {{ {pieces} }}").replace("{  }", "{}"), operands).prec(Prec::Lowest)
    }

    fn variant(&mut self, ty: &Ty, index: usize, payload: &[Expr], known: bool) -> Op {
        let (mut text, holders) = self.variant_path(ty, index, known);
        let is_typed = known || !ty.any(&Ty::is_foreign) && !matches!(ty, Ty::Option(_));
        let operands: Vec<Operand> = payload.iter().map(|it| self.expr_in(it, is_typed).pass(Pass::Own)).collect();
        if operands.is_empty() {
            return Op::new(text, operands).shape(Shape::Constant);
        }
        text += &format!("({})", holders.into_iter().map(|it| it.wrap(HOLE)).collect::<Vec<_>>().join(", "));
        Op::new(text, operands)
    }

    /// The variant's path, and what each payload is kept in.
    pub(super) fn variant_path(&self, ty: &Ty, index: usize, known: bool) -> (String, Vec<Holder>) {
        match ty {
            Ty::Adt(id, _) => {
                let adt = types::adt(self.db, *id);
                let variant = &adt.variants[index];
                let boxed = variant.payload.iter().map(|it| adt.native.is_none() && repr::is_boxed(self.db, *id, it));
                (
                    format!("{}::{}", self.scope.head(ty, known), names::member(&variant.name)),
                    boxed.map(Holder::boxed_if).collect(),
                )
            }
            Ty::Result(..) => {
                let args = if known { String::new() } else { self.scope.turbofish(ty.parts()) };
                (format!("{}{args}", ["Ok", "Err"][index]), vec![Holder::None])
            }
            _ => ("Some".into(), vec![Holder::None]),
        }
    }

    /// Two operands of one type, of which one is enough to tell Rust what it is.
    fn operand_pair(&mut self, lhs: &Expr, rhs: &Expr, alike: bool) -> (Node, Node) {
        let alike = alike && lhs.ty.is_scalar();
        let is_literal = |expr: &Expr| matches!(expr.kind, ExprKind::Literal(_));
        (self.expr_in(lhs, alike && is_literal(lhs) && !is_literal(rhs)), self.expr_in(rhs, alike && is_literal(rhs)))
    }

    pub(super) fn binary(&self, op: BinaryOp, ty: &Ty, lhs: Node, rhs: Node) -> Op {
        if let Some((symbol, prec)) = native_operator(op) {
            let shape = if matches!(op, BinaryOp::And | BinaryOp::Or) { Shape::Lazy } else { Shape::Value };
            return infix(symbol, prec, lhs.pass(Pass::Own), rhs.pass(Pass::Own)).shape(shape);
        }
        let function = match (op, ty) {
            (BinaryOp::Div, _) => "rt::div".into(),
            (BinaryOp::FloorDiv, _) => "rt::floor_div".into(),
            (BinaryOp::Mod, _) => "rt::modulo".into(),
            (BinaryOp::Shl, _) => "rt::shl".into(),
            (BinaryOp::Shr, _) => "rt::shr".into(),
            (_, Ty::Int(_)) => "rt::num::pow".into(),
            _ => format!("{}::powf", self.scope.ty(ty)),
        };
        Op::new(format!("{function}({HOLE}, {HOLE})"), vec![lhs.pass(Pass::Own), rhs.pass(Pass::Own)])
    }

    fn compare(&mut self, op: CompareOp, lhs: &Expr, rhs: &Expr) -> Op {
        let (symbol, test) = comparison(op);
        if matches!((&lhs.ty, &rhs.ty), (Ty::Int(a), Ty::Int(b)) if a != b) {
            let operands = vec![self.expr(lhs).pass(Pass::Own), self.expr(rhs).pass(Pass::Own)];
            return Op::new(format!("rt::cmp_ints({HOLE}, {HOLE}).{test}()"), operands);
        }
        let (mut lhs, rhs) = self.operand_pair(lhs, rhs, true);
        // Comparing a text's length with a number seldom needs all of it counted.
        if let Kind::Op(len @ Op { shape: Shape::Counts("length"), .. }) = &mut lhs.kind
            && (rhs.has_shape(Shape::Constant) || rhs.access().is_some_and(|it| it.whole))
        {
            len.text = format!("rt::text::Len({HOLE})");
        }
        infix(symbol, Prec::Compare, lhs.pass(Pass::Compare), rhs.pass(Pass::Compare))
    }

    fn convert(&mut self, expr: &Expr, how: Conversion, operand: &Expr) -> Node {
        if how == Conversion::FromRust {
            return self.convert_foreign(expr, operand);
        }
        let node = self.expr(operand);
        let target = self.scope.ty(&expr.ty);
        let op = match (how, &expr.ty) {
            (Conversion::Number, Ty::Float | Ty::F32) if operand.ty == Ty::Bool => {
                Op::new(format!("{target}::from({HOLE})"), vec![node.pass(Pass::Own)])
            }
            (Conversion::Number, _) => {
                Op::new(format!("{HOLE} as {target}"), vec![node.pass(Pass::Own)]).prec(Prec::Lowest)
            }
            (Conversion::ToParent, Ty::Adt(parent, args)) => {
                let parent = types::adt(self.db, *parent);
                let field = |(index, field): (usize, &types::Field)| {
                    let kind = Kind::Part { base: Box::new(node.clone()), step: self.field(&operand.ty, index) };
                    (index, Node { spot: expr.spot, ty: field.ty.substitute(&parent.params, args), kind })
                };
                self.record(&expr.ty, parent.fields.iter().enumerate().map(field).collect(), false)
            }
            (_, Ty::Trait(it)) if self.scope.is_dynamic(it) => {
                Op::new(format!("Box::new({HOLE}) as {target}"), vec![node.pass(Pass::Own)]).prec(Prec::Lowest)
            }
            // The concrete type stays, unnamed.
            _ => Op::new(format!("({HOLE})"), vec![node.pass(Pass::Own)]),
        };
        op.at(expr.spot, expr.ty.clone())
    }

    /// An operand that Rust code takes.
    pub(super) fn for_rust(&mut self, expr: &Expr, role: Role) -> Operand {
        let is_number = matches!(expr.kind, ExprKind::Literal(Literal::Int { .. } | Literal::Float(_)));
        self.expr_in(expr, is_number).pass(Pass::Rust(role))
    }
}

/// The body behind an [`ExprKind::Default`].
pub fn default_instance(body: BodyId) -> Instance {
    let owner = match body {
        BodyId::ParamDefault(function, _) => function.method.map(|_| function.item),
        _ => Some(body.item()),
    };
    Instance { body, owner }
}

pub(super) fn text(spot: Spot, text: &str) -> Node {
    Op::new(format!("{text:?}"), Vec::new()).shape(Shape::Text).at(spot, Ty::Str)
}

/// A literal of this type, as an expression or pattern in which Rust knows the type.
pub fn literal_text(literal: &Literal, ty: &Ty) -> String {
    let float = |value: f64| match value {
        _ if value.is_finite() => format!("{value:?}"),
        _ if value.is_nan() => format!("{}::NAN", if *ty == Ty::F32 { "f32" } else { "f64" }),
        _ => {
            format!("{}::{}INFINITY", if *ty == Ty::F32 { "f32" } else { "f64" }, if value < 0.0 { "NEG_" } else { "" })
        }
    };
    match *literal {
        Literal::None => if matches!(ty, Ty::Option(_) | Ty::Opaque) { "None" } else { "()" }.into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int { magnitude, negative } if matches!(ty, Ty::Float | Ty::F32) => {
            float(if negative { 0.0 - magnitude as f64 } else { magnitude as f64 })
        }
        Literal::Int { magnitude, negative } => {
            format!("{}{magnitude}", if negative && magnitude > 0 { "-" } else { "" })
        }
        Literal::Float(bits) => float(f64::from_bits(bits)),
        Literal::Str(ref text) => format!("{text:?}"),
        Literal::Bytes(ref bytes) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

/// A number's own type, where its context gives it none.
fn number_type<'t>(literal: &Literal, ty: &'t Ty) -> &'t Ty {
    match literal {
        _ if ty.is_scalar() => ty,
        Literal::Float(_) => &Ty::Float,
        _ => &Ty::INT,
    }
}

/// The operators that mean in Rust what they mean in Incan.
pub(super) fn native_operator(op: BinaryOp) -> Option<(&'static str, Prec)> {
    Some(match op {
        BinaryOp::Or => ("||", Prec::Or),
        BinaryOp::And => ("&&", Prec::And),
        BinaryOp::BitOr => ("|", Prec::BitOr),
        BinaryOp::BitXor => ("^", Prec::BitXor),
        BinaryOp::BitAnd => ("&", Prec::BitAnd),
        BinaryOp::Add => ("+", Prec::Sum),
        BinaryOp::Sub => ("-", Prec::Sum),
        BinaryOp::Mul => ("*", Prec::Product),
        _ => return None,
    })
}

/// The operator, and the method that asks the same of an `Ordering`.
pub(super) fn comparison(op: CompareOp) -> (&'static str, &'static str) {
    match op {
        CompareOp::Eq | CompareOp::In => ("==", "is_eq"),
        CompareOp::Ne | CompareOp::NotIn => ("!=", "is_ne"),
        CompareOp::Lt => ("<", "is_lt"),
        CompareOp::Le => ("<=", "is_le"),
        CompareOp::Gt => (">", "is_gt"),
        CompareOp::Ge => (">=", "is_ge"),
    }
}

/// Operators group to the left, and comparisons not at all.
pub(super) fn infix(symbol: &str, prec: Prec, lhs: Operand, rhs: Operand) -> Op {
    const ORDER: [Prec; 9] = [
        Prec::Or,
        Prec::And,
        Prec::Compare,
        Prec::BitOr,
        Prec::BitXor,
        Prec::BitAnd,
        Prec::Sum,
        Prec::Product,
        Prec::Prefix,
    ];
    let tighter = ORDER.into_iter().find(|&it| it > prec);
    let left = if prec == Prec::Compare { tighter } else { Some(prec) };
    Op::new(format!("{HOLE} {symbol} {HOLE}"), vec![Operand { prec: left, ..lhs }, Operand { prec: tighter, ..rhs }])
        .prec(prec)
}
