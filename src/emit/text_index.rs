//! Keeps `s[i]`, `s[a:b]` and `len(s)` in a loop from counting the characters of `s` on every turn.
//!
//! A `str` is UTF-8, and Incan counts in characters. So before a loop that does not change `s`, an `rt::text::Indexed`
//! is made of it, which counts once, on first use.

use rustc_hash::FxHashSet;

use super::ir::{Access, Body, Capture, HOLE, Kind, Local, LocalId, Node, Op, Pass, Shape, Step};
use crate::types::Ty;

pub fn hoist(body: &mut Body) {
    body.block.nodes_mut().for_each(|node| visit(&mut body.locals, node));
}

fn visit(locals: &mut Vec<Local>, node: &mut Node) {
    let mut before = Vec::new();
    if matches!(node.kind, Kind::Loop { .. } | Kind::For { .. }) && node.any(|it| counted_text(it).is_some()) {
        let (mut changed, mut declared) = (Vec::new(), Vec::new());
        node.changes(&mut changed);
        node.declares(&mut declared);
        // Rust code may be lent any `mut` variable to change.
        if node.any(|it| it.has_shape(Shape::Foreign)) {
            declared.extend((0..).map(LocalId).zip(&*locals).filter(|(_, it)| it.declared_mut).map(|(id, _)| id));
        }
        let mut scan = Scan { locals, changed, declared: declared.into_iter().collect(), made: Vec::new(), before };
        scan.rewrite(node);
        before = scan.before;
    }
    node.for_each_child_mut(&mut |child| visit(locals, child));
    *node = node.take().after(before);
}

/// The `str` whose characters the node counts.
fn counted_text(node: &Node) -> Option<&Node> {
    match &node.kind {
        Kind::Part { base, step: Step::Char { indexed: None, .. } } => Some(base),
        Kind::Op(Op { shape: Shape::Counts(_), operands, .. }) => Some(&operands[0].node),
        _ => None,
    }
}

/// One loop, and the indexes made for it.
struct Scan<'a> {
    locals: &'a mut Vec<Local>,
    changed: Vec<Access>,
    declared: FxHashSet<LocalId>,
    made: Vec<(Access, LocalId)>,
    before: Vec<Node>,
}

impl Scan<'_> {
    fn rewrite(&mut self, node: &mut Node) {
        if matches!(&node.kind, Kind::Closure(closure) if closure.capture != Capture::Borrow) {
            return;
        }
        node.for_each_child_mut(&mut |child| self.rewrite(child));
        let Some(id) = counted_text(node).and_then(|text| self.index_of(text)) else { return };
        match &mut node.kind {
            Kind::Part { step: Step::Char { indexed, .. }, .. } => *indexed = Some(id),
            Kind::Op(op @ Op { shape: Shape::Counts(_), .. }) => {
                let Shape::Counts(method) = std::mem::replace(&mut op.shape, Shape::Value) else { return };
                // The text stays an operand, though without a hole, so that it stays alive.
                let count = op.operands.len();
                op.text = format!("{HOLE}.{method}({})", vec![HOLE.to_string(); count - 1].join(", "));
                op.prec = super::ir::Prec::Postfix;
                op.slots = std::iter::once(count).chain(1..count).collect();
                op.operands.push(Node::local(node.spot, Ty::Error, id).pass(Pass::Read));
            }
            _ => {}
        }
    }

    fn index_of(&mut self, text: &Node) -> Option<LocalId> {
        let place = text.access().filter(|place| place.whole)?;
        if self.declared.contains(&place.root?) || self.changed.iter().any(|it| it.overlaps(&place)) {
            return None;
        }
        if let Some(&(_, id)) = self.made.iter().find(|(it, _)| *it == place) {
            return Some(id);
        }
        let id = Local::fresh(self.locals, "chars", Ty::Error);
        let index = Op::new(format!("rt::text::Indexed::new({HOLE})"), vec![text.clone().pass(Pass::Borrow)]);
        self.before.push(Node::bind(id, index.at(text.spot, Ty::Error)));
        self.made.push((place, id));
        Some(id)
    }
}
