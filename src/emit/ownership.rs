//! The one analysis of ownership: borrow to read, move at the last use, and copy otherwise.
//!
//! It walks a body backwards, so at each point it knows which variables are needed later, and which places are changed
//! between here and the end of any scope around it. The first decides where a value may be moved. The second decides
//! where a new variable may be a reference to the value and not a copy of it. The printer acts on both.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::{
    Access, Block, Body, Capture, Closure, Jump, Kind, Local, LocalId, Node, Op, Pass, Pat, Shape, Storage,
};
use super::repr;
use crate::db::Db;
use crate::hir::Spot;

pub fn analyze(db: &dyn Db, body: &mut Body) {
    let mut analysis = Analysis {
        db,
        locals: &mut body.locals,
        live: Live::default(),
        loops: Vec::new(),
        leave: Live::default(),
        changes: FxHashMap::default(),
        clock: 0,
        rehearsing: false,
    };
    analysis.block(&mut body.block);
}

/// The variables whose values are needed later, each with a use that needs it.
type Live = FxHashMap<LocalId, Spot>;

struct Analysis<'a> {
    db: &'a dyn Db,
    locals: &'a mut Vec<Local>,
    live: Live,
    /// For each loop around this point, what is live at its `break` and at its `continue`.
    loops: Vec<(Live, Live)>,
    /// What is live at a [`Jump::Leave`].
    leave: Live,
    /// The changes and moves seen so far, each with the time at which it was seen.
    changes: FxHashMap<LocalId, Vec<(u32, Access)>>,
    clock: u32,
    /// Whether this walk is only to learn what a loop needs at its start, so that it leaves no trace.
    rehearsing: bool,
}

