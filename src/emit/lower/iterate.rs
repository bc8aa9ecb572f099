//! `for` loops, comprehensions and iterables.

use super::Lower;
use crate::emit::foreign::Role;
use crate::emit::ir::{
    Access, Block, Effect, HOLE, Iterate, Jump, Kind, LocalId, Node, Op, Over, Pass, Pat, Prec, Shape, Step,
};
use crate::emit::order;
use crate::hir::{Literal, Spot};
use crate::types::tree::{self, Clause, Expr, ExprKind, PatKind, Source, SourceKind};
use crate::types::{self, Ty};

/// Who takes an iterator's items.
#[derive(Clone, Copy)]
enum Consumer<'p> {
    /// One that needs values of its own.
    Owner,
    /// A builtin that can do with references.
    Reader,
    Pattern(&'p tree::Pat),
}

/// A list that a loop counts through.
struct Counted<'p> {
    /// The part of the loop's pattern that `counter` replaces.
    element: &'p tree::Pat,
    counter: Pat,
    list: Node,
    /// The place that each of its variables stands for.
    places: Vec<(LocalId, Node)>,
    /// A statement that each turn starts with.
    guard: Option<Node>,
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
        if let SourceKind::Elements(it) | SourceKind::Values(it) | SourceKind::Items(it) = &source.kind {
            self.pass_on_frozen(it, pattern.variables());
        }
        let mut lists = source.lists(pattern);
        // A call must know that it changes a cell, so a loop over one is first lowered only to see what it changes.
        let rehearses = !self.is_rehearsing && lists.iter().any(|(list, _)| self.is_in_cell(list));
        self.is_rehearsing ^= rehearses;
        let (mut block, mut changed) = (body(self), Vec::new());
        self.is_rehearsing ^= rehearses;
        if !lists.is_empty() {
            block.nodes_mut().for_each(|node| changes_outside_closures(node, &mut changed));
        }
        lists.retain(|(_, element)| element.variables().iter().any(|&id| changed.iter().any(|it| it.root == Some(id))));

        let mut stmts = Vec::new();
        let mut count = |(list, element)| self.write_through(list, element, &changed, &mut stmts);
        let counted: Vec<Counted<'_>> = lists.into_iter().map(&mut count).collect();
        let places: Vec<(LocalId, Node)> = counted.iter().flat_map(|it| it.places.clone()).collect();
        if rehearses {
            let outside = self.stand_ins.clone();
            self.stand_ins.extend(places);
            block = body(self);
            self.stand_ins = outside;
        } else if !places.is_empty() {
            block.nodes_mut().for_each(|node| substitute(node, &places));
        }
        block.stmts.splice(0..0, counted.iter().filter_map(|it| it.guard.clone()));
        let (pattern, items) = self.counting(pattern, source, &counted);
        let node = Node::statement(spot, Kind::For { pattern, items: Box::new(items), body: block });
        if stmts.is_empty() {
            return node;
        }
        stmts.push(node);
        Node::statement(spot, Kind::Block(Block::of_statements(stmts)))
    }

    /// A loop that changes the elements of a list counts through it, and its variables become names for the element.
    /// The body is then free to use the list as well.
    fn write_through<'p>(
        &mut self,
        list: &Expr,
        element: &'p tree::Pat,
        changed: &[Access],
        before: &mut Vec<Node>,
    ) -> Counted<'p> {
        let (spot, mut list) = (list.spot, self.place(list));
        order::for_each_index(&mut list, &mut |index| *index = self.bind(index.take(), before));
        let (counter, index) = self.fresh_binding("index", spot, Ty::INT);

        let kind = Kind::Part { base: Box::new(list.clone()), step: Step::Element(Box::new(index.clone())) };
        let mut places = Vec::new();
        self.places_in(element, Node { spot, ty: element.ty.clone(), kind }, &mut places);

        // An element that the body has taken out of the list has no place left to be changed in.
        let may_shrink = list.access().is_some_and(|list| changed.iter().any(|it| it.overlaps(&list)));
        let guard = may_shrink.then(|| {
            let operands = vec![index.pass(Pass::Own), list.clone().pass(Pass::Read)];
            let is_gone = Op::new(format!("{HOLE} >= {HOLE}.len() as i64"), operands).prec(Prec::Compare);
            let skip = Block::of_statements(vec![Node::statement(spot, Kind::Jump(Jump::Continue, None))]);
            let branches = vec![(is_gone.at(spot, Ty::Bool), skip)];
            Node::statement(spot, Kind::If { branches, otherwise: None })
        });
        Counted { element, counter, list, places, guard }
    }

    /// The loop's pattern and items, with the indexes of the `counted` lists in place of their elements.
    fn counting(&mut self, pattern: &tree::Pat, source: &Source, counted: &[Counted<'_>]) -> (Pat, Node) {
        let lists = source.lists(pattern);
        let found = counted.iter().find(|it| lists.iter().any(|(_, element)| std::ptr::eq(*element, it.element)));
        let Some(Counted { counter, list, .. }) = found else {
            return (self.pattern(pattern), self.items(source, Consumer::Pattern(pattern)));
        };
        let (pattern, items) = match (&source.kind, &pattern.kind) {
            (SourceKind::Enumerate { source, start }, PatKind::Tuple(parts)) => {
                let (element, items) = self.counting(&parts[1], source, counted);
                (Pat::tuple(vec![self.pattern(&parts[0]), element]), self.enumerate(items, start.as_ref()))
            }
            (SourceKind::Zip(sources), PatKind::Tuple(parts)) => {
                let (parts, items) =
                    parts.iter().zip(sources).map(|(part, it)| self.counting(part, it, counted)).unzip();
                (Pat::tuple(parts), zip(items))
            }
            (SourceKind::Reversed(inner), _) => {
                let (pattern, items) = self.counting(pattern, inner, counted);
                (pattern, reverse(items, inner))
            }
            _ => {
                let indexes = Op::new(format!("0..{HOLE}.len() as i64"), vec![list.clone().pass(Pass::Read)]);
                (counter.clone(), indexes.prec(Prec::Lowest))
            }
        };
        (pattern, items.shape(Shape::Iterator).at(source.spot, Ty::Error))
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
                _ if let (Consumer::Pattern(_), Some((text, method))) = (consumer, self.pieces(value)) => {
                    return self.over(text, Over::Pieces(method), consumer);
                }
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
                zip(sources.iter().enumerate().map(|(index, it)| self.items(it, consumer.part(index))).collect())
            }
            SourceKind::Reversed(inner) => reverse(self.items(inner, consumer), inner),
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
    pub(super) fn any_is(&mut self, wanted: bool, spot: Spot, clauses: &[Clause], element: &Expr) -> Node {
        let answer = |value: bool| Expr { spot, ty: Ty::Bool, kind: ExprKind::Literal(Literal::Bool(value)) };
        self.search(clauses, &answer(!wanted), &mut |this| {
            let mut found = this.expr(element);
            if !wanted {
                found = Op::new(format!("!{HOLE}"), vec![found.pass(Pass::Own)]).prec(Prec::Prefix).at(spot, Ty::Bool);
            }
            let branches = vec![(found, Block::of_statements(vec![this.leave(&answer(wanted))]))];
            Node::statement(spot, Kind::If { branches, otherwise: None })
        })
    }

    /// The first element of a generator, as the Option that `call` gives.
    pub(super) fn first(&mut self, call: &Expr, clauses: &[Clause], element: &Expr) -> Node {
        let answer = |kind| Expr { spot: call.spot, ty: call.ty.clone(), kind };
        let found = answer(ExprKind::Variant { index: 0, payload: vec![element.clone()] });
        self.search(clauses, &answer(ExprKind::Literal(Literal::None)), &mut |this| this.leave(&found))
    }

    fn leave(&mut self, answer: &Expr) -> Node {
        Node::statement(answer.spot, Kind::Jump(Jump::Leave, Some(Box::new(self.expr(answer)))))
    }

    /// Runs `step` for each element until it leaves with an answer.
    fn search(&mut self, clauses: &[Clause], otherwise: &Expr, step: &mut dyn FnMut(&mut Self) -> Node) -> Node {
        let scan = self.clauses(clauses, step);
        let block = self.expr(otherwise).after(vec![scan]).pass(Pass::Own);
        let mut op = Op::new(format!("'search: {HOLE}"), vec![block]).shape(Shape::Labelled).prec(Prec::Lowest);
        op.operands[0].prec = Some(Prec::Lowest);
        op.at(otherwise.spot, otherwise.ty.clone())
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

fn zip(iterators: Vec<Node>) -> Op {
    let mut text = HOLE.to_string() + &format!(".zip({HOLE})").repeat(iterators.len() - 1);
    if iterators.len() != 2 {
        let names: Vec<String> = (0..iterators.len()).map(|index| format!("x{index}")).collect();
        let nested = names.iter().cloned().reduce(|left, name| format!("({left}, {name})")).unwrap_or_default();
        text += &format!(".map(|{nested}| ({},))", names.join(", "));
    }
    Op::new(text, iterators.into_iter().map(|it| it.pass(Pass::Own)).collect())
}

/// `items` are those of `source`.
fn reverse(items: Node, source: &Source) -> Op {
    let has_two_ends = match &source.kind {
        SourceKind::Elements(value) => matches!(value.ty, Ty::List(_) | Ty::Bytes | Ty::Range),
        other => matches!(other, SourceKind::Range { .. }),
    };
    let text =
        if has_two_ends { format!("{HOLE}.rev()") } else { format!("{HOLE}.collect::<Vec<_>>().into_iter().rev()") };
    Op::new(text, vec![items.pass(Pass::Own)]).shape(Shape::Iterator)
}

/// The places that `node` changes. A closure changes only its own copies.
fn changes_outside_closures(node: &Node, found: &mut Vec<Access>) {
    match &node.kind {
        Kind::Closure(_) => return,
        Kind::Op(op) => {
            found.extend(op.operands.iter().filter(|it| it.pass.changes()).filter_map(|it| it.node.access()))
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
