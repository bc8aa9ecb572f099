//! `for` loops, comprehensions and iterables.

use super::Lower;
use crate::emit::foreign::Role;
use crate::emit::ir::{
    Block, Effect, HOLE, Iterate, Jump, Kind, LocalId, Node, Op, Over, Pass, Pat, Prec, Shape, Step,
};
use crate::emit::order;
use crate::hir::{BodyId, Literal, Spot};
use crate::types::tree::{self, Clause, Expr, ExprKind, PatKind, Source, SourceKind};
use crate::types::{self, Instance, Ty};

/// Who takes an iterator's items.
#[derive(Clone, Copy)]
enum Consumer<'p> {
    /// One that needs values of its own.
    Owner,
    /// A builtin that can do with references.
    Reader,
    Pattern(&'p tree::Pat),
}

impl<'p> Consumer<'p> {
    /// The consumer of one part of each item, where the items are tuples.
    fn part(self, index: usize) -> Self {
        match self {
            Self::Pattern(tree::Pat { kind: PatKind::Tuple(parts), .. }) => Self::Pattern(&parts[index]),
            _ => Self::Owner,
        }
    }
}

impl Lower<'_> {
    pub(super) fn for_loop(
        &mut self,
        spot: Spot,
        pattern: &tree::Pat,
        source: &Source,
        body: &mut dyn FnMut(&mut Self) -> Block,
    ) -> Node {
        let items = Box::new(self.items(source, Consumer::Pattern(pattern)));
        let mut block = body(self);
        if source.place().is_some() {
            let (mut changed, elements) = (Vec::new(), self.pattern(element_pattern(pattern, source)).bindings());
            block.nodes_mut().for_each(|node| changes_outside_closures(node, &mut changed));
            if elements.iter().any(|id| changed.contains(id)) {
                return self.write_through(spot, pattern, source, block);
            }
        }
        Node::statement(spot, Kind::For { pattern: self.pattern(pattern), items, body: block })
    }

    /// A loop that changes the elements of a list counts through it, and its variables become names for the element.
    /// The body is then free to use the list as well.
    fn write_through(&mut self, spot: Spot, pattern: &tree::Pat, source: &Source, mut body: Block) -> Node {
        let mut stmts = Vec::new();
        let mut list = self.place(source.place().expect("the caller has found the list"));
        order::for_each_index(&mut list, &mut |index| *index = self.bind(index.take(), &mut stmts));
        let (counter, index) = self.fresh_binding("index", spot, Ty::INT);

        let element = element_pattern(pattern, source);
        let kind = Kind::Part { base: Box::new(list.clone()), step: Step::Element(Box::new(index)) };
        let mut places = Vec::new();
        self.places_in(element, Node { spot, ty: element.ty.clone(), kind }, &mut places);
        body.nodes_mut().for_each(|node| substitute(node, &places));

        let (pattern, items) = self.counting(pattern, source, counter, list);
        stmts.push(Node::statement(spot, Kind::For { pattern, items: Box::new(items), body }));
        Node::statement(spot, Kind::Block(Block::of_statements(stmts)))
    }

    /// The loop's pattern and items, with the list's indexes in place of its elements.
    fn counting(&mut self, pattern: &tree::Pat, source: &Source, counter: Pat, list: Node) -> (Pat, Node) {
        match (&source.kind, &pattern.kind) {
            (SourceKind::Enumerate { source: inner, start }, PatKind::Tuple(parts)) => {
                let (element, items) = self.counting(&parts[1], inner, counter, list);
                (
                    Pat::tuple(vec![self.pattern(&parts[0]), element]),
                    self.enumerate(items, start.as_ref()).at(source.spot, Ty::Error),
                )
            }
            (SourceKind::Reversed(inner), _) => {
                let (pattern, items) = self.counting(pattern, inner, counter, list);
                (pattern, reverse(items, true).at(source.spot, Ty::Error))
            }
            _ => {
                let indexes = Op::new(format!("0..{HOLE}.len() as i64"), vec![list.pass(Pass::Read)]);
                (counter, indexes.prec(Prec::Lowest).shape(Shape::Iterator).at(source.spot, Ty::Error))
            }
        }
    }

    /// The place that each variable of `pattern` stands for, when it matches `place`.
    fn places_in(&self, pattern: &tree::Pat, place: Node, found: &mut Vec<(LocalId, Node)>) {
        match &pattern.kind {
            PatKind::Bind(id) => found.push((*id, place)),
            PatKind::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let kind = Kind::Part { base: Box::new(place.clone()), step: self.field(&place.ty, index) };
                    self.places_in(part, Node { spot: place.spot, ty: part.ty.clone(), kind }, found);
                }
            }
            _ => {}
        }
    }

    /// An iterator for a builtin, which takes references too if `by_reference`.
    pub(super) fn iterator(&mut self, source: &Source, by_reference: bool) -> Node {
        self.items(source, if by_reference { Consumer::Reader } else { Consumer::Owner })
    }

    fn items(&mut self, source: &Source, consumer: Consumer<'_>) -> Node {
        let op = match &source.kind {
            SourceKind::Elements(value) => match &value.ty {
                Ty::Bytes => Op::new(
                    format!("{HOLE}.map(i64::from)"),
                    vec![self.over(value, Over::Elements, Consumer::Owner).pass(Pass::Own)],
                ),
                Ty::Range => Op::new(format!("{HOLE}.into_iter()"), vec![self.expr(value).pass(Pass::Own)]),
                Ty::Str => return self.over(value, Over::Chars, consumer),
                Ty::Dict(..) => return self.over(value, Over::Keys, consumer),
                _ => return self.over(value, Over::Elements, consumer),
            },
            SourceKind::Values(dict) => return self.over(dict, Over::Values, consumer),
            SourceKind::Items(dict) => {
                let is_unpacked = matches!(consumer.part(0), Consumer::Pattern(_));
                return self.over(dict, Over::Items, if is_unpacked { consumer } else { Consumer::Owner });
            }
            SourceKind::Range { start, stop, step: None, inclusive } => {
                let is_literal = |bound: &Expr| matches!(bound.kind, ExprKind::Literal(_));
                let bounds =
                    [self.expr_in(start, is_literal(start)), self.expr(stop)].map(|bound| bound.pass(Pass::Own));
                let mut op = Op::new(format!("{HOLE}..{}{HOLE}", if *inclusive { "=" } else { "" }), bounds.into());
                op.operands.iter_mut().for_each(|bound| bound.prec = Some(Prec::Sum));
                op.prec(Prec::Lowest)
            }
            SourceKind::Range { .. } => {
                Op::new(format!("{HOLE}.into_iter()"), vec![self.range(source).pass(Pass::Own)])
            }
            SourceKind::Enumerate { source, start } => {
                let items = self.items(source, consumer.part(1));
                self.enumerate(items, start.as_ref())
            }
            SourceKind::Zip(sources) => {
                let mut text = HOLE.to_string() + &format!(".zip({HOLE})").repeat(sources.len() - 1);
                if sources.len() != 2 {
                    let names: Vec<String> = (0..sources.len()).map(|index| format!("x{index}")).collect();
                    let nested =
                        names.iter().cloned().reduce(|left, name| format!("({left}, {name})")).unwrap_or_default();
                    text += &format!(".map(|{nested}| ({},))", names.join(", "));
                }
                let parts = sources.iter().enumerate();
                Op::new(text, parts.map(|(index, it)| self.items(it, consumer.part(index)).pass(Pass::Own)).collect())
            }
            SourceKind::Reversed(inner) => {
                let has_two_ends = match &inner.kind {
                    SourceKind::Elements(value) => matches!(value.ty, Ty::List(_) | Ty::Bytes | Ty::Range),
                    other => matches!(other, SourceKind::Range { .. }),
                };
                reverse(self.items(inner, consumer), has_two_ends)
            }
            SourceKind::Next { iterator, next } => {
                let call = match next.def.owner.filter(|&owner| types::is_trait(self.db, owner)) {
                    Some(owner) => format!("{}::__next__(&mut iterator)", self.scope.trait_path(owner)),
                    None => "iterator.__next__()".into(),
                };
                let text = format!("{{ let mut iterator = {HOLE}; ::std::iter::from_fn(move || {call}) }}");
                Op::new(text, vec![self.expr(iterator).pass(Pass::Own)]).prec(Prec::Lowest).effect(Effect::Any)
            }
            SourceKind::Clauses { clauses, element } => {
                let list = self.comprehension(source.spot, Ty::List(source.item.clone().into()), clauses, element);
                Op::new(format!("{HOLE}.into_iter()"), vec![list.pass(Pass::Own)])
            }
            SourceKind::Rust(value) => {
                Op::new(format!("IntoIterator::into_iter({HOLE})"), vec![self.for_rust(value, Role::Iterated)])
                    .effect(Effect::Any)
            }
        };
        op.shape(Shape::Iterator).at(source.spot, Ty::Error)
    }

    /// An iterator over a collection. The printer completes it, once it is known whether the collection may be lent.
    fn over(&mut self, collection: &Expr, over: Over, consumer: Consumer<'_>) -> Node {
        let op = self.in_written_order(collection, over).unwrap_or_else(|| {
            let bindings = match consumer {
                Consumer::Owner => None,
                // A builtin takes a character only as a `String`.
                Consumer::Reader => (over != Over::Chars).then(Vec::new),
                Consumer::Pattern(pattern) => Some(self.pattern(pattern).bindings()),
            };
            Op::new(HOLE, vec![self.expr(collection).pass(Pass::Iterate(Iterate { over, bindings, lend: false }))])
        });
        op.shape(Shape::Iterator).at(collection.spot, Ty::Error)
    }

    /// A const dict or set is iterated as it was written, so the literal is evaluated again, as a list.
    fn in_written_order(&mut self, collection: &Expr, over: Over) -> Option<Op> {
        let (ExprKind::Const(id), Ty::Dict(..) | Ty::Set(_)) = (&collection.kind, &collection.ty) else { return None };
        let initializer = types::typed_body(self.db, Instance { body: BodyId::Initializer(*id), owner: None });
        let keys: Vec<&Expr> = match &initializer.block.value.as_deref()?.kind {
            ExprKind::Dict(pairs) if !pairs.is_empty() => pairs.iter().map(|(key, _)| key).collect(),
            ExprKind::Set(items) if !items.is_empty() => items.iter().collect(),
            _ => return self.in_written_order(initializer.block.value.as_deref()?, over),
        };
        if !initializer.locals.is_empty() {
            return None;
        }
        let path = self.scope.item(*id);
        let each = match over {
            Over::Values => format!(".map(|key| {path}[&key].clone())"),
            Over::Items => format!(".map(|key| (key.clone(), {path}[&key].clone()))"),
            _ => String::new(),
        };
        let text = format!("rt::iter::distinct(vec![{}]){each}", super::holes(keys.len()));
        let lower = |key: &Expr| {
            // The literal's spots are not this body's.
            let mut node = self.expr(key);
            move_to(&mut node, collection.spot);
            node.pass(Pass::Own)
        };
        Some(Op::new(text, keys.into_iter().map(lower).collect()))
    }

    fn enumerate(&mut self, items: Node, start: Option<&Expr>) -> Op {
        let op = match start {
            Some(start) => Op::new(
                format!("({HOLE}..).zip({HOLE})"),
                vec![items.pass(Pass::Own), self.expr(start).pass(Pass::Own)],
            )
            .slots(vec![1, 0]),
            None => Op::new(format!("(0_i64..).zip({HOLE})"), vec![items.pass(Pass::Own)]),
        };
        op.shape(Shape::Iterator)
    }

    fn range(&mut self, source: &Source) -> Node {
        let SourceKind::Range { start, stop, step, inclusive } = &source.kind else {
            unreachable!("only a range is collected into a range")
        };
        let text = format!(
            "rt::Range::new({HOLE}, {HOLE}{}, {})",
            if *inclusive { " + 1" } else { "" },
            if step.is_some() { HOLE } else { '1' }
        );
        let operands = [start, stop].into_iter().chain(step).map(|it| self.expr_in(it, true).pass(Pass::Own));
        Op::new(text, operands.collect()).at(source.spot, Ty::Range)
    }

    pub(super) fn collect(&mut self, expr: &Expr, source: &Source) -> Node {
        match (&source.kind, &expr.ty) {
            (SourceKind::Range { .. }, Ty::Range) => self.range(source),
            (SourceKind::Elements(range), Ty::Range) => self.expr(range),
            (SourceKind::Clauses { clauses, element }, ty) => {
                self.comprehension(expr.spot, ty.clone(), clauses, element)
            }
            (_, ty) => {
                let items = self.items(source, Consumer::Owner).pass(Pass::Own);
                Op::new(format!("{HOLE}.collect::<{}>()", self.scope.ty(ty)), vec![items]).at(expr.spot, ty.clone())
            }
        }
    }

    /// Loops, and not iterator adapters, so that `?` and `await` work inside.
    fn comprehension(&mut self, spot: Spot, ty: Ty, clauses: &[Clause], element: &Expr) -> Node {
        let (pattern, collection) = self.fresh_binding("items", spot, ty.clone());
        let value = Box::new(self.empty(&ty, true).at(spot, ty.clone()));
        let add = &mut |this: &mut Self| {
            let parts = match (&ty, &element.kind) {
                (Ty::Dict(..), ExprKind::Tuple(pair)) => pair.as_slice(),
                _ => std::slice::from_ref(element),
            };
            let text = match &ty {
                Ty::List(_) => format!("{HOLE}.push({HOLE})"),
                Ty::Dict(..) if parts.len() == 1 => format!("{HOLE}.extend([{HOLE}])"),
                _ => format!("{HOLE}.insert({})", super::holes(parts.len())),
            };
            let parts = parts.iter().map(|part| this.expr(part).pass(Pass::Own));
            Op::new(text, [collection.clone().pass(Pass::Mut)].into_iter().chain(parts).collect()).at(spot, Ty::Error)
        };
        let fill = self.clauses(clauses, add);
        collection.after(vec![Node::statement(spot, Kind::Let { pattern, value, lend: false }), fill])
    }

    /// `any` or `all` of a generator, which stops at the first element that is `wanted`.
    pub(super) fn search(&mut self, expr: &Expr, clauses: &[Clause], element: &Expr, wanted: bool) -> Node {
        let spot = expr.spot;
        let answer = |value: bool| Expr { spot, ty: Ty::Bool, kind: ExprKind::Literal(Literal::Bool(value)) };
        let scan = self.clauses(clauses, &mut |this| {
            let mut found = this.expr(element);
            if !wanted {
                found = Op::new(format!("!{HOLE}"), vec![found.pass(Pass::Own)]).prec(Prec::Prefix).at(spot, Ty::Bool);
            }
            let leave = Node::statement(spot, Kind::Jump(Jump::Leave, Some(Box::new(this.expr(&answer(wanted))))));
            Node::statement(
                spot,
                Kind::If { branches: vec![(found, Block::of_statements(vec![leave]))], otherwise: None },
            )
        });
        let block = self.expr(&answer(!wanted)).after(vec![scan]).pass(Pass::Own);
        let mut op = Op::new(format!("'search: {HOLE}"), vec![block]).shape(Shape::Labelled).prec(Prec::Lowest);
        op.operands[0].prec = Some(Prec::Lowest);
        op.at(spot, Ty::Bool)
    }

    fn clauses(&mut self, clauses: &[Clause], innermost: &mut dyn FnMut(&mut Self) -> Node) -> Node {
        let Some((clause, rest)) = clauses.split_first() else { return innermost(self) };
        let mut inside = |this: &mut Self| Block::of_statements(vec![this.clauses(rest, innermost)]);
        match clause {
            Clause::For { pattern, source } => self.for_loop(source.spot, pattern, source, &mut inside),
            Clause::If(test) => {
                let branches = vec![(self.expr(test), inside(self))];
                Node::statement(test.spot, Kind::If { branches, otherwise: None })
            }
        }
    }
}

