//! Operands of Rust code, each in the mode that its site has.

use super::Printer;
use super::value::{Code, Value};
use crate::emit::foreign::{self, Mode, Role, Site};
use crate::emit::ir::{Kind, LocalId, Node, Op, Prec, Shape, Storage};
use crate::emit::{repr, rust_type};
use crate::types::Ty;

/// Whether the operation is a number or a text as written.
fn is_plain_literal(op: &Op) -> bool {
    op.operands.is_empty() && op.text.starts_with(|it: char| it.is_ascii_digit() || "-\"".contains(it))
}

/// The length of a list that is written out.
fn literal_len(node: &Node) -> Option<usize> {
    match &node.kind {
        Kind::Op(op) if op.text.starts_with("vec![") => Some(op.operands.len()),
        _ => None,
    }
}

/// A probe looks like a temporary, but the guess must be the one that will suit the value without it.
fn probes_a_place(node: &Node) -> bool {
    let Kind::Op(Op { site: Some(Site { role: Role::Probe, .. }), operands, .. }) = &node.kind else { return false };
    operands.iter().any(|it| match it.node.kind {
        Kind::Local { next, .. } => next.is_some(),
        _ => it.node.access().is_some() || it.node.has_shape(Shape::Place),
    })
}

impl Printer<'_> {
    /// The operand, marked as a site. `value` is its plain form, if that has been printed.
    pub(super) fn guessed(&mut self, node: &Node, role: Role, value: Option<Value>) -> Code {
        let (mut code, site) = self.guess(node, role, value);
        code.text = self.mark(node.spot, Some(site), &code.text);
        code
    }

    pub(super) fn guess(&mut self, node: &Node, role: Role, value: Option<Value>) -> (Code, Site) {
        let value = value.unwrap_or_else(|| self.value(node));
        let root = node.access().and_then(|place| place.root);
        let is_literal = matches!(&node.kind, Kind::Op(op) if is_plain_literal(op));
        let operand = foreign::Operand {
            ty: &node.ty,
            is_literal: is_literal || literal_len(node).is_some(),
            holds_foreign: repr::holds_foreign(self.db, &node.ty),
            is_free: value.is_free() && !probes_a_place(node),
            is_mut: root.is_some_and(|id| {
                self.body.local(id).declared_mut && !matches!(self.storage(id), Storage::Ref | Storage::View)
            }),
        };
        let mut site = self.guesses.site(node.spot, role, foreign::for_operand(role, &operand));
        (site.provisional, site.is_literal) = (node.ty == Ty::Opaque, is_literal);
        (self.apply(site.mode, role, node, value, is_literal), site)
    }

    fn apply(&mut self, mode: Mode, role: Role, node: &Node, mut value: Value, is_literal: bool) -> Code {
        let bare = value.code.clone();
        if is_literal && node.ty.is_scalar() {
            value.code.text += &format!("_{}", self.scope.ty(&node.ty));
        }
        let owned = |value: Value| if value.is_free() || node.ty.is_scalar() { value.place() } else { value.copy() };
        let call = |function: &str, code: Code| Code::atom(format!("rt::foreign::{function}({})", code.text));
        let cast = |code: Code, ty: &str| Code::new(format!("{} as {ty}", code.at(Prec::Prefix)), Prec::Lowest);
        let texts = |value: Value| value.code.postfix(".iter().map(String::as_str)");
        let array = |value: Value| {
            call(&literal_len(node).map_or("array".into(), |len| format!("array::<_, {len}>")), owned(value))
        };
        let one = |ty: Option<&Ty>, code: &str, target: &str| match ty {
            Some(Ty::Int(_)) => format!("rt::foreign::fit::<_, {target}>({code})"),
            _ => format!("{code} as {}", if target == "_" { "_" } else { "f32" }),
        };
        let item = |target: &str| one(node.ty.parts().next(), "it", target);
        let fitted = |value: Value, target: &str| {
            value.code.postfix(&format!(".iter().map(|&it| {}).collect::<Vec<_>>()", item(target)))
        };
        let each = |value: Value, target: &str| match &node.ty {
            Ty::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(index, ty)| one(Some(ty), &format!("it.{index}"), target));
                Code::atom(format!("(match {} {{ it => {} }})", value.place().text, rust_type::tuple(parts.collect())))
            }
            _ if target == "_" || literal_len(node).is_some() => {
                array(value).postfix(&format!(".map(|it| {})", item(target)))
            }
            _ => fitted(value, target),
        };
        let target = mode.rust_type().unwrap_or("_");
        match mode {
            Mode::EachFit | Mode::EachUsize | Mode::EachU32 => each(value, target),
            Mode::Plain if role == Role::Compared => value.place(),
            Mode::Move => value.place(),
            Mode::Clone if node.ty.is_foreign() && !value.is_free() && role != Role::Receiver => {
                // The method alone would copy the reference to a value that cannot be copied.
                Code::atom(format!("Clone::clone({})", value.borrow().text))
            }
            Mode::Clone => value.copy(),
            Mode::Borrow => self.exact(value),
            Mode::BorrowMut if node.access().is_some() || node.has_shape(Shape::Place) => {
                self.mutable(node).borrow_mut()
            }
            Mode::BorrowMut => owned(value).prefix("&mut "),
            Mode::Deref => value.place().prefix("*"),
            Mode::DerefClone => value.place().prefix("*").postfix(".to_owned()"),
            Mode::Reborrow => value.place().prefix("&*"),
            Mode::ReborrowMut => value.place().prefix("&mut *"),
            Mode::Into if is_literal => value.code.postfix(".into()"),
            Mode::Into => owned(value).postfix(".into()"),
            Mode::Outlive => {
                let name = format!("kept__{}", node.spot.0);
                self.preamble.push(format!("let mut {name} = None;"));
                Code::atom(format!("{name}.insert({})", owned(value).text))
            }
            Mode::Text => value.into_view(),
            Mode::Bytes => value.code.postfix(".as_bytes()"),
            Mode::Char => call("character", value.borrow()),
            Mode::Leak if node.ty == Ty::Str => owned(value).postfix(".leak()").prefix("&*"),
            Mode::Leak => Code::new(format!("&*Box::leak(Box::new({}))", owned(value).text), Prec::Prefix),
            Mode::Bare => bare,
            Mode::Fit | Mode::Usize | Mode::U32 | Mode::U64 | Mode::U8 => {
                call(&format!("fit::<_, {target}>"), value.place())
            }
            Mode::BorrowFit => call("fit", value.place()).prefix("&"),
            Mode::F64 | Mode::F32 => cast(value.place(), target),
            Mode::Slice => value.code.postfix(".as_slice()"),
            Mode::Array => array(value),
            Mode::BorrowArray => array(value).prefix("&"),
            Mode::Iter if role == Role::Iterated => value.code.postfix(".iter()"),
            Mode::Iter => owned(value).postfix(".into_iter()"),
            Mode::TextIter => texts(value),
            Mode::TextVec => texts(value).postfix(".collect::<Vec<_>>()"),
            Mode::TextSlice => texts(value).postfix(".collect::<Vec<_>>().as_slice()"),
            Mode::FitVec => fitted(value, "_"),
            Mode::FitSlice => fitted(value, "_").postfix(".as_slice()"),
            Mode::Gather if matches!(node.ty, Ty::Dict(..)) => {
                owned(value).postfix(".into_iter().map(|(key, value)| (key.into(), value.into())).collect()")
            }
            Mode::Gather => owned(value).postfix(".into_iter().map(Into::into).collect()"),
            Mode::OptionText => value.code.postfix(".as_deref()"),
            Mode::OptionRef => value.code.postfix(".as_ref()"),
            Mode::OptionFit => value.code.postfix(".map(rt::foreign::fit)"),
            Mode::AsError if role == Role::Receiver => owned(value).postfix(".map_err(rt::foreign::Message::of)"),
            Mode::AsError => call("Message::of", value.borrow()).postfix(".into()"),
            Mode::Display => value.code.postfix(".display()"),
            Mode::Debug => call("debugged", value.borrow()),
            _ => value.code,
        }
    }

    /// A loop over a collection that holds Rust values, whose methods may need them mutable.
    pub(super) fn foreign_elements(&mut self, list: &Node, value: Value, method: &str, bindings: &[LocalId]) -> Code {
        let site = self.guesses.site(list.spot, Role::Elements, vec![Mode::Borrow, Mode::BorrowMut]);
        let (code, storage) = match site.mode {
            Mode::BorrowMut => (self.mutable(list).code.postfix(&method.replace("()", "_mut()")), Storage::MutRef),
            _ => (value.code.postfix(method), Storage::Ref),
        };
        bindings.iter().for_each(|id| self.variables[id.0 as usize].1 = storage);
        Code::atom(self.mark(list.spot, Some(site), &code.text))
    }

    /// A parameter of a closure that Rust code calls, with the type that the program gave it if rustc needs that.
    pub(super) fn foreign_parameter(&mut self, id: LocalId, site: &Site) -> String {
        let ty = &self.body.local(id).ty;
        let annotation = match site.mode {
            Mode::Move => format!(": {}", self.scope.ty(ty)),
            Mode::Borrow if *ty == Ty::Str => ": &str".into(),
            Mode::Borrow => format!(": &{}", self.scope.ty(ty)),
            Mode::BorrowMut => format!(": &mut {}", self.scope.ty(ty)),
            Mode::Asked => ": rt::foreign::Unknown".into(),
            Mode::Told => format!(": {}", self.guesses.answers().parameters.get(&site.question()).map_or("_", |it| it)),
            _ => String::new(),
        };
        let declared = self.declare(id, Storage::Owned) + &annotation;
        self.mark(site.spot, Some(site.clone()), &declared)
    }
}
