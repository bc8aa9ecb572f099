//! Walks over nodes, and what they find: the places that code reads and changes.

use super::{Block, Effect, HOLE, Kind, LocalId, Node, Op, Pass, Shape, Step};
use crate::types::Ty;

/// The part of a variable or cell that a place lies in, as exactly as Rust's borrow checker sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    /// `None` for any cell.
    pub root: Option<LocalId>,
    pub fields: Vec<String>,
    /// Whether the fields lead all the way to the place, with no index on the way.
    pub whole: bool,
}

impl Access {
    pub fn overlaps(&self, other: &Self) -> bool {
        self.root == other.root && self.fields.iter().zip(&other.fields).all(|(a, b)| a == b)
    }
}

/// Declares a method that visits the nodes directly inside a node, in the order in which they are evaluated.
macro_rules! for_each_child {
    ($name:ident $(, $mut:tt)?) => {
        pub fn $name<'a>(&'a $($mut)? self, visit: &mut dyn FnMut(&'a $($mut)? Node)) {
            fn block<'a>(block: &'a $($mut)? Block, visit: &mut dyn FnMut(&'a $($mut)? Node)) {
                (&$($mut)? block.stmts).into_iter().for_each(&mut *visit);
                (&$($mut)? block.value).into_iter().for_each(|value| visit(value));
            }
            match &$($mut)? self.kind {
                Kind::Local { .. } | Kind::Jump(_, None) => {}
                Kind::Cell(node) | Kind::Let { value: node, .. } | Kind::Jump(_, Some(node)) => visit(node),
                Kind::Part { base, step } => {
                    visit(base);
                    if let Step::Element(index) | Step::Lookup(index) | Step::Char { index, .. } = step {
                        visit(index);
                    }
                }
                Kind::Op(op) => (&$($mut)? op.operands).into_iter().for_each(|it| visit(&$($mut)? it.node)),
                Kind::Closure(closure) => block(&$($mut)? closure.body, visit),
                Kind::Block(inner) => block(inner, visit),
                Kind::If { branches, otherwise } => {
                    for (condition, body) in branches {
                        visit(condition);
                        block(body, visit);
                    }
                    otherwise.into_iter().for_each(|body| block(body, visit));
                }
                Kind::Match { subject, arms } => {
                    visit(subject);
                    for arm in arms {
                        (&$($mut)? arm.guard).into_iter().for_each(&mut *visit);
                        block(&$($mut)? arm.body, visit);
                    }
                }
                Kind::Loop { condition, body } => {
                    condition.into_iter().for_each(|it| visit(it));
                    block(body, visit);
                }
                Kind::For { items, body, .. } => {
                    visit(items);
                    block(body, visit);
                }
            }
        }
    };
}

impl Node {
    for_each_child!(for_each_child);
    for_each_child!(for_each_child_mut, mut);

    /// Visits this node and every node in it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    pub fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || test(node));
        found
    }

    pub fn has_shape(&self, shape: Shape) -> bool {
        matches!(&self.kind, Kind::Op(op) if op.shape == shape)
    }

    /// Visits the expressions that may give the node its value.
    pub fn for_each_outcome(&mut self, visit: &mut dyn FnMut(&mut Node)) {
        let blocks: Vec<&mut Block> = match &mut self.kind {
            Kind::Block(block) => vec![block],
            Kind::If { branches, otherwise } => branches.iter_mut().map(|it| &mut it.1).chain(otherwise).collect(),
            Kind::Match { arms, .. } => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            _ => return visit(self),
        };
        blocks.into_iter().flat_map(|block| &mut block.value).for_each(|value| value.for_each_outcome(visit));
    }

    /// Makes the node give a reference to whichever place it chooses.
    pub fn refer(&mut self) {
        self.for_each_outcome(&mut |it| *it = Op::new(HOLE, vec![it.take().pass(Pass::Exact)]).at(it.spot, Ty::Error));
    }

    pub fn is_lookup(&self) -> bool {
        matches!(self.kind, Kind::Part { step: Step::Lookup(_), .. })
    }

    /// Where the node lies, if it is a place in a variable or cell.
    pub fn access(&self) -> Option<Access> {
        match &self.kind {
            Kind::Local { id, .. } => Some(Access { root: Some(*id), fields: Vec::new(), whole: true }),
            // A cell is locked as one, so its fields are not apart from each other.
            Kind::Cell(_) => Some(Access { root: None, fields: Vec::new(), whole: false }),
            Kind::Part { base, step } => base.access().map(|mut access| {
                match step {
                    Step::Field { name, .. } if access.whole => access.fields.push(name.clone()),
                    Step::Unwrap => {}
                    _ => access.whole = false,
                }
                access
            }),
            Kind::Op(op) if op.shape == Shape::Place => {
                op.operands.first()?.node.access().map(|access| Access { whole: false, ..access })
            }
            _ => None,
        }
    }

    /// The places that evaluating the node reads or changes.
    pub fn mentions(&self, found: &mut Vec<Access>) {
        fn indexes(place: &Node, found: &mut Vec<Access>) {
            let mut is_base = true;
            place.for_each_child(&mut |child| {
                if std::mem::take(&mut is_base) { indexes(child, found) } else { child.mentions(found) }
            });
        }
        match self.access() {
            Some(access) => {
                found.push(access);
                indexes(self, found);
            }
            None => {
                let start = found.len();
                self.for_each_child(&mut |child| child.mentions(found));
                // A closure captures a whole variable, whichever part it uses.
                if matches!(self.kind, Kind::Closure(_)) {
                    found[start..].iter_mut().for_each(|access| access.fields.clear());
                }
            }
        }
    }

    /// The places that evaluating the node changes.
    pub fn changes(&self, found: &mut Vec<Access>) {
        self.walk(&mut |node| {
            if let Kind::Op(op) = &node.kind {
                found.extend(op.operands.iter().filter(|it| it.pass.changes()).filter_map(|it| it.node.access()));
            }
        });
    }

    /// The variables that the node declares.
    pub fn declares(&self, found: &mut Vec<LocalId>) {
        self.walk(&mut |node| match &node.kind {
            Kind::Let { pattern, .. } | Kind::For { pattern, .. } => found.extend(pattern.bindings()),
            Kind::Match { arms, .. } => found.extend(arms.iter().flat_map(|arm| arm.pattern.bindings())),
            Kind::Closure(closure) => found.extend(closure.params.iter().flatten()),
            _ => {}
        });
    }

    pub fn has_effect(&self) -> bool {
        self.any(|node| match &node.kind {
            Kind::Op(op) => op.effect > Effect::None || op.operands.iter().any(|it| it.pass.changes()),
            Kind::Jump(..) => true,
            _ => false,
        })
    }
}
