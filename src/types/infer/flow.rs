//! Blocks, statements, and all that decides where control goes.

use super::condition::Gate;
use super::locals::Origin;
use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BodyKind, FnId, Literal, Loc, Owner, Spot};
use crate::types::codes::{CONTROL_FLOW, MISSING_RETURN};
use crate::types::tree::{Arm, Block, Expr, ExprKind, Local, Stmt, StmtKind};
use crate::types::{Report, Signature, Ty, prelude};

/// The state of the function or closure being checked.
pub struct Flow {
    pub ret: Ty,
    pub is_async: bool,
    /// Whether no path leads past the code checked so far.
    pub diverges: bool,
    loops: Vec<Loop>,
    /// The `yield` of a fixture.
    pub yields_at: Option<Spot>,
}

struct Loop {
    /// The type of its value, if it is a `loop:`.
    ty: Option<Ty>,
    is_left: bool,
}

impl Flow {
    pub fn new(ret: Ty) -> Self {
        Self { ret, is_async: false, diverges: false, loops: Vec::new(), yields_at: None }
    }
}

/// What becomes of the last expression of a block.
#[derive(Clone, Copy)]
pub enum Use<'a> {
    Discard,
    /// With a hint.
    Value(Option<&'a Ty>),
    /// The block is an arm of a `match` that ends a function.
    Return,
}

impl<'db> Infer<'db> {
    pub(super) fn function(&mut self, id: FnId, signature: &Signature) -> Block {
        let (function, body) = (hir::function(self.db, id), hir::body(self.db, self.instance.body));
        let in_signature = |spot| Loc { owner: Owner::Item(id.item), spot };
        let receiver = function.receiver.filter(|_| signature.takes_self()).map(|(_, spot)| (spot, Origin::Receiver));
        let written = function.params.iter().map(|param| (param.name.spot, Origin::Parameter(param.mut_spot)));
        for (param, (spot, origin)) in signature.params.iter().zip(receiver.into_iter().chain(written)) {
            let name = (param.name != "_").then_some(param.name);
            let local = Local { name, ty: param.ty.clone(), mutable: param.mutable, shared: false };
            self.locals.add(local, origin, in_signature(spot), None);
        }
        // A signature that could not be read may have had a result.
        self.flow = Flow::new(if function.incomplete { Ty::Error } else { signature.ret.clone() });
        self.flow.is_async = signature.is_async;
        if function.body != BodyKind::Code {
            let fault = self.call_row(
                Spot(0),
                "_fault",
                vec![build::text(Spot(0), format!("NotImplementedError: {}", id.name()))],
            );
            return build::statements(vec![build::stmt(fault)]);
        }
        if function.decorators.iter().any(|it| prelude::marker(self.db, self.module(), it) == Some("fixture")) {
            self.flow.yields_at =
                body.block.iter().find(|it| matches!(it.kind, hir::StmtKind::Yield(_))).map(|it| it.spot);
        }

        let has_result = !matches!(self.flow.ret, Ty::Unit | Ty::Error) && self.flow.yields_at.is_none();
        let last = body.block.last().map(|stmt| &stmt.kind);
        let ends_in_match =
            matches!(last, Some(hir::StmtKind::Expr(hir::Expr { kind: hir::ExprKind::Match { .. }, .. })));
        let block = self.block(&body.block, if has_result && ends_in_match { Use::Return } else { Use::Discard });
        // A refused `yield` has taken the result away.
        if has_result && self.flow.ret != Ty::Error && !self.flow.diverges && !body.incomplete {
            let report = Report::error(MISSING_RETURN, format!("`{}` can end without returning a value", id.name()))
                .label(in_signature(function.spot), format!("this function must return `{}`", signature.ret));
            self.report(report.help(match (&signature.ret, block.stmts.last().map(|stmt| &stmt.kind)) {
                (ret, Some(StmtKind::Expr(last))) if self.table.resolve(&last.ty) == *ret => {
                    "put `return` before the last line's value"
                }
                (Ty::Option(_), _) => "end it with `return None`",
                (Ty::Result(ok, _), _) if **ok == Ty::Unit => "end it with `return Ok(None)`",
                _ => "end every path with `return`, or with `panic(..)` if it cannot be taken",
            }));
        }
        block
    }

