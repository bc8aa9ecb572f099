//! Variables that stand for a cell or a part of one, and calls that change such a place.

use super::{Lower, closure};
use crate::emit::ir::{Block, Capture, HOLE, Kind, Local, LocalId, Node, Op, Operand, Pass, Storage};
use crate::emit::{aliasing, calls, order, rust_type};
use crate::hir::Spot;
use crate::types::tree::{self, Arg, Callee, Expr, ExprKind, RustExpr};
use crate::types::visit::Visitor;
use crate::types::{self, Ty};

impl Lower<'_> {
    /// Makes cells stand in for the parameters that are lenses, or that a closure assigns.
    pub(super) fn parameter_cells(&mut self, count: usize, out: &mut Vec<Node>) {
        let spot = Spot(0);
        for (id, declared) in (0..).map(LocalId).zip(&self.typed.locals[..count]) {
            let Local { ty, storage, .. } = self.locals[id.0 as usize].clone();
            let variable = Node::local(spot, ty.clone(), id);
            if ty != declared.ty && ty == aliasing::lens_of(self.db, &declared.ty) {
                self.stand_ins.insert(id, Node { spot, ty: declared.ty.clone(), kind: Kind::Cell(Box::new(variable)) });
                continue;
            }
            self.share([id].into_iter(), spot, out);
            // The caller is to see what the closure assigns.
            if let (Some(Node { kind: Kind::Cell(cell), .. }), Storage::MutRef) = (self.stand_ins.get(&id), storage) {
                let operands = vec![cell.clone().pass(Pass::Read), variable.pass(Pass::Mut)];
                self.bind(Op::new(format!("{HOLE}.kept_in({HOLE})"), operands).at(spot, Ty::Error), out);
            }
        }
    }

    /// Moves those of the variables that a closure assigns into cells, which stand in for them from here on.
    pub(super) fn share(&mut self, ids: impl Iterator<Item = LocalId>, spot: Spot, out: &mut Vec<Node>) {
        for id in ids.filter(|id| self.typed.locals.get(id.0 as usize).is_some_and(|local| local.shared)) {
            let Local { name, ty, .. } = &self.locals[id.0 as usize];
            let (name, ty) = (name.clone(), ty.clone());
            let cell = Local::fresh(&mut self.locals, &name, Ty::Error);
            let value = Node::local(spot, ty.clone(), id).pass(Pass::Own);
            out.push(Node::bind(cell, Op::new(format!("rt::Shared::new({HOLE})"), vec![value]).at(spot, Ty::Error)));
            self.stand_ins
                .insert(id, Node { spot, ty, kind: Kind::Cell(Box::new(Node::local(spot, Ty::Error, cell))) });
        }
    }

    pub(super) fn is_in_cell(&self, place: &Expr) -> bool {
        place.root().is_some_and(|root| !matches!(root.kind, ExprKind::Local(id) if !self.stand_ins.contains_key(&id)))
    }

    /// Lowers a closure that is kept. It captures the present value of a variable in a cell, unless it assigns to it.
    pub(super) fn with_present_values(&mut self, body: &Expr, lower: impl FnOnce(&mut Self) -> Node) -> Node {
        #[derive(Default)]
        struct Mentioned {
            read: Vec<LocalId>,
            assigned: Vec<LocalId>,
        }

        impl Visitor for Mentioned {
            fn on_expr(&mut self, expr: &Expr) {
                match &expr.kind {
                    &ExprKind::Local(id) => self.read.push(id),
                    ExprKind::Rust(rust) if let RustExpr::Assign { place, .. } = &**rust => self.assigns(place),
                    _ => {}
                }
            }

            fn on_stmt(&mut self, stmt: &tree::Stmt) {
                if let tree::StmtKind::Assign { place, .. } = &stmt.kind {
                    self.assigns(place);
                }
            }
        }

        impl Mentioned {
            fn assigns(&mut self, place: &Expr) {
                self.assigned.extend(if let ExprKind::Local(id) = place.kind { Some(id) } else { None });
            }
        }

        if self.stand_ins.is_empty() {
            return lower(self);
        }
        let (mut mentioned, mut copies, outside) = (Mentioned::default(), Vec::new(), self.stand_ins.clone());
        mentioned.block(&mut tree::Block { stmts: Vec::new(), value: Some(Box::new(body.clone())) });
        mentioned.read.sort();
        mentioned.read.dedup();
        for id in mentioned.read {
            if let Some(place) = outside.get(&id).filter(|_| !mentioned.assigned.contains(&id)) {
                let copy = self.bind(place.clone(), &mut copies);
                self.stand_ins.insert(id, copy);
            }
        }
        let closure = lower(self);
        self.stand_ins = outside;
        closure.after(copies)
    }

    /// Turns the operands that change a cell into lenses, if the callee may reach one of those cells in another way. All
    /// of them, as two may lie in one cell. Gives their parameters' indexes.
    pub(super) fn pass_lenses(&mut self, callee: &Callee, args: &[Arg], operands: &mut [Operand]) -> Vec<usize> {
        let is_async = types::signature(self.db, callee.def).is_async;
        let in_cell = |(arg, operand): &(&Arg, &mut Operand)| operand.changes_cell() && arg.value.root().is_some();
        let changed: Vec<_> = args.iter().zip(operands).filter(in_cell).collect();
        let is_reached = changed.iter().any(|(arg, _)| is_async || self.may_reach(callee, &arg.value));
        if !is_reached || !aliasing::can_take_lens(self.db, callee.def) {
            return Vec::new();
        }
        let mut indexes = Vec::new();
        for (arg, operand) in changed {
            *operand = self.lens(operand.node.take()).pass(Pass::Own);
            indexes.push(arg.index as usize);
        }
        indexes.sort_unstable();
        rust_type::note(&mut self.scope.mentions.borrow_mut().lenses, (callee.def, indexes.clone()));
        indexes
    }

    fn lens(&mut self, mut place: Node) -> Node {
        let (spot, mut indexes) = (place.spot, Vec::new());
        order::for_each_index(&mut place, &mut |index| *index = self.bind(index.take(), &mut indexes));
        let mut whole = place.clone();
        let Node { kind: Kind::Cell(name), ty, .. } = root_of(&mut whole).take() else {
            unreachable!("the place is in a cell")
        };
        let mut operands = vec![name.pass(Pass::Read)];
        if matches!(place.kind, Kind::Cell(_)) {
            return Op::new(format!("{HOLE}.lens()"), operands).at(spot, Ty::Error);
        }
        for (storage, pass) in [(Storage::Ref, Pass::Exact), (Storage::MutRef, Pass::Mut)] {
            let (id, mut part) = (Local::fresh(&mut self.locals, "whole", ty.clone()), place.clone());
            self.locals[id.0 as usize].storage = storage;
            *root_of(&mut part) = Node::local(spot, ty.clone(), id);
            let body = Block::of_value(Op::new(HOLE, vec![part.pass(pass)]).at(spot, Ty::Error));
            operands.push(closure(spot, Some(vec![id]), body, Capture::Copy).pass(Pass::Own));
        }
        Op::new(format!("{HOLE}.lens().part({HOLE}, {HOLE})"), operands).at(spot, Ty::Error).after(indexes)
    }

    /// Whether a call that changes a cell may come to use that cell by its name as well.
    pub(super) fn may_reenter(&self, callee: &Callee, args: &[Arg], is_template: bool, op: &Op) -> bool {
        if is_template {
            let runs_code = |node: &Node| node.has_effect() || node.any(|it| matches!(it.kind, Kind::Cell(_)));
            return op.operands.iter().any(|it| matches!(it.node.kind, Kind::Closure(_)) && runs_code(&it.node));
        }
        args.iter().zip(&op.operands).any(|(arg, operand)| operand.changes_cell() && self.may_reach(callee, &arg.value))
    }

    /// Whether the callee may use the cell that `place` lies in.
    fn may_reach(&self, callee: &Callee, place: &Expr) -> bool {
        match place.root().map(|root| &root.kind) {
            Some(ExprKind::Static(id)) => calls::may_use_static(self.db, callee.def, |it| it == *id),
            Some(ExprKind::Local(id)) if !self.typed.locals[id.0 as usize].shared => {
                calls::may_use_static(self.db, callee.def, |it| aliasing::may_hold(self.db, it, &place.ty))
            }
            _ => true,
        }
    }
}

fn root_of(place: &mut Node) -> &mut Node {
    match place {
        Node { kind: Kind::Part { base, .. }, .. } => root_of(base),
        root => root,
    }
}