fn reverse(items: Node, has_two_ends: bool) -> Op {
    let text =
        if has_two_ends { format!("{HOLE}.rev()") } else { format!("{HOLE}.collect::<Vec<_>>().into_iter().rev()") };
    Op::new(text, vec![items.pass(Pass::Own)]).shape(Shape::Iterator)
}

/// The part of a loop's pattern that gets the elements of [`Source::place`], or `_` if no part gets only them.
fn element_pattern<'p>(pattern: &'p tree::Pat, source: &Source) -> &'p tree::Pat {
    const NONE: &tree::Pat = &tree::Pat { spot: Spot(0), ty: Ty::Error, kind: PatKind::Wild };
    match (&source.kind, &pattern.kind) {
        (SourceKind::Enumerate { source, .. }, PatKind::Tuple(parts)) => element_pattern(&parts[1], source),
        (SourceKind::Enumerate { .. }, _) => NONE,
        (SourceKind::Reversed(source), _) if !matches!(source.kind, SourceKind::Enumerate { .. }) => {
            element_pattern(pattern, source)
        }
        (SourceKind::Reversed(_), _) => NONE,
        _ => pattern,
    }
}

/// The variables that `node` changes in place. A closure changes only its own copies.
fn changes_outside_closures(node: &Node, found: &mut Vec<LocalId>) {
    match &node.kind {
        Kind::Closure(_) => return,
        Kind::Op(op) => {
            found.extend(op.operands.iter().filter(|it| it.pass.changes()).filter_map(|it| it.node.access()?.root))
        }
        _ => {}
    }
    node.for_each_child(&mut |child| changes_outside_closures(child, found));
}

fn substitute(node: &mut Node, places: &[(LocalId, Node)]) {
    match places.iter().find(|(it, _)| matches!(node.kind, Kind::Local { id, .. } if id == *it)) {
        Some((_, place)) => node.kind = place.kind.clone(),
        None => node.for_each_child_mut(&mut |child| substitute(child, places)),
    }
}

fn move_to(node: &mut Node, spot: Spot) {
    node.spot = spot;
    node.for_each_child_mut(&mut |child| move_to(child, spot));
}