    /// A block whose value is used has one, unless it diverges.
    pub(super) fn block(&mut self, written: &'db [hir::Stmt], used: Use) -> Block {
        let mark = self.locals.enter();
        let mut block = build::statements(Vec::with_capacity(written.len()));
        let (last, rest) = match (used, written.split_last()) {
            (Use::Value(_) | Use::Return, Some((hir::Stmt { kind: hir::StmtKind::Expr(last), .. }, rest)))
                if !matches!(last.kind, hir::ExprKind::If { otherwise: None, .. }) =>
            {
                (Some(last), rest)
            }
            _ => (None, written),
        };
        for stmt in rest {
            self.statement(stmt, &mut block.stmts);
        }
        match (used, last) {
            (Use::Return, Some(last)) => block.stmts.push(self.implicit_return(last)),
            (Use::Value(hint), _) => {
                let spot = written.last().map_or(Spot(0), |stmt| stmt.spot);
                let value = last.map(|last| self.infer(last, hint));
                match (self.flow.diverges, self.firm(hint)) {
                    (true, _) => block.stmts.extend(value.map(build::stmt)),
                    (false, ty) => {
                        let value = value.unwrap_or_else(|| build::none(spot, Ty::Unit));
                        block.value = Some(Box::new(ty.iter().fold(value, |value, ty| self.coerce(value, ty))));
                    }
                }
            }
            _ => {}
        }
        self.locals.leave(mark);
        block
    }

    fn implicit_return(&mut self, expr: &'db hir::Expr) -> Stmt {
        if matches!(expr.kind, hir::ExprKind::If { .. } | hir::ExprKind::Match { .. }) {
            return build::stmt(self.branching(expr, Use::Return));
        }
        let ret = self.flow.ret.clone();
        let value = self.infer(expr, Some(&ret));
        if self.flow.diverges || *self.table.shallow(&value.ty) == Ty::Unit {
            return build::stmt(value);
        }
        self.flow.diverges = true;
        self.refuse_escape(&value);
        Stmt { spot: expr.spot, kind: StmtKind::Return(Some(self.coerce(value, &ret))) }
    }

    pub(super) fn statement(&mut self, stmt: &'db hir::Stmt, out: &mut Vec<Stmt>) {
        use hir::StmtKind as Kind;
        let spot = stmt.spot;
        let kind = match &stmt.kind {
            Kind::Expr(expr) => StmtKind::Expr(match expr.kind {
                hir::ExprKind::If { .. } | hir::ExprKind::Match { .. } => self.branching(expr, Use::Discard),
                _ => self.infer(expr, None),
            }),
            Kind::Assign { binder, targets, ty, value } => {
                return self.assignment(spot, *binder, targets, ty.as_ref(), value, out);
            }
            Kind::Update { target, op, value } => return self.update(spot, target, *op, value, out),
            Kind::Assert { condition, raises, message } => {
                return self.assertion(spot, condition, *raises, message.as_ref(), out);
            }
            Kind::While { condition, body } => self.while_loop(spot, condition, body),
            Kind::For { target, source, body } => {
                let mark = self.locals.enter();
                let (pattern, source, unpacked) = self.for_clause(target, source);
                let mut body = self.loop_body(body, None).0;
                if let Some((pattern, value)) = unpacked {
                    body.stmts.insert(0, Stmt { spot, kind: StmtKind::Let { pattern, value } });
                }
                self.locals.leave(mark);
                StmtKind::For { pattern, source: source.into(), body }
            }
            Kind::Return(value) => self.return_statement(spot, value.as_ref()),
            Kind::Break(value) => self.break_statement(spot, value.as_ref()),
            Kind::Continue => {
                self.check_in_loop(spot, "continue");
                StmtKind::Continue
            }
            Kind::Yield(value) => self.yield_statement(spot, value.as_ref()),
        };
        self.flow.diverges |= matches!(kind, StmtKind::Return(_) | StmtKind::Break(_) | StmtKind::Continue);
        out.push(Stmt { spot, kind });
    }

    fn return_statement(&mut self, spot: Spot, value: Option<&'db hir::Expr>) -> StmtKind {
        if let Some(yields_at) = self.flow.yields_at.filter(|it| spot.0 < it.0 && self.flow.ret != Ty::Error) {
            let report = self.error(CONTROL_FLOW, spot, "a fixture cannot return before its `yield`");
            self.report(
                report.label(self.loc(yields_at), "its value is given here").help("to give up, call `fail(..)`"),
            );
        }
        let ret = if self.flow.yields_at.is_some() { Ty::Unit } else { self.flow.ret.clone() };
        let Some(value) = value else {
            if !self.table.unify(&ret, &Ty::Unit) {
                let report = self.error(
                    CONTROL_FLOW,
                    spot,
                    format!("this function must return a value of type `{}`", self.show(&ret)),
                );
                self.report(report.help(match self.show(&ret) {
                    Ty::Option(_) => "write `return None`",
                    Ty::Result(ok, _) if *ok == Ty::Unit => "write `return Ok(None)`",
                    _ => "put the value after `return`",
                }));
            }
            return StmtKind::Return(None);
        };
        if ret != Ty::Unit {
            let value = self.check(value, &ret);
            self.refuse_escape(&value);
            return StmtKind::Return(Some(value));
        }
        let value = self.infer(value, Some(&ret));
        let (spot, found) = (value.spot, self.show(&value.ty));
        StmtKind::Return(Some(self.try_coerce(value, &ret).unwrap_or_else(|| {
            let report = self.error(CONTROL_FLOW, spot, format!("Type mismatch: expected 'None', found '{found}'"));
            self.fail(spot, report.help(format!("this function has no result: declare it with `-> {found}`")))
        })))
    }

