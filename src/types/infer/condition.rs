//! Conditions, which may bind names: `x is Some(v) and v > 0`, `let P = e`.

use super::reveal::Purpose;
use super::{Infer, build};
use crate::hir::{self, BinaryOp, Spot};
use crate::types::codes::CONDITION;
use crate::types::tree::{Arm, Clause, Expr, ExprKind, Pat, PatKind};
use crate::types::{Ty, habits};

/// The parts of a condition between its `and`s. The names that they bind are in the current scope.
pub struct Test {
    spot: Spot,
    steps: Vec<Step>,
    /// The state of the scope before those names.
    mark: usize,
}

enum Step {
    Holds(Expr),
    /// The pattern binds something.
    Fits(Expr, Pat),
}

/// A test as an `if` or a `match` can take it.
#[expect(clippy::large_enum_variant, reason = "it lives for one condition")]
pub enum Gate {
    Plain(Expr),
    Pattern { subject: Expr, pattern: Pat, guard: Option<Expr> },
}

impl<'db> Infer<'db> {
    /// An expression that must be a `bool`, or have `__bool__`.
    pub(super) fn condition(&mut self, expr: &'db hir::Expr) -> Expr {
        self.condition_with(expr, |_| None)
    }

    /// A condition, in a place that has its own `advice` for some wrong types.
    pub(super) fn condition_with(&mut self, expr: &'db hir::Expr, advice: fn(&Ty) -> Option<&'static str>) -> Expr {
        let value = self.infer(expr, None);
        let value = self.peek(value, Purpose::Untouched);
        let spot = value.spot;
        let methods = match &value.ty {
            Ty::Bool | Ty::Var(_) | Ty::Error | Ty::Never | Ty::Opaque | Ty::Rust(..) => {
                return self.coerce(value, &Ty::Bool);
            }
            Ty::Adt(..) | Ty::Trait(_) | Ty::Param(_) => self.methods(&value.ty, "__bool__".into()),
            _ => Vec::new(),
        };
        if !methods.is_empty() {
            return self.call_overloads(spot, methods, Some(value), Vec::new());
        }
        let ty = self.show(&value.ty);
        let report = self.error(CONDITION, spot, format!("Type mismatch: expected 'bool', found '{ty}'"));
        self.fail(spot, report.help(advice(&ty).unwrap_or(habits::for_condition(&ty))))
    }

    pub(super) fn test(&mut self, expr: &'db hir::Expr) -> Test {
        let mut test = Test { spot: expr.spot, steps: Vec::new(), mark: self.locals.enter() };
        let mut waiting = vec![expr];
        while let Some(part) = waiting.pop() {
            let step = match &part.kind {
                hir::ExprKind::Binary { op: BinaryOp::And, lhs, rhs } => {
                    waiting.extend([&**rhs, lhs]);
                    continue;
                }
                hir::ExprKind::Is { subject, pattern } => self.skippable(|this| this.fits(part.spot, subject, pattern)),
                _ => Step::Holds(self.skippable(|this| this.condition(part))),
            };
            match (test.steps.last_mut(), step) {
                (Some(Step::Holds(earlier)), Step::Holds(next)) => *earlier = build::and(build::take(earlier), next),
                (_, step) => test.steps.push(step),
            }
        }
        test
    }

    fn fits(&mut self, spot: Spot, subject: &'db hir::Expr, pattern: &'db hir::Pat) -> Step {
        let subject = self.infer(subject, None);
        let subject = self.peek(subject, Purpose::Used);
        let mark = self.locals.enter();
        let pattern = self.pattern(pattern, &subject.ty).0;
        if self.locals.enter() == mark {
            Step::Holds(build::is(spot, subject, pattern))
        } else {
            Step::Fits(subject, pattern)
        }
    }

