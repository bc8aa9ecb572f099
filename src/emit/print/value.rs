//! Expressions, and the `&`, `*` or `.clone()` that gives each context the form it takes.

use super::Printer;
use crate::emit::foreign::Role;
use crate::emit::ir::{Finder, HOLE, Iterate, Kind, Node, Op, Operand, Over, Pass, Prec, Shape, Step, Storage};
use crate::emit::repr::{self, Holder};
use crate::types::{self, Ty};

/// A Rust expression.
#[derive(Clone)]
pub struct Code {
    pub text: String,
    prec: Prec,
}

impl Code {
    pub fn new(text: impl Into<String>, prec: Prec) -> Self {
        Self { text: text.into(), prec }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(text, Prec::Postfix)
    }

    /// The text for a context that needs it to bind at least this tightly.
    pub fn at(self, prec: Prec) -> String {
        if self.prec < prec { format!("({})", self.text) } else { self.text }
    }

    pub fn prefix(self, operator: &str) -> Self {
        Self::new(format!("{operator}{}", self.at(Prec::Prefix)), Prec::Prefix)
    }

    pub fn postfix(self, rest: &str) -> Self {
        Self::atom(self.at(Prec::Postfix) + rest)
    }
}

/// An expression, and how it holds its value of type `T`.
#[derive(Clone)]
pub struct Value {
    pub code: Code,
    hold: Hold,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hold {
    /// A `T` that nothing else needs: a temporary, or a variable at its last use.
    Free,
    /// A place of type `T`.
    Place,
    /// A `&T`.
    Ref,
    /// A `&mut T`.
    MutRef,
    /// A `&str` or `&dyn Trait`.
    View,
}

impl Value {
    pub fn is_free(&self) -> bool {
        self.hold == Hold::Free
    }

    pub fn is_view(&self) -> bool {
        self.hold == Hold::View
    }

    /// `&T`, or a view.
    pub fn borrow(self) -> Code {
        match self.hold {
            Hold::Free | Hold::Place => self.code.prefix("&"),
            Hold::MutRef => self.code.prefix("&*"),
            Hold::Ref | Hold::View => self.code,
        }
    }

    /// The `T` itself, where it is.
    pub fn place(self) -> Code {
        if matches!(self.hold, Hold::Ref | Hold::MutRef) { self.code.prefix("*") } else { self.code }
    }

    pub fn copy(self) -> Code {
        let method = if self.is_view() { ".to_owned()" } else { ".clone()" };
        self.code.postfix(method)
    }

    /// `&mut T`, of a value from [`Printer::mutable`].
    pub fn borrow_mut(self) -> Code {
        self.code.prefix(if self.hold == Hold::MutRef { "&mut *" } else { "&mut " })
    }

    /// The `&str` of a `str`.
    pub fn into_view(self) -> Code {
        if self.is_view() { self.code } else { self.code.postfix(".as_str()") }
    }
}

impl Printer<'_> {
    pub(super) fn owned(&mut self, node: &Node) -> Code {
        if let Kind::Cell(name) = &node.kind {
            if types::is_moved(self.db, &node.ty) {
                self.cannot_copy(node);
            }
            return self.value(name).code.postfix(".get()");
        }
        let value = self.value(node);
        self.own(value, node)
    }

    /// Moves the value of `node` if it may, and copies it otherwise.
    pub(super) fn own(&mut self, value: Value, node: &Node) -> Code {
        let is_place = matches!(node.kind, Kind::Local { .. } | Kind::Part { .. }) || node.has_shape(Shape::Place);
        if is_place && repr::holds_foreign(self.db, &node.ty) && !types::is_moved(self.db, &node.ty) {
            return self.guessed(node, Role::Kept, Some(value));
        }
        if value.is_free() || repr::is_copy(self.db, &node.ty) {
            return value.place();
        }
        if types::is_moved(self.db, &node.ty) {
            self.cannot_copy(node);
        }
        value.copy()
    }

    pub(super) fn borrowed(&mut self, node: &Node) -> Code {
        self.value(node).borrow()
    }

    /// `&T`, and not a view.
    pub(super) fn exact(&mut self, value: Value) -> Code {
        if value.is_view() { value.copy().prefix("&") } else { value.borrow() }
    }

    /// `Option<&T>`, for an Option.
    pub(super) fn optional(&mut self, node: &Node) -> Code {
        let Kind::Part { base, step: Step::Lookup(key) } = &node.kind else {
            return self.value(node).code.postfix(".as_ref()");
        };
        let collection = self.value(base);
        match base.ty {
            Ty::Dict(..) => collection.code.postfix(&format!(".get({})", self.borrowed(key).text)),
            _ => Code::atom(format!("rt::list::get({}, {})", collection.borrow().text, self.owned(key).text)),
        }
    }

    pub(super) fn value(&mut self, node: &Node) -> Value {
        self.reach(node, false)
    }

