//! Checking one body: bidirectional inference that builds the typed tree as it goes.
//!
//! A *hint* is the type that an expression's place needs. It flows down into literals, constructors and closures, and
//! whoever gave it then calls [`Infer::coerce`].
//!
//! Later uses count. When the checker must look into a type that is still unknown, as in `best.score` before
//! `best = Some(x)`, it is *stuck*: it goes on as after an error, and then checks the body again, starting each variable
//! from what the first pass learnt of it. Most bodies take one pass.

mod adopters;
mod analysis;
mod arguments;
mod assert;
mod assign;
mod build;
mod builtins;
mod call;
mod closure;
mod coerce;
mod compare;
mod condition;
mod construct;
mod conversions;
mod expr;
mod finish;
mod flow;
mod foreign;
mod format;
mod index;
mod iterate;
mod locals;
mod meaning;
mod method;
mod mutation;
mod operators;
mod pattern;
mod propagate;
mod reveal;
mod spread;
mod table;
mod testing;
mod unknown;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub use analysis::{Analysis, Resolution};

use super::capability::Capability;
use super::codes::CANNOT_INFER;
use super::demand::{Demand, Goal};
use super::header::{header, member_scope};
use super::lower::{Lower, Scope};
use super::signature::{assumed_bounds, declared};
use super::tree::{Block, Expr, LocalId, TypedBody};
use super::{Bound, Def, Instance, Report, Signature, Ty, Tys, consts, param_types};
use crate::db::Db;
use crate::diagnostics::Code;
use crate::hir::{self, BodyId, Loc, Module, Owner, Spot, TypeRef};
use reveal::Purpose;
use table::Table;

/// How often a body is checked at most. Each further pass needs a variable whose type waits for another that waited.
const MAX_PASSES: usize = 12;

/// What the rest of the checker needs of a body. The tree is left out, as checking a project would else keep them all.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub reports: Vec<Report>,
    pub demands: Vec<Demand>,
    /// Its calls of methods that a type inherits, overridden ones too.
    pub inherited: Vec<(Loc, Def)>,
    /// Whether some variable has a type that cannot be copied.
    pub moves: bool,
}

pub fn summary(db: &dyn Db, instance: Instance) -> &Summary {
    check_body(db, instance, ())
}

#[salsa::tracked]
fn check_body(db: &dyn Db, instance: Instance, _key: ()) -> Summary {
    run(db, instance, false).1
}

pub fn typed_body(db: &dyn Db, instance: Instance) -> &TypedBody {
    elaborate_body(db, instance, ())
}

#[salsa::tracked]
fn elaborate_body(db: &dyn Db, instance: Instance, _key: ()) -> TypedBody {
    run(db, instance, false).0
}

/// The types and meanings in a body, for an editor. A body with errors has them too.
pub fn analysis(db: &dyn Db, instance: Instance) -> &Analysis {
    analyze_body(db, instance, ())
}

#[salsa::tracked]
fn analyze_body(db: &dyn Db, instance: Instance, _key: ()) -> Analysis {
    run(db, instance, true).2.unwrap_or_default()
}

fn run(db: &dyn Db, instance: Instance, analyze: bool) -> (TypedBody, Summary, Option<Analysis>) {
    let (mut learnt, mut guessing, mut pass) = (FxHashMap::default(), false, 0);
    loop {
        pass += 1;
        let mut infer = Infer::new(db, instance, learnt, guessing);
        infer.analysis = analyze.then(Analysis::default);
        let block = infer.body();
        if !infer.is_stuck || pass == MAX_PASSES {
            return infer.finish(block);
        }
        learnt = infer.lessons();
        if learnt == infer.learnt && std::mem::replace(&mut guessing, true) {
            return infer.finish(block);
        }
    }
}

struct Infer<'db> {
    db: &'db dyn Db,
    instance: Instance,
    /// That of the function whose body or default this is.
    signature: Option<&'db Signature>,
    scope: Cow<'db, Scope>,
    /// What is known of the type parameters.
    bounds: Vec<Bound>,
    table: Table,
    locals: locals::Locals,
    flow: flow::Flow,

    /// The types that the last pass found for the variables.
    learnt: FxHashMap<locals::Key, Ty>,
    /// Whether passes have stopped learning, so that an unknown operand is taken to be like the other one.
    guessing: bool,
    is_stuck: bool,
    /// The variables that are printed while a part of their type is unknown.
    printed: Vec<LocalId>,

    /// What rustc has said of this body, looked up once it has a Rust value in it.
    answers: Option<&'db crate::db::Answers>,

    summary: Summary,
    analysis: Option<Analysis>,
}

impl<'db> Infer<'db> {
    fn new(db: &'db dyn Db, instance: Instance, learnt: FxHashMap<locals::Key, Ty>, guessing: bool) -> Self {
        let owner = instance.owner;
        let (signature, scope) = match instance.body {
            BodyId::Function(function) | BodyId::ParamDefault(function, _) | BodyId::DecoratorArg(function, ..) => {
                let declared = declared(db, Def { function, owner });
                (Some(&declared.signature), Cow::Borrowed(&declared.scope))
            }
            BodyId::FieldDefault(id, _) => {
                (None, Cow::Owned(member_scope(db, id, id, &param_types(&header(db, id).params))))
            }
            BodyId::Initializer(id) => (None, Cow::Owned(Scope::new(id.module, &[], &[]))),
        };
        Self {
            db,
            instance,
            signature,
            scope,
            bounds: assumed_bounds(db, owner, signature),
            table: Table::default(),
            locals: locals::Locals::default(),
            flow: flow::Flow::new(Ty::Error),
            learnt,
            guessing,
            is_stuck: false,
            printed: Vec::new(),
            answers: None,
            summary: Summary::default(),
            analysis: None,
        }
    }