    /// A condition whose names end with it.
    pub(super) fn test_as_value(&mut self, expr: &'db hir::Expr) -> Expr {
        let Test { spot, mut steps, mark } = self.test(expr);
        self.locals.leave(mark);
        let last = match steps.pop_if(|step| matches!(step, Step::Holds(_))) {
            Some(Step::Holds(last)) => last,
            _ => build::boolean(spot, true),
        };
        Expr { spot, ty: Ty::Bool, ..nest(steps, last, &build::boolean(spot, false)) }
    }

    pub(super) fn gate(&mut self, mut test: Test) -> Gate {
        let is_simple = matches!(test.steps[..], [_] | [Step::Fits(..), Step::Holds(_)]);
        if !is_simple {
            let spot = test.spot;
            let (subject, pattern) = self.extract(test, build::some, |ty| build::none(spot, ty.clone()));
            return Gate::Pattern {
                pattern: build::variant_pattern(subject.ty.clone(), 0, pattern),
                subject,
                guard: None,
            };
        }
        match (test.steps.remove(0), test.steps.pop()) {
            (Step::Holds(condition), _) => Gate::Plain(condition),
            (Step::Fits(subject, pattern), Some(Step::Holds(guard))) => {
                Gate::Pattern { subject, pattern, guard: Some(guard) }
            }
            (Step::Fits(subject, pattern), _) => Gate::Pattern { subject, pattern, guard: None },
        }
    }

    /// A comprehension's `if`. One that binds names is a `for` over their values, or over nothing.
    pub(super) fn filter_clause(&mut self, condition: &'db hir::Expr) -> Clause {
        let (spot, mut test) = (condition.spot, self.test(condition));
        if let Some(condition) = test.take_plain() {
            return Clause::If(condition);
        }
        let nothing = |ty: &Ty| build::expr(spot, ty.clone(), ExprKind::List(Vec::new()));
        let (list, pattern) = self.extract(test, build::singleton, nothing);
        build::each(pattern, Expr { spot, ..list })
    }

    /// An expression that runs the test and gives the values that it bound, wrapped by `success`, or else `failure` of
    /// that type. The pattern binds those values to the same names again.
    pub(super) fn extract(
        &mut self,
        test: Test,
        success: impl FnOnce(Expr) -> Expr,
        failure: impl FnOnce(&Ty) -> Expr,
    ) -> (Expr, Pat) {
        let Test { spot, steps, mark } = test;
        let inner = self.locals.named_since(mark);
        let values = build::bundle(spot, inner.iter().map(|&local| self.read(spot, local)).collect());
        let mut parts = Vec::new();
        for local in inner {
            let (local, facts) = self.locals.get(local);
            let outer = self.locals.add(local.clone(), facts.origin, facts.loc, None);
            parts.push(self.binding_pattern(spot, outer));
        }
        let kind = match parts.len() {
            0 => PatKind::Wild,
            1 => parts.remove(0).kind,
            _ => PatKind::Tuple(parts),
        };
        let pattern = Pat { spot, ty: values.ty.clone(), kind };
        let success = success(values);
        let failure = failure(&success.ty);
        (nest(steps, success, &failure), pattern)
    }
}

impl Test {
    /// The condition as a `bool`, if it binds nothing.
    pub fn take_plain(&mut self) -> Option<Expr> {
        match &mut self.steps[..] {
            [Step::Holds(condition)] => Some(build::take(condition)),
            _ => None,
        }
    }
}

fn nest(steps: Vec<Step>, success: Expr, failure: &Expr) -> Expr {
    steps.into_iter().rfold(success, |inner, step| match step {
        Step::Holds(condition) => build::choose(condition, inner, failure.clone()),
        Step::Fits(subject, pattern) => {
            let (spot, ty) = (pattern.spot, inner.ty.clone());
            build::match_or(
                spot,
                ty,
                subject,
                Arm { pattern, guard: None, body: build::value(inner) },
                build::value(failure.clone()),
            )
        }
    })
}
