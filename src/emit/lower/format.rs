//! F-strings and `print`, as Rust's formatting macros.

use super::Lower;
use crate::emit::foreign::Role;
use crate::emit::ir::{Effect, HOLE, Op, Operand, Pass, Shape};
use crate::hir::{FormatSpec, Literal};
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind, FStringPart};

/// A format string and its arguments, as they are gathered.
#[derive(Default)]
struct Format {
    string: String,
    operands: Vec<Operand>,
    slots: Vec<usize>,
}

impl Format {
    fn text(&mut self, text: &str) {
        self.string += &text.replace('{', "{{").replace('}', "}}");
    }

    fn argument(&mut self, placeholder: &str, operand: Operand) {
        self.string += placeholder;
        self.slots.push(self.operands.len());
        self.operands.push(operand);
    }

    fn call(self, name: &str) -> Op {
        let text = format!("{name}!({:?}{})", self.string, format!(", {HOLE}").repeat(self.slots.len()));
        Op::new(text, self.operands).slots(self.slots).shape(Shape::Format)
    }
}

impl Lower<'_> {
    pub(super) fn f_string(&mut self, parts: &[FStringPart]) -> Op {
        let mut format = Format::default();
        self.parts(parts, &mut format);
        if format.string == "{}" {
            return Op::new(format!("{HOLE}.to_string()"), format.operands);
        }
        format.call("format")
    }

    pub(super) fn print(&mut self, values: &[Expr], sep: Option<&Expr>, end: Option<&Expr>) -> Op {
        let mut format = Format::default();
        let mut separators = Vec::new();
        for (index, value) in values.iter().enumerate() {
            match sep.map(|sep| &sep.kind) {
                _ if index == 0 => {}
                None => format.text(" "),
                Some(ExprKind::Literal(Literal::Str(sep))) => format.text(sep),
                Some(_) => {
                    format.string += "{}";
                    separators.push(format.slots.len());
                    format.slots.push(0);
                }
            }
            self.hole(value, None, &mut format);
        }
        // A separator that is computed is evaluated once, after the values.
        if let Some(sep) = sep.filter(|sep| !matches!(sep.kind, ExprKind::Literal(_))) {
            separators.into_iter().for_each(|slot| format.slots[slot] = format.operands.len());
            let mut stmts = Vec::new();
            for operand in &mut format.operands {
                operand.node = self.bind(operand.node.take(), &mut stmts);
            }
            let node = self.expr(sep);
            format.operands.push(self.bind(node, &mut stmts).pass(Pass::Read));
            let print = self.finish_print(format, end).at(sep.spot, Ty::Unit).after(stmts);
            return Op::new(HOLE, vec![print.pass(Pass::Own)]);
        }
        self.finish_print(format, end)
    }

    fn finish_print(&mut self, mut format: Format, end: Option<&Expr>) -> Op {
        end.into_iter().for_each(|end| self.hole(end, None, &mut format));
        format.call(if end.is_some() { "rt::print" } else { "rt::println" }).effect(Effect::Any)
    }

    fn parts(&mut self, parts: &[FStringPart], format: &mut Format) {
        for part in parts {
            match part {
                FStringPart::Text(text) => format.text(text),
                FStringPart::Hole { value, spec } => self.hole(value, spec.as_ref(), format),
            }
        }
    }

    fn hole(&mut self, value: &Expr, spec: Option<&FormatSpec>, format: &mut Format) {
        let Some(spec) = spec.filter(|&spec| *spec != FormatSpec::default()) else {
            return match &value.kind {
                ExprKind::Literal(Literal::Str(text)) => format.text(text),
                ExprKind::FString(parts) => self.parts(parts, format),
                _ => self.display(value, format),
            };
        };
        let is_float = matches!(value.ty, Ty::Float | Ty::F32);
        let rest = FormatSpec { kind: None, precision: None, ..spec.clone() };
        match (spec.kind, spec.precision) {
            (Some('?'), None) if rest == FormatSpec::default() && matches!(value.ty, Ty::Dict(..) | Ty::Set(_)) => {
                return self.display(value, format);
            }
            (Some('?'), _) if rest == (FormatSpec { alternate: spec.alternate, ..FormatSpec::default() }) => {
                return format
                    .argument(if spec.alternate { "{:#?}" } else { "{:?}" }, self.expr(value).pass(Pass::Read));
            }
            (Some('f') | None, Some(precision)) if is_float && rest == FormatSpec::default() => {
                return format.argument(&format!("{{:.{precision}}}"), self.expr(value).pass(Pass::Read));
            }
            _ => {}
        }
        let wants_float = matches!(spec.kind, Some('f' | 'e' | '%'));
        let (function, operand) = match &value.ty {
            Ty::Int(_) if !wants_float && spec.kind != Some('?') => {
                (format!("int({HOLE} as i128"), self.expr(value).pass(Pass::Own))
            }
            Ty::F32 if spec.kind != Some('?') => (format!("float32({HOLE}"), self.expr(value).pass(Pass::Own)),
            Ty::Int(_) | Ty::Float if spec.kind != Some('?') => {
                (format!("float({HOLE} as f64"), self.expr(value).pass(Pass::Own))
            }
            Ty::Str if spec.kind != Some('?') => (format!("text({HOLE}"), self.expr(value).pass(Pass::Borrow)),
            Ty::Param(_) if spec.kind != Some('?') => (format!("any({HOLE}"), self.expr(value).pass(Pass::Exact)),
            // Rust's own formatting knows the value's digits, and Incan's pads them.
            ty if ty.is_foreign()
                && (spec.precision.is_some() || !matches!(spec.kind, None | Some('?' | 's' | 'd'))) =>
            {
                let kind = spec.kind.filter(|kind| "xXobe?".contains(*kind));
                let digits = FormatSpec {
                    sign: spec.sign,
                    alternate: spec.alternate,
                    precision: spec.precision,
                    ..FormatSpec::default()
                };
                let mut shown = Format::default();
                shown.argument(
                    &format!("{{:{}{}}}", spec_text(&digits), String::from_iter(kind)),
                    self.expr(value).pass(Pass::Read),
                );
                let (fill, align) = (spec.fill.or(spec.zero.then_some('0')), spec.align.or(Some('>')));
                let padding = spec_text(&FormatSpec { fill, align, width: spec.width, ..FormatSpec::default() });
                let text = shown.call("format").at(value.spot, Ty::Str).pass(Pass::Borrow);
                let op = Op::new(format!("rt::format::text({HOLE}, {padding:?})"), vec![text]);
                return format.argument("{}", op.at(value.spot, Ty::Str).pass(Pass::Read));
            }
            _ => {
                let mut shown = Format::default();
                let plain = FormatSpec { kind: spec.kind.filter(|&kind| kind == '?'), ..FormatSpec::default() };
                self.hole(value, Some(&plain), &mut shown);
                (format!("text({HOLE}"), shown.call("format").at(value.spot, Ty::Str).pass(Pass::Borrow))
            }
        };
        let op = Op::new(format!("rt::format::{function}, {:?})", spec_text(spec)), vec![operand]);
        format.argument("{}", op.at(value.spot, Ty::Str).pass(Pass::Read));
    }

    fn display(&mut self, value: &Expr, format: &mut Format) {
        if let Some(shown) = self.shown_in_order(value) {
            return format.argument("{}", shown.pass(Pass::Read));
        }
        let node = self.expr(value);
        match &value.ty {
            Ty::Bool | Ty::Int(_) | Ty::Float | Ty::F32 | Ty::Str | Ty::Never => {
                format.argument("{}", node.pass(Pass::Read));
            }
            Ty::Adt(id, _) if crate::types::adt(self.db, *id).native.is_none() => {
                format.argument("{}", node.pass(Pass::Read))
            }
            Ty::Bytes | Ty::List(_) | Ty::Set(_) | Ty::Dict(..) | Ty::Option(_) | Ty::Result(..) | Ty::Tuple(_) => {
                format.argument("{:?}", node.pass(Pass::Read));
            }
            Ty::Rust(..) | Ty::Opaque => format.argument("{}", node.pass(Pass::Rust(Role::Shown))),
            _ => {
                let shown = Op::new(format!("rt::display({HOLE})"), vec![node.pass(Pass::Borrow)]);
                format.argument("{}", shown.at(value.spot, Ty::Str).pass(Pass::Read));
            }
        }
    }
}

/// The spec as Python writes it, for the runtime to apply. The debug form has been taken by then.
fn spec_text(spec: &FormatSpec) -> String {
    let kind = spec.kind.filter(|&kind| kind != '?');
    let flags = [
        spec.fill,
        spec.align,
        spec.sign,
        (spec.alternate && kind == spec.kind).then_some('#'),
        spec.zero.then_some('0'),
    ];
    let mut text: String = flags.into_iter().flatten().collect();
    text.extend(spec.width.map(|width| width.to_string()));
    text.extend(spec.grouping);
    text.extend(spec.precision.map(|precision| format!(".{precision}")));
    text.extend(kind);
    text
}