    /// The value in a form through which it can be changed.
    pub(super) fn mutable(&mut self, node: &Node) -> Value {
        self.reach(node, true)
    }

    fn reach(&mut self, node: &Node, mutable: bool) -> Value {
        let pointer = if mutable { Hold::MutRef } else { Hold::Ref };
        let (code, hold) = match &node.kind {
            Kind::Local { id, next } => {
                let (mut name, storage) = self.variables[id.0 as usize].clone();
                if let Some(site) = &self.body.local(*id).site {
                    name = self.mark(node.spot, Some(site.clone()), &name);
                }
                let (name, owned) = (Code::atom(name), if next.is_none() { Hold::Free } else { Hold::Place });
                match storage {
                    Storage::Owned => (name, owned),
                    Storage::Boxed => (name.prefix("*"), owned),
                    Storage::Ref => (name, Hold::Ref),
                    Storage::BoxRef => (name.prefix("**"), Hold::Place),
                    Storage::MutView if !mutable => (name.prefix("&*"), Hold::View),
                    Storage::View => (name, Hold::View),
                    Storage::MutRef | Storage::MutView => (name, Hold::MutRef),
                }
            }
            Kind::Cell(name) => {
                let cell = self.value(name).code;
                match repr::is_copy(self.db, &node.ty) && !mutable {
                    true => (cell.postfix(".get()"), Hold::Free),
                    false => (cell.postfix(if mutable { ".write()" } else { ".read()" }).prefix("*"), Hold::Place),
                }
            }
            Kind::Part { step: Step::Lookup(_), .. } => (self.optional(node).postfix(".cloned()"), Hold::Free),
            Kind::Part { base, step: Step::Unwrap } if base.is_lookup() => {
                (self.optional(base).postfix(".unwrap()"), Hold::Ref)
            }
            Kind::Part { base, step } => {
                let whole = self.reach(base, mutable);
                let is_free = whole.is_free() && !base.ty.is_foreign();
                match step {
                    Step::Field { name, holder } => {
                        let is_native =
                            matches!(&base.ty, Ty::Adt(id, _) if crate::types::adt(self.db, *id).native.is_some());
                        let field = whole.code.postfix(&format!(".{name}"));
                        (
                            if *holder == Holder::None { field } else { field.prefix("*") },
                            if is_free && !is_native && *holder != Holder::Scanned { Hold::Free } else { Hold::Place },
                        )
                    }
                    Step::Unwrap if is_free || repr::is_copy(self.db, &base.ty) => {
                        (whole.code.postfix(".unwrap()"), Hold::Free)
                    }
                    Step::Unwrap => (whole.code.postfix(".as_ref().unwrap()"), Hold::Ref),
                    Step::Element(index) => {
                        let (method, index) = match &base.ty {
                            Ty::Dict(key, _) if key.any(&Ty::is_foreign) => {
                                let key = self.value(index);
                                ("at_debug", self.exact(key))
                            }
                            Ty::Dict(..) => ("at", self.borrowed(index)),
                            _ => ("at", self.owned(index)),
                        };
                        let suffix = if mutable { "_mut" } else { "" };
                        (whole.code.postfix(&format!(".{method}{suffix}({})", index.text)), pointer)
                    }
                    Step::Lookup(_) => unreachable!("a lookup has been printed above"),
                    Step::Char { index, finder } => {
                        let index = self.owned(index).text;
                        let scanned = |text: &str| format!("{text}.characters().char_at({index})");
                        let text = match finder {
                            Finder::Counting => format!("rt::text::char_at({}, {index})", whole.borrow().text),
                            Finder::Indexed(id) => scanned(&self.variables[id.0 as usize].0),
                            Finder::Scanned => scanned(&whole.code.text),
                        };
                        (Code::atom(text), Hold::View)
                    }
                }
            }
            Kind::Op(op) => {
                let hold = match op.shape {
                    Shape::Text => Hold::View,
                    Shape::Place => Hold::Place,
                    _ => Hold::Free,
                };
                (self.op(node, op, mutable), hold)
            }
            _ => (self.control(node), Hold::Free),
        };
        Value { code, hold }
    }