    fn yield_statement(&mut self, spot: Spot, value: Option<&'db hir::Expr>) -> StmtKind {
        if self.flow.yields_at != Some(spot) {
            let report = self
                .error(hir::codes::NOT_SUPPORTED, spot, "not supported yet: generators")
                .note("`yield` is allowed only once in a `@fixture`, at the top level of its body")
                .help(crate::syntax::instead_of("generators"));
            self.report(report);
            self.flow.ret = Ty::Error;
            self.flow.yields_at.get_or_insert(Spot(u32::MAX));
        }
        let ret = self.flow.ret.clone();
        if value.is_none() {
            self.coerce(build::none(spot, Ty::Unit), &ret);
        }
        StmtKind::Yield(value.map(|value| self.check(value, &ret)))
    }

    fn check_in_loop(&mut self, spot: Spot, keyword: &str) {
        if self.flow.loops.is_empty() {
            let report = self.error(CONTROL_FLOW, spot, format!("`{keyword}` is only allowed in a loop"));
            self.report(report.help("to leave a function, use `return`"));
        }
    }

    fn break_statement(&mut self, spot: Spot, value: Option<&'db hir::Expr>) -> StmtKind {
        self.check_in_loop(spot, "break");
        let Some(innermost) = self.flow.loops.last_mut() else { return StmtKind::Break(None) };
        innermost.is_left = true;
        StmtKind::Break(match (innermost.ty.clone(), value) {
            (Some(ty), Some(value)) => Some(self.check(value, &ty)),
            (Some(ty), None) if !self.table.unify(&ty, &Ty::Unit) => {
                let none = build::none(spot, self.table.fresh_none());
                Some(self.coerce(none, &ty))
            }
            (_, None) => None,
            (None, Some(value)) => {
                let report = self.error(CONTROL_FLOW, spot, "only a `loop:` can be left with a value");
                self.report(report.help("assign the value to a `mut` variable before a plain `break`"));
                Some(self.check(value, &Ty::Error))
            }
        })
    }

