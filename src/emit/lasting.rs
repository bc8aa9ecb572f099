//! Refers to values that outlast the reference, in the cases where [`ownership`](super::ownership) would copy them.
//!
//! - A *cursor* is a variable that walks through a value, as in `node = node.children[key]`. If it is never changed in
//!   place, and is only ever set to a part of itself or of a parameter that is only read, it can be a reference.
//! - `a if c else b` can choose between references to parts of such parameters, or between literal texts.
//! - In `match (left, right)`, the tuple can hold such references too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::{Body, HOLE, Kind, LocalId, Node, Op, Operand, Pass, Pat, Shape, Storage};
use super::repr;
use crate::db::Db;
use crate::types::Ty;

pub fn refer(db: &dyn Db, body: &mut Body) {
    let mut facts = Facts::default();
    body.block.stmts.iter().chain(body.block.value.as_deref()).for_each(|node| facts.gather(db, node));
    let parameters = (0..).map(LocalId).zip(&body.locals).filter(|(id, it)| {
        it.storage == Storage::Ref && it.site.is_none() && !facts.changed.contains(id) && !facts.in_closure.contains(id)
    });
    facts.parameters = parameters.map(|(id, _)| id).collect();

    let mut cursors = FxHashSet::default();
    for (&id, values) in facts.assigned.iter().filter(|(id, _)| facts.may_be_cursor(**id)) {
        let mut between = Vec::new();
        if values.iter().all(|&root| facts.lasts(root, Some(id), &mut between)) {
            cursors.insert(id);
            between.into_iter().chain([id]).for_each(|it| body.locals[it.0 as usize].storage = Storage::Ref);
            body.locals[id.0 as usize].is_cursor = true;
        }
    }
    let mut rewrite = Rewrite { db, facts: &facts, cursors, references: Vec::new() };
    body.block.nodes_mut().for_each(|node| rewrite.visit(node));
    rewrite.references.into_iter().for_each(|id| body.locals[id.0 as usize].storage = Storage::Ref);
}

/// The variable that a value is a part of, if it is one that a reference can be kept to.
type Root = Option<LocalId>;

#[derive(Default)]
struct Facts {
    /// Where the first value of each variable lies, if the variable may refer to it.
    sources: FxHashMap<LocalId, (Root, Vec<LocalId>)>,
    /// The variables that a `let` declares alone.
    alone: FxHashSet<LocalId>,
    /// Where the values lie that each variable gets later.
    assigned: FxHashMap<LocalId, Vec<Root>>,
    /// The variables that are changed in place, or that Rust code might change.
    changed: FxHashSet<LocalId>,
    /// The variables that a closure declares.
    in_closure: FxHashSet<LocalId>,
    /// Those that are references throughout.
    parameters: FxHashSet<LocalId>,
}

impl Facts {
    fn gather(&mut self, db: &dyn Db, node: &Node) {
        match &node.kind {
            Kind::Closure(_) => {
                let (mut changed, mut declared) = (Vec::new(), Vec::new());
                node.changes(&mut changed);
                node.declares(&mut declared);
                self.changed.extend(changed.iter().filter_map(|it| it.root));
                return self.in_closure.extend(declared);
            }
            Kind::Let { pattern, value, .. } => {
                if let (Pat::Bind(id), true) = (pattern, repr::is_worth_a_reference(db, &value.ty)) {
                    self.alone.insert(*id);
                }
                self.declare(referable(db, value), pattern.bindings());
            }
            Kind::Match { subject, arms } => {
                let is_copied = subject.is_lookup() && arms.iter().any(|arm| arm.pattern.binds_whole());
                let root = root(db, subject).filter(|_| !is_copied);
                arms.iter().for_each(|arm| self.declare(root, arm.pattern.bindings()));
            }
            Kind::Op(op) => op.operands.iter().for_each(|operand| self.operand(db, op, operand)),
            _ => {}
        }
        node.for_each_child(&mut |child| self.gather(db, child));
    }

    fn operand(&mut self, db: &dyn Db, op: &Op, Operand { node, pass, .. }: &Operand) {
        match (pass, &node.kind) {
            (Pass::Overwrite, Kind::Local { id, .. }) => {
                let roots = self.assigned.entry(*id).or_default();
                let mut value = op.operands[0].node.clone();
                value.for_each_outcome(&mut |it| roots.push(referable(db, it)));
            }
            (Pass::Iterate(iterate), _) => self.declare(root(db, node), iterate.bindings.clone().unwrap_or_default()),
            (Pass::Mut | Pass::Update | Pass::Overwrite | Pass::Rust(_), _) => {
                self.changed.extend(node.access().and_then(|it| it.root));
            }
            _ => {}
        }
    }

    fn declare(&mut self, root: Root, bindings: Vec<LocalId>) {
        self.sources.extend(bindings.iter().map(|&id| (id, (root, bindings.clone()))));
    }

    fn is_fixed(&self, id: LocalId) -> bool {
        !self.changed.contains(&id) && !self.assigned.contains_key(&id)
    }

    fn may_be_cursor(&self, id: LocalId) -> bool {
        self.alone.contains(&id) && !self.changed.contains(&id)
    }