    fn op(&mut self, node: &Node, op: &Op, mutable: bool) -> Code {
        let pieces: Vec<&str> = op.text.split(HOLE).collect();
        let mut sites = Vec::from_iter(op.site.clone());
        let mut text = pieces[0].to_owned();
        let mut prec = op.prec;
        for (hole, &slot) in op.slots.iter().enumerate() {
            let (before, after, operand) = (pieces[hole], pieces[hole + 1], &op.operands[slot]);
            let is_receiver = after.starts_with(['.', '[']) && !after.starts_with("..");
            let code = match operand.pass {
                // What rustc says of a receiver points at the method, so that guess covers the whole call.
                Pass::Rust(role @ (Role::Receiver | Role::DiscardedReceiver)) => {
                    let (code, site) = self.guess(&operand.node, role, None);
                    sites.insert(0, site);
                    code
                }
                Pass::Read if mutable && slot == 0 && op.shape == Shape::Place => self.mutable(&operand.node).code,
                _ => self.operand(operand, is_receiver),
            };
            if op.text.len() == HOLE.len_utf8() {
                prec = code.prec;
            }
            let is_last = hole + 1 == op.slots.len();
            let opens = before.ends_with(['(', '[']) || [", ", ": ", "= ", "{ "].iter().any(|it| before.ends_with(it));
            let closes =
                after.starts_with([',', ')', ']', ';']) || after.starts_with(" }") || after.is_empty() && is_last;
            let demanded = match operand.prec {
                Some(prec) => prec,
                None if is_receiver || after.starts_with(['?', '(']) => Prec::Postfix,
                None if closes && (opens || before.is_empty() && hole == 0) => Prec::Lowest,
                None => Prec::Prefix,
            };
            text += &code.at(demanded);
            text += after;
        }
        for site in sites {
            text = self.mark(node.spot, Some(site), &text);
        }
        if op.shape == Shape::Foreign {
            text = self.mark(node.spot, None, &text);
        }
        Code::new(text, prec)
    }

    /// `is_receiver` says that Rust takes the reference itself.
    fn operand(&mut self, Operand { node, pass, .. }: &Operand, is_receiver: bool) -> Code {
        match pass {
            Pass::Own => self.owned(node),
            Pass::Borrow | Pass::Exact if is_receiver => self.value(node).code,
            Pass::Optional => self.optional(node),
            Pass::Read => self.value(node).code,
            Pass::Borrow => self.borrowed(node),
            Pass::Exact => {
                let value = self.value(node);
                self.exact(value)
            }
            Pass::Compare if node.ty == Ty::Str => self.value(node).into_view(),
            Pass::Compare => self.value(node).place(),
            Pass::Mut if is_receiver => self.mutable(node).code,
            Pass::Mut => self.mutable(node).borrow_mut(),
            Pass::Update | Pass::Overwrite => self.mutable(node).place(),
            Pass::Iterate(iterate) => self.iterator(node, iterate),
            Pass::Rust(role) => self.guessed(node, *role, None),
        }
    }

    /// An iterator over a collection: by value at its last use, else lent if it stays as it is, else over a copy.
    fn iterator(&mut self, node: &Node, Iterate { over, bindings, lend }: &Iterate) -> Code {
        let value = self.value(node);
        let is_changed = bindings.iter().flatten().any(|&id| self.body.local(id).changed);
        let by_reference = bindings.as_deref().filter(|_| !is_changed);
        let set_storage = |this: &mut Self, storage| {
            by_reference.into_iter().flatten().for_each(|id| this.variables[id.0 as usize].1 = storage)
        };
        if let Over::Chars | Over::Pieces(_) = over {
            let text = if *lend { value.borrow() } else { value.copy().prefix("&") };
            set_storage(self, Storage::View);
            let slices = match over {
                Over::Pieces(method) => text.postfix(method),
                _ => Code::atom(format!("rt::text::char_slices({})", text.text)),
            };
            return if by_reference.is_some() { slices } else { slices.postfix(".map(String::from)") };
        }
        let (lent, consumed) = match over {
            Over::Keys => (".keys()", ".into_keys()"),
            Over::Values => (".values()", ".into_values()"),
            _ => (".iter()", ".into_iter()"),
        };
        let is_used_up = *over == Over::Elements
            && matches!(node.kind, Kind::Local { id, .. } if self.storage(id) == Storage::Owned)
            && types::is_moved(self.db, &node.ty);
        if value.is_free() || is_used_up || !lend && *over != Over::Keys {
            return self.own(value, node).postfix(consumed);
        }
        let item = if *over == Over::Values { node.ty.parts().last() } else { node.ty.parts().next() };
        let is_copy = *over != Over::Items && item.is_none_or(|item| repr::is_copy(self.db, item));
        if by_reference.is_some() && *lend && !is_copy {
            if matches!(over, Over::Elements | Over::Values) && repr::holds_foreign(self.db, &node.ty) {
                return self.foreign_elements(node, value, lent, by_reference.unwrap_or_default());
            }
            set_storage(self, Storage::Ref);
            return value.code.postfix(lent);
        }
        if types::is_moved(self.db, &node.ty) && *over != Over::Keys {
            self.cannot_copy(node);
        }
        let copies = value.code.postfix(lent).postfix(match over {
            Over::Items => ".map(|(key, value)| (key.clone(), value.clone()))",
            _ if is_copy => ".copied()",
            _ => ".cloned()",
        });
        if *lend { copies } else { copies.postfix(".collect::<Vec<_>>().into_iter()") }
    }
}
