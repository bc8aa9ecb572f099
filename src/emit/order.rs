//! Makes Rust evaluate operands as Incan does: left to right, each giving the value that it has at that moment, and all
//! before a change to a place begins.
//!
//! Where Rust would not, or its borrow checker would object, the operands are first bound to variables. The ownership
//! analysis then copies those, and only those, whose source is changed while they are needed.

use super::ir::{Access, Block, Body, Capture, Effect, HOLE, Kind, Local, Node, Op, Operand, Pass, Prec, Shape, Step};
use crate::types::Ty;

pub fn arrange(body: &mut Body) {
    let mut order = Order { locals: &mut body.locals };
    body.block.nodes_mut().for_each(|node| order.value(node));
}

struct Order<'a> {
    locals: &'a mut Vec<Local>,
}

impl Order<'_> {
    fn value(&mut self, node: &mut Node) {
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut holds_cell = false;
        match &mut node.kind {
            Kind::Op(op) => {
                self.operands(op, &mut before, &mut after);
                holds_cell = op.operands.iter().any(Operand::changes_cell);
                op.operands
                    .iter_mut()
                    .for_each(|it| if it.pass.changes() { self.place(&mut it.node) } else { self.value(&mut it.node) });
            }
            Kind::Part { .. } => {
                holds_cell = changed_by(node).iter().any(|access| access.root.is_none());
                let mut changed = Vec::new();
                for_each_index(node, &mut |index| index.changes(&mut changed));
                if node.access().is_some_and(|place| changed.iter().any(|it| it.overlaps(&place))) {
                    for_each_index(node, &mut |index| self.hoist(index, &mut before));
                }
                self.place(node);
            }
            Kind::Match { subject, arms } => {
                // A temporary in a subject lives through the arms, where a snapshot of a cell would force a copy.
                let mut changed = Vec::new();
                arms.iter().flat_map(|arm| &arm.guard).for_each(|guard| guard.changes(&mut changed));
                if subject.any(|it| matches!(it.kind, Kind::Cell(_))) || touches(subject, &changed) {
                    self.hoist(subject, &mut before);
                }
                node.for_each_child_mut(&mut |child| self.value(child));
            }
            _ => node.for_each_child_mut(&mut |child| self.value(child)),
        }
        for stmt in before.iter_mut().chain(&mut after) {
            self.value(stmt);
        }
        // A cell stays locked until the end of the statement that changes it, so that statement is one of its own.
        if (holds_cell || !after.is_empty()) && node.ty == Ty::Unit {
            before.push(node.take());
            before.append(&mut after);
            node.kind = Kind::Block(Block::of_statements(before));
            return;
        }
        if holds_cell || !after.is_empty() {
            self.hoist(node, &mut before);
            before.append(&mut after);
        }
        *node = node.take().after(before);
    }

    /// A place must stay one, so only what it computes on the way is arranged.
    fn place(&mut self, node: &mut Node) {
        match &mut node.kind {
            Kind::Part { base, step } => {
                self.place(base);
                if let Step::Element(index) | Step::Lookup(index) | Step::Char { index, .. } = step {
                    self.value(index);
                }
            }
            Kind::Op(op) if op.shape == Shape::Place => op.operands.iter_mut().for_each(|it| self.place(&mut it.node)),
            _ => self.value(node),
        }
    }

    fn operands(&mut self, op: &mut Op, before: &mut Vec<Node>, after: &mut Vec<Node>) {
        if matches!(op.shape, Shape::Lazy | Shape::Labelled | Shape::Iterator) {
            return;
        }
        let targets: Vec<Option<Access>> =
            op.operands.iter().map(|it| it.node.access().filter(|_| it.pass.changes())).collect();
        let changed: Vec<Access> = targets.iter().flatten().cloned().collect();
        if !needs_hoisting(op, &changed) && op.effect != Effect::Reenters {
            return;
        }
        for (operand, target) in op.operands.iter_mut().zip(&targets) {
            if target.is_some() {
                for_each_index(&mut operand.node, &mut |index| self.hoist(index, before));
            } else {
                self.hoist_operand(operand, &changed, before);
            }
        }
        // A place that cannot be lent is copied in and out: one that Rust cannot tell from another operand, as in
        // `f(xs[i], xs[j])`, or a cell that the operation would find locked.
        for (index, operand) in op.operands.iter_mut().enumerate() {
            let Some(target) = &targets[index] else { continue };
            let clashes = targets[..index].iter().flatten().any(|earlier| earlier.overlaps(target));
            if clashes || target.root.is_none() && op.effect == Effect::Reenters {
                let place = operand.node.clone();
                self.hoist(&mut operand.node, before);
                after.push(assign(place, operand.node.clone()));
            }
        }
    }

    fn hoist_operand(&mut self, operand: &mut Operand, changed: &[Access], before: &mut Vec<Node>) {
        let clashes = touches(&operand.node, changed);
        let spot = operand.node.spot;
        match &mut operand.node.kind {
            Kind::Closure(closure) => {
                if clashes && closure.capture == Capture::Borrow {
                    closure.capture = Capture::Copy;
                }
            }
            Kind::Op(op) if op.shape == Shape::Iterator => {
                own_items(op);
                let collect = Op::new(format!("{HOLE}.collect::<Vec<_>>()"), vec![operand.node.take().pass(Pass::Own)]);
                let mut list = collect.at(spot, Ty::Error);
                self.hoist(&mut list, before);
                operand.node = Op::new(format!("{HOLE}.into_iter()"), vec![list.pass(Pass::Own)]).at(spot, Ty::Error);
            }
            // Only rustc knows whether a variable can be copied, and it does the borrow checking for these.
            Kind::Local { .. } if operand.node.ty.is_foreign() && !clashes => {}
            _ => self.hoist(&mut operand.node, before),
        }
    }

    fn hoist(&mut self, node: &mut Node, before: &mut Vec<Node>) {
        if node.has_shape(Shape::Constant) || node.has_shape(Shape::Text) {
            return;
        }
        let id = Local::fresh(self.locals, "tmp", node.ty.clone());
        let value = std::mem::replace(node, Node::local(node.spot, node.ty.clone(), id));
        before.push(Node::bind(id, value));
    }
}