    fn body(&mut self) -> Block {
        let db = self.db;
        let expected = match (self.instance.body, self.signature) {
            (BodyId::Function(function), Some(signature)) => return self.function(function, signature),
            (body @ BodyId::DecoratorArg(..), _) => return self.parameter_list(body),
            (BodyId::ParamDefault(_, index), Some(it)) => {
                Some(&it.params[usize::from(index) + usize::from(it.takes_self())].ty)
            }
            (BodyId::FieldDefault(id, index), _) => Some(&header(db, id).fields[usize::from(index)].ty),
            (body, _) => consts::annotation(db, body.item(), ()).ty.as_ref(),
        };
        let value = match (self.sole_expression(), expected) {
            (Some(expr), Some(ty)) => self.check(expr, ty),
            (Some(expr), None) => self.unannotated_const(expr),
            (None, _) => build::invalid(Spot(0)),
        };
        self.flow.ret = expected.unwrap_or(&value.ty).clone();
        build::value(value)
    }

    /// The expression that is the whole of a body other than a function's.
    fn sole_expression(&self) -> Option<&'db hir::Expr> {
        match &hir::body(self.db, self.instance.body).block.first()?.kind {
            hir::StmtKind::Expr(expr) => Some(expr),
            _ => None,
        }
    }

    fn unannotated_const(&mut self, expr: &'db hir::Expr) -> Expr {
        let value = self.infer(expr, None);
        let value = self.peek(value, Purpose::Variable);
        if !self.table.is_open(&value.ty) {
            return value;
        }
        let name = self.instance.body.item().name;
        let report = self.error(CANNOT_INFER, value.spot, format!("cannot infer the type of `{name}`"));
        self.fail(value.spot, report.help(format!("annotate it: `const {name}: Type = ..`")))
    }

    fn module(&self) -> Module {
        self.scope.module
    }

    fn loc(&self, spot: Spot) -> Loc {
        Loc { owner: Owner::Body(self.instance.body), spot }
    }

    fn error(&self, code: Code, spot: Spot, message: impl Into<String>) -> Report {
        Report::error(code, message).at(self.loc(spot))
    }

    fn report(&mut self, report: Report) {
        self.summary.reports.push(report);
    }

    /// Reports an error, and gives the expression that stands for what failed.
    fn fail(&mut self, spot: Spot, report: Report) -> Expr {
        self.report(report);
        build::invalid(spot)
    }

    fn demand(&mut self, spot: Spot, goal: Goal) {
        self.summary.demands.push(Demand { loc: self.loc(spot), goal });
    }

    fn demand_capability(&mut self, spot: Spot, ty: &Ty, capability: Capability) {
        if !capability.is_plain_in(self.table.shallow(ty)) {
            self.demand(spot, Goal::Capable(ty.clone(), capability));
        }
    }

    /// A type as a message shows it.
    fn show(&self, ty: &Ty) -> Ty {
        self.table.for_message(ty)
    }

    fn with_lower(&mut self, lower: impl FnOnce(&mut Lower) -> Ty) -> Ty {
        let (owner, reports) = (Owner::Body(self.instance.body), &mut self.summary.reports);
        let ty = lower(&mut Lower { db: self.db, scope: &self.scope, owner, infers: true, reports });
        self.table.fill_holes(&ty)
    }

    fn lower(&mut self, written: &TypeRef) -> Ty {
        let ty = self.with_lower(|lower| lower.ty(written));
        self.summary.demands.extend(Demand::formed(self.loc(written.spot), &ty, true));
        self.note_type(written.spot, &ty);
        ty
    }

    fn lower_all(&mut self, written: &[TypeRef]) -> Tys {
        written.iter().map(|it| self.lower(it)).collect()
    }

    /// The value with the outermost part of its type at hand, though that may be a variable.
    fn peek(&mut self, value: Expr, purpose: Purpose) -> Expr {
        let mut value = self.reveal(value, purpose);
        value.ty = self.table.shallow(&value.ty).clone();
        value
    }

    /// As [`Self::peek`], where checking cannot go on with a variable. The type is then `Ty::Error`.
    fn look(&mut self, value: Expr, purpose: Purpose) -> Expr {
        let mut value = self.peek(value, purpose);
        value.ty = self.known(value.spot, &value.ty);
        value
    }

    fn known(&mut self, spot: Spot, ty: &Ty) -> Ty {
        let ty = self.table.none_as_option(ty);
        let Some(var) = self.table.variable(&ty) else { return ty };
        if var.reaches_rust && self.guessing {
            self.table.unify(&ty, &Ty::Opaque);
            return Ty::Opaque;
        }
        self.is_stuck = true;
        if !var.after_error {
            let report = Report::error(CANNOT_INFER, "cannot infer the type of this value")
                .label(self.loc(spot), "its type must be known here")
                .help("annotate where it comes from, as in `mut xs: list[int] = []` or `(n: int) => ..`");
            self.report(report);
            self.table.unify(&ty, &Ty::Error);
        }
        Ty::Error
    }
}