    /// Checks code that may not run, and so ends no path by diverging.
    pub(super) fn skippable<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let diverged = self.flow.diverges;
        let checked = check(self);
        self.flow.diverges = diverged;
        checked
    }

    /// The body, and whether a `break` leaves it.
    fn loop_body(&mut self, body: &'db [hir::Stmt], ty: Option<Ty>) -> (Block, bool) {
        self.flow.loops.push(Loop { ty, is_left: false });
        let body = self.skippable(|this| this.block(body, Use::Discard));
        (body, self.flow.loops.pop().is_some_and(|it| it.is_left))
    }

    fn while_loop(&mut self, spot: Spot, condition: &'db hir::Expr, body: &'db [hir::Stmt]) -> StmtKind {
        let mark = self.locals.enter();
        let test = self.test(condition);
        let gate = self.gate(test);
        let (body, is_left) = self.loop_body(body, None);
        self.locals.leave(mark);
        let (ty, body) = match gate {
            Gate::Plain(Expr { kind: ExprKind::Literal(Literal::Bool(true)), .. }) => {
                (if is_left { Ty::Unit } else { Ty::Never }, body)
            }
            Gate::Plain(condition) => return StmtKind::While { condition, body },
            Gate::Pattern { subject, pattern, guard } => {
                let stop = build::statements(vec![Stmt { spot, kind: StmtKind::Break(None) }]);
                let round = build::match_or(spot, Ty::Unit, subject, Arm { pattern, guard, body }, stop);
                (Ty::Unit, build::statements(vec![build::stmt(round)]))
            }
        };
        self.flow.diverges |= ty == Ty::Never;
        StmtKind::Expr(build::expr(spot, ty, ExprKind::Loop(body)))
    }

    /// An `if`, a `match` or a `loop`.
    pub(super) fn branching(&mut self, expr: &'db hir::Expr, used: Use) -> Expr {
        let spot = expr.spot;
        match (&expr.kind, used) {
            (hir::ExprKind::If { branches, otherwise: None }, Use::Value(_)) => {
                self.conditional(spot, branches, None, Use::Discard);
                self.fail(
                    spot,
                    self.error(CONTROL_FLOW, spot, "an `if` that gives a value needs an `else`")
                        .help("add the value for the other case"),
                )
            }
            (hir::ExprKind::If { branches, otherwise }, _) => {
                self.conditional(spot, branches, otherwise.as_deref(), used)
            }
            (hir::ExprKind::Match { subject, arms }, _) => self.match_arms(spot, subject, arms, used),
            (hir::ExprKind::Loop(body), Use::Value(hint)) => {
                let ty = self.firm(hint).unwrap_or_else(|| self.table.fresh());
                let (body, is_left) = self.loop_body(body, Some(ty.clone()));
                build::expr(spot, if is_left { ty } else { Ty::Never }, ExprKind::Loop(body))
            }
            _ => self.infer(expr, None),
        }
    }

    /// One of several alternatives. `all_diverge` is cleared unless this one does.
    fn branch(&mut self, body: &'db [hir::Stmt], used: Use, all_diverge: &mut bool) -> Block {
        let diverged = std::mem::take(&mut self.flow.diverges);
        let block = self.block(body, used);
        *all_diverge &= std::mem::replace(&mut self.flow.diverges, diverged);
        block
    }

    /// The type of the whole that has these branches.
    fn agree<'a>(&mut self, blocks: impl Iterator<Item = &'a mut Block>, used: Use, all_diverge: bool) -> Ty {
        self.flow.diverges |= all_diverge;
        match used {
            Use::Discard | Use::Return => Ty::Unit,
            Use::Value(_) if all_diverge => Ty::Never,
            Use::Value(hint) => {
                self.firm(hint).unwrap_or_else(|| self.join(blocks.filter_map(|it| it.value.as_deref_mut()).collect()))
            }
        }
    }

    fn conditional(
        &mut self,
        spot: Spot,
        written: &'db [(hir::Expr, hir::Block)],
        otherwise: Option<&'db [hir::Stmt]>,
        used: Use,
    ) -> Expr {
        let mut all_diverge = otherwise.is_some();
        let mut gated = Vec::with_capacity(written.len());
        for (condition, body) in written {
            let mark = self.locals.enter();
            let test = self.test(condition);
            gated.push((self.gate(test), self.branch(body, used, &mut all_diverge)));
            self.locals.leave(mark);
        }
        let mut otherwise = otherwise.map(|body| self.branch(body, used, &mut all_diverge));
        let ty = self.agree(gated.iter_mut().map(|(_, body)| body).chain(&mut otherwise), used, all_diverge);

        // From the last branch to the first: a run of plain conditions is one `If`, and a pattern is a `Match`.
        let as_block = |whole| {
            if matches!(used, Use::Value(_)) {
                build::value(whole)
            } else {
                build::statements(vec![build::stmt(whole)])
            }
        };
        let mut whole = build::invalid(spot);
        while let Some((gate, body)) = gated.pop() {
            whole = match gate {
                Gate::Pattern { subject, pattern, guard } => build::match_or(
                    spot,
                    ty.clone(),
                    subject,
                    Arm { pattern, guard, body },
                    otherwise.take().unwrap_or_default(),
                ),
                Gate::Plain(condition) => {
                    let mut branches = vec![(condition, body)];
                    while let Some((Gate::Plain(condition), body)) =
                        gated.pop_if(|(gate, _)| matches!(gate, Gate::Plain(_)))
                    {
                        branches.push((condition, body));
                    }
                    branches.reverse();
                    build::expr(spot, ty.clone(), ExprKind::If { branches, otherwise: otherwise.take() })
                }
            };
            if !gated.is_empty() {
                otherwise = Some(as_block(build::take(&mut whole)));
            }
        }
        whole
    }

    fn match_arms(&mut self, spot: Spot, subject: &'db hir::Expr, written: &'db [hir::Arm], used: Use) -> Expr {
        let subject = self.infer(subject, None);
        let subject = self.peek(subject, Purpose::Used);
        let (mut arms, mut all_diverge, mut all_understood) = (Vec::with_capacity(written.len()), true, true);
        for arm in written {
            let mark = self.locals.enter();
            let (pattern, is_understood) = self.pattern(&arm.pattern, &subject.ty);
            all_understood &= is_understood;
            let guard = arm.guard.as_ref().map(|guard| self.skippable(|this| this.condition(guard)));
            arms.push(Arm { pattern, guard, body: self.branch(&arm.body, used, &mut all_diverge) });
            self.locals.leave(mark);
        }
        if all_understood && !written.is_empty() {
            self.check_coverage(spot, &arms);
        }
        let ty = self.agree(arms.iter_mut().map(|arm| &mut arm.body), used, all_diverge);
        build::expr(spot, ty, ExprKind::Match { subject: Box::new(subject), arms })
    }
}