impl Analysis<'_> {
    fn block(&mut self, block: &mut Block) {
        let end = self.clock;
        if let Some(value) = &mut block.value {
            self.consume(value);
        }
        for stmt in block.stmts.iter_mut().rev() {
            let Kind::Let { pattern, value, lend } = &mut stmt.kind else {
                self.read(stmt);
                continue;
            };
            let is_changed = pattern.bindings().iter().any(|id| self.locals[id.0 as usize].changed);
            *lend = !is_changed && self.is_untouched(value, end);
            self.declare(pattern);
            self.consume(value);
        }
    }

    fn declare(&mut self, pattern: &Pat) {
        for id in pattern.bindings() {
            self.live.remove(&id);
        }
    }

    /// A node whose value is kept, and so is moved if it can be.
    fn consume(&mut self, node: &mut Node) {
        if let Some(place) = node.access()
            && let Some(root) = place.root
            && place.whole
            && !self.live.contains_key(&root)
            && self.locals[root.0 as usize].storage == Storage::Owned
            && !repr::is_copy(self.db, &node.ty)
        {
            self.record(root, place);
        }
        self.read(node);
    }

    fn read(&mut self, node: &mut Node) {
        match &mut node.kind {
            Kind::Local { id, next } => *next = self.live.insert(*id, node.spot),
            Kind::Cell(name) => self.read(name),
            // The base comes first here, to stay alive while the index is evaluated.
            Kind::Part { .. } => node.for_each_child_mut(&mut |child| self.read(child)),
            Kind::Op(op) => self.op(op, self.clock),
            Kind::Closure(closure) => self.closure(closure, node.spot),
            Kind::Block(block) => self.block(block),
            Kind::Let { .. } => unreachable!("a `let` is a statement of a block"),
            Kind::If { branches, otherwise } => {
                let after = self.live.clone();
                otherwise.iter_mut().for_each(|block| self.block(block));
                for (condition, block) in branches.iter_mut().rev() {
                    let if_false = std::mem::replace(&mut self.live, after.clone());
                    self.block(block);
                    self.live.extend(if_false);
                    self.read(condition);
                }
            }
            Kind::Match { subject, arms } => {
                let after = std::mem::take(&mut self.live);
                for arm in arms.iter_mut().rev() {
                    let (end, later_arms) = (self.clock, std::mem::replace(&mut self.live, after.clone()));
                    self.block(&mut arm.body);
                    self.live.extend(later_arms);
                    if let Some(guard) = &mut arm.guard {
                        // Rust moves nothing in a guard, and holds the subject throughout.
                        let mut mentioned = Vec::new();
                        guard.mentions(&mut mentioned);
                        mentioned.iter().filter_map(|it| it.root).for_each(|id| self.keep(id, guard.spot));
                        self.read(guard);
                    }
                    arm.lend = subject.has_shape(Shape::References) || self.is_untouched(subject, end);
                    self.declare(&arm.pattern);
                }
                self.consume(subject);
            }
            Kind::Loop { condition, body } => {
                self.repeat(condition.is_some(), &mut |this, exit| {
                    this.block(body);
                    if let Some(condition) = condition {
                        this.live.extend(exit.clone());
                        this.read(condition);
                    }
                });
            }
            Kind::For { pattern, items, body } => {
                let end = self.clock;
                self.repeat(true, &mut |this, _| {
                    this.block(body);
                    this.declare(pattern);
                });
                match &mut items.kind {
                    Kind::Op(op) => self.op(op, end),
                    _ => self.consume(items),
                }
            }
            Kind::Jump(jump, value) => {
                self.live = match (*jump, self.loops.last()) {
                    (Jump::Break, Some((live, _))) | (Jump::Continue, Some((_, live))) => live.clone(),
                    (Jump::Leave, _) => self.leave.clone(),
                    _ => Live::default(),
                };
                value.iter_mut().for_each(|value| self.consume(value));
            }
        }
    }

    /// A loop, of which `turn` walks one turn. The last use in the text is not the last at run time, so a rehearsal
    /// first finds what the next turn needs. Loops inside a rehearsal need none of their own.
    fn repeat(&mut self, may_end: bool, turn: &mut dyn FnMut(&mut Self, &Live)) {
        let exit = std::mem::take(&mut self.live);
        let mut run = |this: &mut Self, next_turn: Live| {
            this.loops.push((exit.clone(), next_turn.clone()));
            this.live = next_turn;
            turn(this, &exit);
            this.loops.pop();
            if may_end {
                this.live.extend(exit.clone());
            }
        };
        let was_rehearsing = std::mem::replace(&mut self.rehearsing, true);
        run(self, Live::default());
        self.rehearsing = was_rehearsing;
        if !was_rehearsing {
            let next_turn = std::mem::take(&mut self.live);
            run(self, next_turn);
        }
    }

    /// `end` is the time at which the result, if it is an iterator, is no longer needed.
    fn op(&mut self, op: &mut Op, end: u32) {
        if op.shape == Shape::Labelled {
            let outer = std::mem::replace(&mut self.leave, self.live.clone());
            op.operands.iter_mut().for_each(|it| self.consume(&mut it.node));
            self.leave = outer;
            return;
        }
        // The right side of `and` or `or` may not run, but it assigns to no variable, so that makes no difference.
        for operand in &op.operands {
            if let Some(place) = operand.node.access()
                && let Some(root) = place.root
                && self.may_change(&operand.pass, root)
            {
                self.locals[root.0 as usize].changed = true;
                self.record(root, place);
            }
        }
        // What is lent stays alive until the operation has run. That matters only if a later operand could move it.
        let order = op.rust_order();
        let last = order.len().saturating_sub(1);
        for (index, operand) in order.iter().map(|&it| &op.operands[it]).enumerate() {
            match (&operand.pass, &operand.node.kind) {
                (Pass::Overwrite, Kind::Local { id, .. }) => _ = self.live.remove(id),
                (Pass::Rust(_) | Pass::Iterate(_), _) => {}
                (pass, _) if index < last || pass.changes() => self.hold(&operand.node, *pass == Pass::Own),
                _ => {}
            }
        }
        for index in order.into_iter().rev() {
            let operand = &mut op.operands[index];
            match (&mut operand.pass, &mut operand.node.kind) {
                (Pass::Overwrite, Kind::Local { .. }) => {}
                (_, Kind::Op(inner)) if inner.shape == Shape::Iterator => self.op(inner, end),
                (Pass::Iterate(iterate), _) => {
                    iterate.lend = operand.node.access().is_none_or(|it| it.root.is_none())
                        || self.is_untouched(&operand.node, end);
                    self.consume(&mut operand.node);
                }
                (Pass::Own | Pass::Rust(_), _) => self.consume(&mut operand.node),
                _ => self.read(&mut operand.node),
            }
        }
    }

    /// Whether passing a part of `root` in this way may change it. Rust code may be lent whatever is declared `mut`.
    fn may_change(&self, pass: &Pass, root: LocalId) -> bool {
        pass.changes()
            || matches!(pass, Pass::Rust(role) if role.may_change() && self.locals[root.0 as usize].declared_mut)
    }

    /// Keeps alive whatever an operand still refers to once it is evaluated.
    fn hold(&mut self, node: &Node, is_owned: bool) {
        let mut mentioned = Vec::new();
        match &node.kind {
            Kind::Closure(closure) if closure.capture == Capture::Borrow => node.mentions(&mut mentioned),
            Kind::Op(op) if op.shape == Shape::Iterator => node.mentions(&mut mentioned),
            _ if is_owned => {}
            _ => mentioned.extend(node.access()),
        }
        mentioned.iter().filter_map(|it| it.root).for_each(|id| self.keep(id, node.spot));
    }

    fn keep(&mut self, id: LocalId, spot: Spot) {
        self.live.entry(id).or_insert(spot);
    }

    fn closure(&mut self, closure: &mut Closure, spot: Spot) {
        let (mut mentioned, mut declared) = (Vec::new(), closure.params.clone().unwrap_or_default());
        for node in closure.body.nodes_mut() {
            node.walk(&mut |it| {
                if let Kind::Local { id, .. } = it.kind {
                    mentioned.push(id);
                }
            });
            node.declares(&mut declared);
        }
        let mut seen: FxHashSet<LocalId> = declared.into_iter().collect();
        mentioned.retain(|&id| seen.insert(id));

        // A closure that may run again must leave its captures whole.
        let kept = mentioned.iter().filter(|_| matches!(closure.capture, Capture::Borrow | Capture::Copy));
        let outside = std::mem::replace(&mut self.live, kept.map(|&id| (id, spot)).collect());
        let loops = std::mem::take(&mut self.loops);
        self.block(&mut closure.body);
        (self.live, self.loops) = (outside, loops);

        closure.captured =
            mentioned.iter().map(|&id| Node::local(spot, self.locals[id.0 as usize].ty.clone(), id)).collect();
        for node in &mut closure.captured {
            if closure.capture == Capture::Borrow { self.read(node) } else { self.consume(node) }
        }
    }

    fn record(&mut self, root: LocalId, place: Access) {
        if !self.rehearsing {
            self.clock += 1;
            self.changes.entry(root).or_default().push((self.clock, place));
        }
    }

    /// Whether the node is a place in a variable that nothing changes or moves from here to the time `end`.
    fn is_untouched(&self, node: &Node, end: u32) -> bool {
        let Some(place @ Access { root: Some(root), .. }) = node.access() else { return false };
        let seen = self.changes.get(&root).into_iter().flatten().rev();
        // A method that gives a place has the whole variable for as long as the place is used.
        let is_lent_out = node.any(|it| it.has_shape(Shape::Place));
        !is_lent_out && !seen.take_while(|(time, _)| *time > end).any(|(_, changed)| changed.overlaps(&place))
    }
}
