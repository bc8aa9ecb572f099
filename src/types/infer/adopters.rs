//! Values of a trait that cannot dispatch at run time. Each keeps its adopter's type, hidden, so wherever several of
//! them meet they must have the same.

use rustc_hash::FxHashMap;

use super::Infer;
use crate::db::Db;
use crate::hir::{self, BodyId, ItemId, Loc, Owner, Spot};
use crate::types::codes::TRAIT_AS_TYPE;
use crate::types::demand::Goal;
use crate::types::tree::{Block, Callee, Conversion, Expr, ExprKind, LocalId, PatKind, Stmt, StmtKind};
use crate::types::unmet::cannot_dispatch;
use crate::types::visit::Visitor;
use crate::types::{Instance, Report, Ty, signature, trait_def};

/// The trait that a type is, if it cannot dispatch.
pub fn static_trait(db: &dyn Db, ty: &Ty) -> Option<ItemId> {
    match ty {
        Ty::Trait(it) if !trait_def(db, it.id).dynamic => Some(it.id),
        _ => None,
    }
}

/// Such a trait inside a collection or another type, where it would stand for several adopters.
fn nested(db: &dyn Db, ty: &Ty) -> Option<ItemId> {
    ty.parts().find_map(|part| static_trait(db, part).or_else(|| nested(db, part)))
}

impl Infer<'_> {
    pub(super) fn check_adopters(&mut self, block: &mut Block) {
        let mut pass =
            Meetings { db: self.db, instance: self.instance, held: FxHashMap::default(), returns: false, clash: None };
        pass.block(block);
        if let (BodyId::Function(function), Some(signature)) = (self.instance.body, self.signature)
            && static_trait(self.db, &signature.ret).is_some()
            && !pass.returns
        {
            let (name, ret) = (hir::function(self.db, function).name, &signature.ret);
            let report = Report::error(TRAIT_AS_TYPE, format!("`{}` never says which `{ret}` it returns", name.name));
            let report = report.at(Loc { owner: Owner::Item(function.item), spot: name.spot });
            self.report(report.help("return a value, or name the adopter as the result"));
        }
        let Some((spot, id)) = pass.clash else { return };
        // A written type that needs dispatch is reported where it is written.
        let annotated = self.summary.demands.iter().filter_map(|it| match &it.goal {
            Goal::FormedWhole(ty) => Some(ty),
            _ => None,
        });
        let declared =
            self.signature.into_iter().flat_map(|it| it.params.iter().map(|param| &param.ty).chain([&it.ret]));
        if annotated.chain(declared).all(|ty| nested(self.db, ty).is_none()) {
            self.report(cannot_dispatch(self.db, self.loc(spot), id));
        }
    }
}

/// What is known of the type behind a value.
#[derive(Clone, PartialEq)]
enum Adopter {
    Type(Ty),
    /// Whichever the variable started with.
    Of(LocalId),
    /// Whichever the function gives for these arguments.
    Result(Callee, Vec<Option<Adopter>>),
}

#[derive(PartialEq, Eq, Hash)]
enum Holder {
    Local(LocalId),
    Result,
    Loop,
}

struct Meetings<'db> {
    db: &'db dyn Db,
    instance: Instance,
    held: FxHashMap<Holder, Adopter>,
    returns: bool,
    /// The first place that would need dispatch.
    clash: Option<(Spot, ItemId)>,
}

impl Meetings<'_> {
    /// `None` if the value has another kind of type, or fits any adopter, as the result of a recursive call does.
    fn adopter(&self, value: &Expr) -> Option<Adopter> {
        match (&value.kind, &value.ty) {
            (_, Ty::Future(output)) => static_trait(self.db, output)?,
            (_, ty) => static_trait(self.db, ty)?,
        };
        match &value.kind {
            ExprKind::Convert { how: Conversion::ToTrait, operand } => {
                self.adopter(operand).or_else(|| Some(Adopter::Type(operand.ty.clone())))
            }
            &ExprKind::Local(id) => Some(self.held.get(&Holder::Local(id)).cloned().unwrap_or(Adopter::Of(id))),
            ExprKind::Await(future) => self.adopter(future),
            ExprKind::Loop(_) => self.held.get(&Holder::Loop).cloned(),
            ExprKind::Call { callee, args } if matches!(signature(self.db, callee.def).ret, Ty::Trait(_)) => {
                let args = args.iter().map(|arg| self.adopter(&arg.value)).collect();
                (self.instance != callee.def.into()).then(|| Adopter::Result(callee.clone(), args))
            }
            _ => self.alike(value).into_iter().find_map(|it| self.adopter(it)),
        }
    }

    /// The parts of an expression that must have one type.
    fn alike<'a>(&self, whole: &'a Expr) -> Vec<&'a Expr> {
        let values = |blocks: Vec<&'a Block>| blocks.into_iter().filter_map(|it| it.value.as_deref()).collect();
        match &whole.kind {
            ExprKind::Block(block) => values(vec![block]),
            ExprKind::Compare { lhs, rhs, .. } => vec![lhs, rhs],
            ExprKind::If { branches, otherwise } => values(branches.iter().map(|it| &it.1).chain(otherwise).collect()),
            ExprKind::Match { arms, .. } => values(arms.iter().map(|arm| &arm.body).collect()),
            ExprKind::Call { callee, args } => {
                let params = &signature(self.db, callee.def).params;
                let declared = |index: u32| &params[index as usize].ty;
                let generic = args.iter().filter(|arg| {
                    matches!(declared(arg.index), Ty::Param(_)) && static_trait(self.db, &arg.value.ty).is_some()
                });
                let first = generic.clone().next().map(|arg| declared(arg.index));
                generic.filter(|arg| Some(declared(arg.index)) == first).map(|arg| &arg.value).collect()
            }
            _ => Vec::new(),
        }
    }

    fn meet(&mut self, first: &Adopter, value: &Expr) {
        if self.adopter(value).is_some_and(|it| it != *first) {
            self.clash = self.clash.or(static_trait(self.db, &value.ty).map(|id| (value.spot, id)));
        }
    }

    fn hold(&mut self, holder: Holder, value: &Expr) {
        if let Some(adopter) = self.adopter(value) {
            let first = self.held.entry(holder).or_insert(adopter).clone();
            self.meet(&first, value);
        }
    }
}

impl Visitor for Meetings<'_> {
    fn on_stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Let { pattern, value } if let PatKind::Bind(id) = pattern.kind => {
                self.hold(Holder::Local(id), value)
            }
            StmtKind::Assign { place, value } if let Some(first) = self.adopter(place) => self.meet(&first, value),
            StmtKind::Return(Some(value)) => {
                self.returns = true;
                self.hold(Holder::Result, value);
            }
            StmtKind::Break(Some(value)) => self.hold(Holder::Loop, value),
            _ => {}
        }
    }

    fn on_expr(&mut self, whole: &Expr) {
        if !matches!(whole.ty, Ty::Future(_)) {
            self.clash = self.clash.or_else(|| nested(self.db, &whole.ty).map(|id| (whole.spot, id)));
        }
        let alike = self.alike(whole);
        if let Some(first) = alike.iter().find_map(|it| self.adopter(it)) {
            alike.into_iter().for_each(|value| self.meet(&first, value));
        }
    }
}
