//! The typed tree to [`ir`](super::ir): which Rust stands for each construct, but not yet what is moved or copied.

mod call;
mod cells;
mod crossing;
mod expr;
mod format;
mod frozen;
mod idioms;
mod iterate;
mod lookup;
mod pattern;
mod rust;

use rustc_hash::FxHashMap;

pub use expr::{default_instance, literal_text};

use super::foreign::Guesses;
use super::ir::{
    Block, Body, Capture, Closure, Effect, HOLE, Jump, Kind, Local, LocalId, Node, Op, Pass, Pat, Prec, Shape, Step,
};
use super::order;
use super::rust_type::Scope;
use crate::db::Db;
use crate::hir::{BinaryOp, Literal, Owner, RustPath, Spot};
use crate::types::tree::{self, Expr, ExprKind, PatKind, Stmt, StmtKind, TypedBody};
use crate::types::{IntTy, Ty};

/// `params` are the function's parameters, which stand for the first locals of `typed`.
pub fn body(
    scope: &Scope<'_>,
    guesses: &Guesses<'_>,
    owner: Owner,
    typed: &TypedBody,
    params: Vec<Local>,
    is_async: bool,
) -> Body {
    let param_count = params.len();
    let others = typed.locals.iter().skip(param_count).map(|local| Local {
        declared_mut: local.mutable,
        ..Local::new(local.name.as_deref().unwrap_or("tmp"), local.ty.clone())
    });
    let locals = params.into_iter().chain(others).collect();
    let ret = typed.ret.clone();
    let (stand_ins, makers, is_rehearsing) = Default::default();
    let (frozen, is_const) = (frozen::parameters(scope.db, owner, param_count), frozen::is_const(scope.db, owner));
    let mut lower = Lower {
        db: scope.db,
        scope,
        guesses,
        typed,
        locals,
        stand_ins,
        makers,
        ret,
        is_async,
        is_rehearsing,
        frozen,
        is_const,
    };

    let mut shared = Vec::new();
    lower.parameter_cells(param_count, &mut shared);
    let mut block = lower.block(&typed.block, true);
    block.stmts.splice(0..0, shared);
    Body { locals: lower.locals, block }
}

struct Lower<'a> {
    db: &'a dyn Db,
    scope: &'a Scope<'a>,
    guesses: &'a Guesses<'a>,
    typed: &'a TypedBody,
    locals: Vec<Local>,
    /// The places that some variables are another name for.
    stand_ins: FxHashMap<LocalId, Node>,
    /// For a variable that starts as `Type.new(..)` or the like, the Rust type.
    makers: FxHashMap<LocalId, RustPath>,
    /// What a `return` or `?` gives here.
    ret: Ty,
    is_async: bool,
    /// Whether what is being lowered will be thrown away and lowered again.
    is_rehearsing: bool,
    /// The variables that hold a const or a part of one.
    frozen: Vec<LocalId>,
    is_const: bool,
}