fn needs_hoisting(op: &Op, changed: &[Access]) -> bool {
    let computed = || op.operands.iter().map(|it| &it.node).filter(|it| !it.has_shape(Shape::Constant));
    if op.shape == Shape::Format && computed().any(|it| it.any(|node| node.has_shape(Shape::Await))) {
        return true;
    }
    // What the operation evaluates while a place is lent to it: its other operands, and the indexes in the places.
    let mut inputs = Vec::new();
    for operand in &op.operands {
        match operand.node.access() {
            Some(_) if operand.pass.changes() => indexes(&operand.node, &mut inputs),
            _ => inputs.push(&operand.node),
        }
    }
    let has_effect = || inputs.iter().any(|it| it.has_effect());
    // Rust evaluates the right side of `=` before it touches the left.
    let is_plain_store = matches!(op.operands.last(), Some(Operand { pass: Pass::Overwrite, node, .. })
        if node.access().is_some_and(|place| place.whole && place.root.is_some()));
    if is_plain_store {
        return false;
    }
    if changed.iter().any(|place| place.root.is_none()) && (has_effect() || changed.len() > 1) {
        return true;
    }
    let clash = |(index, place): (usize, &Access)| changed[..index].iter().any(|it| it.overlaps(place));
    if changed.iter().enumerate().any(clash) || inputs.iter().any(|input| touches(input, changed)) {
        return true;
    }
    if inputs.len() < 2 {
        return false;
    }
    // Rust also evaluates the right side of `+=` first.
    let is_update = op.operands.iter().any(|it| it.pass == Pass::Update);
    let is_reordered = !op.rust_order().is_sorted();
    if (is_update || is_reordered) && computed().count() > 1 && has_effect() {
        return true;
    }
    // The snapshot from which a number was read would live on, and make a later change to the cell copy it.
    let reads_cell = |node: &Node| node.ty.is_scalar() && node.any(is_snapshot);
    if inputs.iter().skip_while(|it| !reads_cell(it)).skip(1).any(|it| it.has_effect()) {
        return true;
    }
    // An operand that changes a variable must not affect an earlier one that is only borrowed.
    (1..inputs.len()).any(|later| {
        let changed = changed_by(inputs[later]);
        !changed.is_empty() && inputs[..later].iter().any(|earlier| touches(earlier, &changed))
    })
}

fn changed_by(node: &Node) -> Vec<Access> {
    let mut changed = Vec::new();
    node.changes(&mut changed);
    changed
}

fn touches(node: &Node, places: &[Access]) -> bool {
    if places.is_empty() {
        return false;
    }
    let mut mentioned = Vec::new();
    node.mentions(&mut mentioned);
    mentioned.iter().any(|it| places.iter().any(|place| place.overlaps(it)))
}

fn is_snapshot(node: &Node) -> bool {
    matches!(node.kind, Kind::Cell(_)) && !node.ty.is_scalar()
}

/// Makes an iterator give copies, as its items are to outlive its borrow.
fn own_items(op: &mut Op) {
    for operand in &mut op.operands {
        match (&mut operand.pass, &mut operand.node.kind) {
            (Pass::Iterate(iterate), _) => iterate.bindings = None,
            (_, Kind::Op(inner)) if inner.shape == Shape::Iterator => own_items(inner),
            _ => {}
        }
    }
}

/// What a place computes on the way from its root: indexes, and the arguments of a method that gives a place.
fn indexes<'a>(place: &'a Node, found: &mut Vec<&'a Node>) {
    let mut is_base = true;
    place.for_each_child(&mut |child| {
        if std::mem::take(&mut is_base) { indexes(child, found) } else { found.push(child) }
    });
}

/// As [`indexes`], to change them.
pub fn for_each_index(place: &mut Node, visit: &mut dyn FnMut(&mut Node)) {
    if place.access().is_none() {
        return;
    }
    let mut is_base = true;
    place.for_each_child_mut(&mut |child| {
        if std::mem::take(&mut is_base) { for_each_index(child, visit) } else { visit(child) }
    });
}

/// `place = value`, where a dict takes a new key.
pub fn assign(place: Node, value: Node) -> Node {
    let spot = place.spot;
    let op = match place.kind {
        Kind::Part { base, step: Step::Element(key) } if matches!(base.ty, Ty::Dict(..)) => {
            let operands = vec![value.pass(Pass::Own), base.pass(Pass::Mut), key.pass(Pass::Own)];
            Op::new(format!("_ = {HOLE}.insert({HOLE}, {HOLE})"), operands).slots(vec![1, 2, 0])
        }
        _ => Op::new(format!("{HOLE} = {HOLE}"), vec![value.pass(Pass::Own), place.pass(Pass::Overwrite)])
            .slots(vec![1, 0]),
    };
    op.prec(Prec::Lowest).at(spot, Ty::Unit)
}
