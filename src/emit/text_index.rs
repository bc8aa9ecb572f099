//! Keeps `s[i]`, `s[a:b]` and `len(s)` in a loop from counting the characters of `s` on every turn.
//!
//! A `str` is UTF-8, and Incan counts in characters. So before a loop that does not change `s`, an `rt::Indexed` is made
//! of it, which counts once, on first use. A field that its type's methods index, as a lexer's do, has its loop in another
//! function. Such a field is an `rt::Scanned`, which keeps the count until the text changes.

use rustc_hash::FxHashSet;

use super::ir::{Access, Body, Capture, Finder, HOLE, Kind, Local, LocalId, Node, Op, Pass, Prec, Shape, Step};
use super::repr::Holder;
use crate::db::{Db, Name};
use crate::hir::ItemId;
use crate::types::tree::{Expr, ExprKind};
use crate::types::visit::Visitor;
use crate::types::{self, AdtKind, Ty};

pub fn hoist(body: &mut Body) {
    for node in body.block.nodes_mut() {
        use_scanned(node);
        visit(&mut body.locals, node);
    }
}

/// The `str` fields of a model or class that its methods index by something that is computed.
#[salsa::tracked]
pub fn scanned_fields(db: &dyn Db, id: ItemId, _key: ()) -> Vec<Name> {
    struct Indexing(ItemId, Vec<u32>);

    impl Visitor for Indexing {
        fn on_expr(&mut self, expr: &Expr) {
            if let ExprKind::Index { base, index } = &expr.kind
                && let (ExprKind::Field { base: owner, index: field }, Ty::Str) = (&base.kind, &base.ty)
                && matches!(owner.ty, Ty::Adt(id, _) if id == self.0)
                && !matches!(index.kind, ExprKind::Literal(_))
            {
                self.1.push(*field);
            }
        }
    }

    let (adt, mut found) = (types::adt(db, id), Indexing(id, Vec::new()));
    // A crate's derive macro would not know the type.
    if adt.kind != AdtKind::Newtype && adt.rust_derives.is_empty() {
        adt.methods
            .iter()
            .chain(&adt.shadowed)
            .for_each(|&def| found.block(&mut types::typed_body(db, def.into()).block.clone()));
    }
    let is_scanned = |(index, field): (u32, &types::Field)| found.1.contains(&index).then_some(field.name);
    (0..).zip(&adt.fields).filter(|(_, field)| field.ty == Ty::Str).filter_map(is_scanned).collect()
}

fn use_scanned(node: &mut Node) {
    node.for_each_child_mut(&mut use_scanned);
    // Says whether the text is such a field, and then names the holder in its place.
    let unwrap = |text: &mut Node| match &mut text.kind {
        Kind::Part { step: Step::Field { holder: holder @ Holder::Scanned, .. }, .. } => {
            *holder = Holder::None;
            true
        }
        _ => false,
    };
    #[expect(clippy::collapsible_match, reason = "a guard cannot change what is matched")]
    match &mut node.kind {
        // `text[-1]` needs no scan, which matters while the text grows.
        Kind::Part { base, step: Step::Char { index, finder } } => {
            if !index.has_shape(Shape::Constant) && unwrap(base) {
                *finder = Finder::Scanned;
            }
        }
        Kind::Op(op @ Op { shape: Shape::Counts(_), .. }) => {
            if unwrap(&mut op.operands[0].node) {
                ask(op, 0);
            }
        }
        _ => {}
    }
}

/// Turns an operation that counts into a question to the operand `scanned`.
fn ask(op: &mut Op, scanned: usize) {
    let Shape::Counts(method) = std::mem::replace(&mut op.shape, Shape::Value) else { return };
    op.slots[0] = scanned;
    op.text = format!("{HOLE}.characters().{method}({})", vec![HOLE.to_string(); op.slots.len() - 1].join(", "));
    op.prec = Prec::Postfix;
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
        Kind::Part { base, step: Step::Char { finder: Finder::Counting, .. } } => Some(base),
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
            Kind::Part { step: Step::Char { finder, .. }, .. } => *finder = Finder::Indexed(id),
            Kind::Op(op) => {
                // The text stays an operand, though without a hole, so that it stays alive.
                ask(op, op.operands.len());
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
        let index = Op::new(format!("rt::Indexed::new({HOLE})"), vec![text.clone().pass(Pass::Borrow)]);
        self.before.push(Node::bind(id, index.at(text.spot, Ty::Error)));
        self.made.push((place, id));
        Some(id)
    }
}