impl Lower<'_> {
    /// `known` says whether Rust knows the value's type from the context.
    fn block(&mut self, block: &tree::Block, known: bool) -> Block {
        let stmts = self.statements(&block.stmts);
        Block { stmts, value: block.value.as_ref().map(|value| Box::new(self.expr_in(value, known))) }
    }

    fn statements(&mut self, stmts: &[Stmt]) -> Vec<Node> {
        let mut out = Vec::new();
        for (index, stmt) in stmts.iter().enumerate() {
            if let StmtKind::Yield(value) = &stmt.kind {
                out.push(self.fixture_yield(stmt.spot, value.as_ref(), &stmts[index + 1..]));
                break;
            }
            self.statement(stmt, &mut out);
        }
        out
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Node>) {
        let jump = |this: &mut Self, jump, value: &Option<Expr>| {
            let value =
                value.as_ref().filter(|value| !matches!((&value.kind, &value.ty), (ExprKind::Literal(_), Ty::Unit)));
            Kind::Jump(jump, value.map(|value| Box::new(this.expr_in(value, jump == Jump::Return))))
        };
        let kind = match &stmt.kind {
            StmtKind::Expr(value) if let Some(append) = self.append(value) => append.kind,
            StmtKind::Expr(value) => self.discarded(value).kind,
            // Each part on its own may be a reference, where a tuple would hold copies.
            StmtKind::Let {
                pattern: tree::Pat { kind: PatKind::Tuple(parts), .. },
                value: Expr { kind: ExprKind::Tuple(values), .. },
            } => {
                return parts
                    .iter()
                    .zip(values)
                    .for_each(|(part, value)| self.declaration(stmt.spot, part, value, out));
            }
            StmtKind::Let { pattern, value } => return self.declaration(stmt.spot, pattern, value, out),
            StmtKind::Assign { place: Expr { kind: ExprKind::Index { base, index }, .. }, value }
                if base.ty == Ty::Bytes =>
            {
                let byte = Op::new(format!("rt::bytes::byte({HOLE})"), vec![self.expr_in(value, true).pass(Pass::Own)]);
                let (ty, step) = (Ty::Int(IntTy::U8), Step::Element(Box::new(self.expr_in(index, true))));
                let place = Node {
                    spot: stmt.spot,
                    ty: ty.clone(),
                    kind: Kind::Part { base: Box::new(self.place(base)), step },
                };
                order::assign(place, byte.at(value.spot, ty)).kind
            }
            StmtKind::Assign { place, value } if let Some(tally) = self.tally(stmt.spot, place, value) => tally.kind,
            StmtKind::Assign { place, value } => {
                let value = self.expr_in(value, !place.ty.any(&Ty::is_foreign));
                order::assign(self.place(place), value).kind
            }
            StmtKind::Update { place, op, value } => return self.update(stmt.spot, place, *op, value, out),
            StmtKind::While { condition, body } => {
                let is_endless = matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
                let condition = (!is_endless).then(|| Box::new(self.expr(condition)));
                Kind::Loop { condition, body: self.block(body, false) }
            }
            StmtKind::For { pattern, source, body } => {
                return out.push(self.for_loop(stmt.spot, pattern, source, &mut |this| this.block(body, false)));
            }
            StmtKind::Return(value) => jump(self, Jump::Return, value),
            StmtKind::Break(value) => jump(self, Jump::Break, value),
            StmtKind::Continue => jump(self, Jump::Continue, &None),
            StmtKind::Yield(_) => unreachable!("a `yield` ends its list of statements"),
            StmtKind::AssertRaises { call, kind, message } => {
                let call = self.discarded(call);
                let text = if call.any(|it| it.has_shape(Shape::Await)) {
                    format!("rt::catch_async(async {{ {HOLE}; }}).await")
                } else {
                    format!("rt::catch(|| {{ {HOLE}; }})")
                };
                let attempt = Op::new(text, vec![call.pass(Pass::Own)]).shape(Shape::Lazy).effect(Effect::Any);
                let outcome = self.bind(attempt.at(stmt.spot, Ty::Error), out);
                let message = match message {
                    Some(message) => self.expr(message),
                    None => expr::text(stmt.spot, ""),
                };
                let text = format!("rt::assert::raises({:?}, {HOLE}, {HOLE})", kind.as_str());
                Kind::Op(Op::new(text, vec![message.pass(Pass::Borrow), outcome.pass(Pass::Own)]).effect(Effect::Any))
            }
        };
        let ty = if let StmtKind::Expr(value) = &stmt.kind { value.ty.clone() } else { Ty::Unit };
        out.push(Node { spot: stmt.spot, ty, kind });
    }

    fn declaration(&mut self, spot: Spot, pattern: &tree::Pat, value: &Expr, out: &mut Vec<Node>) {
        if let (PatKind::Bind(id), Some(maker)) = (&pattern.kind, crossing::maker(value)) {
            self.makers.insert(*id, maker.clone());
        }
        self.pass_on_frozen(value, pattern.variables());
        let value = Box::new(self.expr_in(value, true));
        let pattern = self.pattern(pattern);
        let bindings = pattern.bindings();
        out.push(Node::statement(spot, Kind::Let { pattern, value, lend: false }));
        self.share(bindings.into_iter(), spot, out);
    }

    /// `place op= value`
    fn update(&mut self, spot: Spot, place: &Expr, op: BinaryOp, value: &Expr, out: &mut Vec<Node>) {
        let mut target = self.place(place);
        let operand = self.expr_in(value, true);
        // Incan reads the place before it evaluates the value, and Rust reads it after.
        let (mut changed, access) = (Vec::new(), target.access());
        operand.changes(&mut changed);
        let may_change = access.is_some_and(|access| {
            access.root.is_none() && operand.has_effect() || changed.iter().any(|it| it.overlaps(&access))
        });
        if let Some((symbol, _)) = expr::native_operator(op).filter(|_| !may_change) {
            let operands = vec![target.pass(Pass::Update), operand.pass(Pass::Own)];
            return out
                .push(Op::new(format!("{HOLE} {symbol}= {HOLE}"), operands).prec(Prec::Lowest).at(spot, Ty::Unit));
        }
        let mut stmts = Vec::new();
        order::for_each_index(&mut target, &mut |index| {
            if !index.has_shape(Shape::Constant) {
                *index = self.bind(index.take(), &mut stmts);
            }
        });
        let result = self.binary(op, &place.ty, target.clone(), operand).at(spot, place.ty.clone());
        stmts.push(order::assign(target, result));
        out.push(Node::statement(spot, Kind::Block(Block::of_statements(stmts))));
    }

    /// A fixture returns its value with the rest of its body, which the test runner runs later.
    fn fixture_yield(&mut self, spot: Spot, value: Option<&Expr>, rest: &[Stmt]) -> Node {
        let value = match value {
            Some(value) => self.expr_in(value, true),
            None => Op::new("()", Vec::new()).at(spot, Ty::Unit),
        };
        let body = Block::of_statements(self.statements(rest));
        let params = (!self.is_async).then(Vec::new);
        let teardown = closure(spot, params, body, Capture::Once);
        let wrapper = if self.is_async { "rt::Future" } else { "rt::Teardown" };
        let pair =
            Op::new(format!("({HOLE}, {wrapper}::new({HOLE}))"), vec![value.pass(Pass::Own), teardown.pass(Pass::Own)]);
        Node::statement(spot, Kind::Jump(Jump::Return, Some(Box::new(pair.at(spot, Ty::Error)))))
    }

    /// Evaluates `value` into a new variable, and gives that.
    fn bind(&mut self, value: Node, out: &mut Vec<Node>) -> Node {
        let id = Local::fresh(&mut self.locals, "tmp", value.ty.clone());
        let variable = Node::local(value.spot, value.ty.clone(), id);
        out.push(Node::bind(id, value));
        variable
    }

    /// A new variable for a pattern to bind, and a use of it.
    fn fresh_binding(&mut self, name: &str, spot: Spot, ty: Ty) -> (Pat, Node) {
        let id = Local::fresh(&mut self.locals, name, ty.clone());
        (Pat::Bind(id), Node::local(spot, ty, id))
    }
}

fn closure(spot: Spot, params: Option<Vec<LocalId>>, body: Block, capture: Capture) -> Node {
    let closure = Closure { params, body, capture, captured: Vec::new(), typed: false };
    Node { spot, ty: Ty::Error, kind: Kind::Closure(Box::new(closure)) }
}

/// As many holes as there are operands, with commas between them.
fn holes(count: usize) -> String {
    vec![HOLE.to_string(); count].join(", ")
}