    /// Whether a variable refers into a parameter or into the value of `cursor`. The variables on the way there are
    /// added to `between`.
    fn lasts(&self, root: Root, cursor: Option<LocalId>, between: &mut Vec<LocalId>) -> bool {
        let Some(id) = root else { return false };
        if root == cursor || self.parameters.contains(&id) {
            return true;
        }
        let Some((source, siblings)) = self.sources.get(&id) else { return false };
        between.push(id);
        // One pattern gives references to all its variables or to none.
        siblings.iter().all(|&it| self.is_fixed(it)) && self.lasts(*source, cursor, between)
    }
}

fn root(db: &dyn Db, node: &Node) -> Root {
    let is_plain = repr::is_worth_a_reference(db, &node.ty) && !node.any(|it| it.has_shape(Shape::Place));
    node.access().filter(|_| is_plain)?.root
}

/// As [`root`], for a reference to the whole value. What a lookup gives is a new Option around the element.
fn referable(db: &dyn Db, node: &Node) -> Root {
    root(db, node).filter(|_| !node.is_lookup())
}

struct Rewrite<'a> {
    db: &'a dyn Db,
    facts: &'a Facts,
    cursors: FxHashSet<LocalId>,
    /// The variables that must be references for the sake of choices and tuples.
    references: Vec<LocalId>,
}

impl Rewrite<'_> {
    fn visit(&mut self, node: &mut Node) {
        // A closure may have copies in place of the parameters.
        if matches!(node.kind, Kind::Closure(_)) {
            return;
        }
        node.for_each_child_mut(&mut |child| self.visit(child));
        match &mut node.kind {
            Kind::Op(op) => {
                if let [value, Operand { pass: pass @ Pass::Overwrite, node: target, .. }] = &mut op.operands[..]
                    && matches!(target.kind, Kind::Local { id, .. } if self.cursors.contains(&id))
                {
                    // The variable is named as it is, since it is the reference that changes and not the value.
                    *pass = Pass::Read;
                    value.node.refer();
                }
                for Operand { node, pass, .. } in &mut op.operands {
                    if matches!(pass, Pass::Borrow | Pass::Exact) && self.choose_reference(node)
                        || matches!(pass, Pass::Borrow | Pass::Read) && choose_text(node)
                    {
                        *pass = Pass::Own;
                    }
                }
            }
            Kind::Let { pattern: Pat::Bind(id), value, .. } if self.facts.is_fixed(*id) => {
                let is_reference = self.choose_reference(value);
                self.references.extend(is_reference.then_some(*id));
            }
            Kind::Match { subject, arms } if arms.iter().all(|arm| !arm.pattern.binds_whole()) => {
                if let Kind::Op(tuple @ Op { shape: Shape::Tuple, .. }) = &mut subject.kind {
                    self.lend(tuple);
                }
            }
            _ => {}
        }
    }

    /// Makes an `if` or `match` give a reference, if all its outcomes last. Says whether it did.
    fn choose_reference(&mut self, node: &mut Node) -> bool {
        if !matches!(node.kind, Kind::If { .. } | Kind::Match { .. }) || !repr::is_worth_a_reference(self.db, &node.ty)
        {
            return false;
        }
        let (mut between, mut all_last) = (Vec::new(), true);
        node.for_each_outcome(&mut |it| all_last &= self.facts.lasts(referable(self.db, it), None, &mut between));
        if all_last {
            self.references.append(&mut between);
            node.refer();
            node.ty = Ty::Error;
        }
        all_last
    }

    /// Makes a tuple hold references, if that saves a copy and costs none.
    fn lend(&mut self, tuple: &mut Op) {
        let mut between = Vec::new();
        let roots: Vec<Root> = tuple.operands.iter().map(|it| referable(self.db, &it.node)).collect();
        let is_worth_it = roots.iter().any(Option::is_some)
            && roots.iter().all(|&root| root.is_none() || self.facts.lasts(root, None, &mut between))
            && tuple.operands.iter().all(|it| repr::is_ordinary(self.db, &it.node.ty));
        if !is_worth_it {
            return;
        }
        self.references.append(&mut between);
        tuple.shape = Shape::References;
        for (operand, root) in tuple.operands.iter_mut().zip(roots) {
            if root.is_none() {
                let copy = Op::new(format!("rt::same({HOLE})"), vec![operand.node.take().pass(Pass::Own)]);
                operand.node = copy.at(operand.node.spot, Ty::Error);
            }
            operand.pass = Pass::Exact;
        }
    }
}

/// Makes an `if` give a `&str`, if all its outcomes are literals. Says whether it did.
fn choose_text(node: &mut Node) -> bool {
    let mut are_literals = matches!(node.kind, Kind::If { .. }) && node.ty == Ty::Str;
    node.for_each_outcome(&mut |it| are_literals &= it.has_shape(Shape::Text));
    if are_literals {
        node.for_each_outcome(&mut |it| *it = Op::new(HOLE, vec![it.take().pass(Pass::Borrow)]).at(it.spot, Ty::Error));
        node.ty = Ty::Error;
    }
    are_literals
}
