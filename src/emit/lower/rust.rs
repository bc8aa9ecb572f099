//! What the checker has left to rustc: calls, members and operators of Rust values.

use super::expr::{comparison, infix, native_operator};
use super::{Lower, holes};
use crate::db::Name;
use crate::emit::foreign::{self, Mode, Role, Site};
use crate::emit::ir::{Effect, HOLE, Kind, Node, Op, Operand, Pass, Prec, Shape, Step};
use crate::emit::names;
use crate::hir::{BinaryOp, CompareOp, Literal, Spot, UnaryOp};
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind, RustExpr, RustName, SourceKind};

impl Lower<'_> {
    pub(super) fn rust(&mut self, expr: &Expr, rust: &RustExpr, discarded: bool) -> Node {
        let spot = expr.spot;
        // Makes every variable of the function mutable, also where no operand is a site.
        self.guesses.answers();
        let op = match rust {
            RustExpr::Path(name) => {
                let site = self.guesses.site(spot, Role::Name, name_modes(name));
                guessed(Op::new(self.rust_name(name, site.mode), Vec::new()), site)
            }
            RustExpr::Call { callee, args } if args.iter().any(|(name, _)| name.is_some()) => {
                self.struct_literal(spot, callee, args)
            }
            RustExpr::Call { callee, args } => {
                self.rust_call(spot, callee, &args.iter().map(|(_, arg)| arg).collect::<Vec<_>>())
            }
            RustExpr::Method { receiver, name, type_args, args } => {
                let role = if discarded { Role::DiscardedReceiver } else { Role::Receiver };
                let mut operands = vec![self.plain_range(receiver).unwrap_or_else(|| self.for_rust(receiver, role))];
                operands.extend(args.iter().map(|arg| self.rust_argument(arg, Role::Argument)));
                let modes = foreign::for_result(name, &expr.ty).filter(|_| type_args.is_empty() && args.is_empty());
                let mut site = modes.map(|modes| self.guesses.site(spot, Role::Collect, modes));
                let turbofish = match site.as_ref().and_then(|site| site.mode.rust_type()) {
                    Some(ty) => format!("::<{ty}>"),
                    None => self.scope.turbofish(type_args.iter()),
                };
                let mut text = format!("{HOLE}.{}{turbofish}({})", names::foreign(name), holes(args.len()));
                if name == "iter"
                    && matches!(&receiver.ty, Ty::List(item) | Ty::Set(item) if !item.any(&Ty::is_foreign))
                {
                    let site = site.insert(self.guesses.site(spot, Role::Items, vec![Mode::Plain, Mode::Clone]));
                    text += if site.mode == Mode::Clone { ".cloned()" } else { "" };
                }
                Op { site, ..Op::new(text, operands) }
            }
            RustExpr::Invoke { callee, args } => {
                let mut operands = vec![self.expr(callee).pass(Pass::Read)];
                operands.extend(args.iter().map(|arg| self.rust_argument(arg, Role::Argument)));
                Op::new(format!("({HOLE})({})", holes(args.len())), operands)
            }
            RustExpr::Given(value) => {
                return Op::new(HOLE, vec![self.rust_argument(value, Role::Given)]).at(spot, expr.ty.clone());
            }
            RustExpr::Field { base, name } => {
                let step = Step::Field { name: names::foreign(name), holder: crate::emit::repr::Holder::None };
                return Node { spot, ty: expr.ty.clone(), kind: Kind::Part { base: Box::new(self.expr(base)), step } };
            }
            RustExpr::Index { base, index } => {
                let site = self.guesses.site(spot, Role::Indexed, vec![Mode::Plain, Mode::Map]);
                let op = match site.mode {
                    Mode::Map => self.map_entry(base, index),
                    _ => {
                        let operands = vec![self.expr(base).pass(Pass::Read), self.rust_argument(index, Role::Key)];
                        Op::new(format!("{HOLE}[{HOLE}]"), operands)
                    }
                };
                return guessed(op, site).shape(Shape::Place).at(spot, expr.ty.clone());
            }
            RustExpr::Unary { op, operand } => {
                let symbol = if *op == UnaryOp::Neg { '-' } else { '!' };
                Op::new(format!("{symbol}{HOLE}"), vec![self.for_rust(operand, Role::Operand)]).prec(Prec::Prefix)
            }
            RustExpr::Binary { op, lhs, rhs } => {
                let (symbol, prec) = operator(*op);
                let mut op =
                    infix(symbol, Prec::Product, self.for_rust(lhs, Role::Operand), self.for_rust(rhs, Role::Operand));
                op.operands[0].prec = Some(Prec::Prefix);
                op.prec(prec)
            }
            RustExpr::Compare { op: op @ (CompareOp::In | CompareOp::NotIn), lhs, rhs } => {
                let site = self.guesses.site(spot, Role::Form, vec![Mode::Plain, Mode::Map]);
                let method = if site.mode == Mode::Map { "contains_key" } else { "contains" };
                let text = format!("{}{HOLE}.{method}({HOLE})", if *op == CompareOp::NotIn { "!" } else { "" });
                let operands = vec![self.rust_argument(lhs, Role::Key), self.expr(rhs).pass(Pass::Read)];
                guessed(Op::new(text, operands).slots(vec![1, 0]).prec(Prec::Prefix), site)
            }
            RustExpr::Compare { op, lhs, rhs } => infix(
                comparison(*op).0,
                Prec::Compare,
                self.for_rust(lhs, Role::Compared),
                self.for_rust(rhs, Role::Compared),
            ),
            RustExpr::Range { start, end, inclusive } => {
                self.rust_range(spot, start.as_ref(), end.as_ref(), *inclusive)
            }
            RustExpr::Assign { place, op, value } => self.rust_assignment(spot, place, *op, value),
        };
        op.shape(Shape::Foreign).effect(Effect::Any).at(spot, if expr.ty == Ty::Bool { Ty::Bool } else { Ty::Opaque })
    }

    fn rust_call(&mut self, spot: Spot, callee: &RustName, args: &[&Expr]) -> Op {
        // Buffered output must be written before the process ends.
        if full_path(callee).is_some_and(|path| path == ["std", "process", "exit"]) {
            return Op::new(
                format!("rt::exit({})", holes(args.len())),
                args.iter().map(|arg| self.rust_argument(arg, Role::Argument)).collect(),
            );
        }
        // In a formatting macro the first argument is a template, but a `str` of Incan's is only ever text.
        let is_template =
            |arg: &Expr| matches!(&arg.kind, ExprKind::Literal(Literal::Str(it)) if !it.contains(['{', '}']));
        let is_text = matches!(args, [arg] if arg.ty == Ty::Str && !is_template(arg));
        let mut modes = name_modes(callee);
        modes.extend(if is_text { [Mode::MacroFormat, Mode::Macro] } else { [Mode::Macro, Mode::MacroFormat] });
        let site = self.guesses.site(spot, Role::Name, modes);
        let name = self.rust_name(callee, site.mode);
        let mut operands = Vec::new();
        let text = match site.mode {
            Mode::MacroFormat => {
                operands.extend(args.iter().map(|arg| self.expr(arg).pass(Pass::Read)));
                format!("{name}!({:?}, {})", vec!["{}"; args.len()].join(" "), holes(args.len()))
            }
            Mode::Macro => {
                let args: Vec<String> = args.iter().map(|arg| self.macro_tokens(arg, false, &mut operands)).collect();
                format!("{name}!({})", args.join(", "))
            }
            _ => {
                operands.extend(args.iter().map(|arg| self.rust_argument(arg, Role::Argument)));
                format!("{name}({})", holes(args.len()))
            }
        };
        guessed(Op::new(text, operands), site)
    }

    /// A macro gets a list or dict literal as it is written, since it may read the brackets itself.
    fn macro_tokens(&mut self, arg: &Expr, nested: bool, operands: &mut Vec<Operand>) -> String {
        match &arg.kind {
            ExprKind::List(items) => {
                format!(
                    "[{}]",
                    items.iter().map(|item| self.macro_tokens(item, true, operands)).collect::<Vec<_>>().join(", ")
                )
            }
            ExprKind::Dict(pairs) => {
                let mut pair = |key, value| {
                    format!("{}: {}", self.macro_tokens(key, true, operands), self.macro_tokens(value, true, operands))
                };
                format!("{{{}}}", pairs.iter().map(|(key, value)| pair(key, value)).collect::<Vec<_>>().join(", "))
            }
            ExprKind::Literal(Literal::None) if nested => "None::<()>".into(),
            _ => {
                operands.push(self.rust_argument(arg, Role::MacroArgument));
                HOLE.into()
            }
        }
    }

    fn struct_literal(&mut self, spot: Spot, name: &RustName, args: &[(Option<Name>, Expr)]) -> Op {
        let site = self.guesses.site(spot, Role::Form, vec![Mode::Plain, Mode::Rest]);
        let field = |(index, (name, _)): (usize, &(Option<Name>, Expr))| {
            format!("{}: {HOLE}", name.map_or(index.to_string(), |name| names::foreign(&name)))
        };
        let rest = (site.mode == Mode::Rest).then(|| "..Default::default()".to_owned());
        let fields: Vec<String> = args.iter().enumerate().map(field).chain(rest).collect();
        let text = format!("{} {{ {} }}", self.rust_name(name, Mode::Members(0)), fields.join(", "));
        guessed(
            Op::new(text, args.iter().map(|(_, arg)| self.rust_argument(arg, Role::Argument)).collect())
                .prec(Prec::Lowest),
            site,
        )
    }

    /// `range(..)` without a step is Rust's own kind of range.
    pub(super) fn plain_range(&mut self, value: &Expr) -> Option<Operand> {
        let (ExprKind::Collect(source), Ty::Range) = (&value.kind, &value.ty) else { return None };
        let SourceKind::Range { start, stop, step: None, inclusive } = &source.kind else { return None };
        let range = self.rust_range(value.spot, Some(start), Some(stop), *inclusive);
        Some(range.at(value.spot, Ty::Error).pass(Pass::Own))
    }

    /// Both ends have one type, so they are one site.
    fn rust_range(&mut self, spot: Spot, start: Option<&Expr>, end: Option<&Expr>, inclusive: bool) -> Op {
        let is_int = start.iter().chain(&end).all(|it| matches!(it.ty, Ty::Int(_)));
        let modes = if is_int {
            vec![Mode::Plain, Mode::Usize, Mode::Fit, Mode::U32, Mode::U64, Mode::U8, Mode::F64]
        } else {
            vec![Mode::Plain]
        };
        let site = self.guesses.site(spot, Role::Argument, modes);
        let end_text = |end: Option<&Expr>| match (end, site.mode) {
            (None, _) => String::new(),
            (_, Mode::Plain) => HOLE.into(),
            (_, Mode::F64) => format!("({HOLE} as f64)"),
            (_, mode) => format!("rt::foreign::fit::<_, {}>({HOLE})", mode.rust_type().unwrap_or("_")),
        };
        let text = format!("({}..{}{})", end_text(start), if inclusive { "=" } else { "" }, end_text(end));
        guessed(Op::new(text, start.into_iter().chain(end).map(|it| self.expr(it).pass(Pass::Own)).collect()), site)
    }

    fn rust_assignment(&mut self, spot: Spot, place: &Expr, op: Option<BinaryOp>, value: &Expr) -> Op {
        let entry = match &place.kind {
            ExprKind::Rust(rust) if let RustExpr::Index { base, index } = &**rust => Some((base, index)),
            _ => None,
        };
        let modes = match entry {
            Some((_, key)) if key.ty == Ty::Str && op.is_none() => [Mode::Map, Mode::Plain],
            Some(_) => [Mode::Plain, Mode::Map],
            None => [Mode::Plain, Mode::Deref],
        };
        let site = self.guesses.site(spot, Role::Form, modes.into());
        let symbol = op.map_or("", |op| operator(op).0);
        let (text, mut operands) = match (entry, site.mode) {
            // A map gives back the old value. The `insert` of a sequence, which would shift its items, does not.
            (Some((map, key)), Mode::Map) if op.is_none() => (
                format!("_ = {HOLE}.insert({HOLE}, {HOLE}).is_some()"),
                vec![self.place(map).pass(Pass::Mut), self.rust_argument(key, Role::Argument)],
            ),
            (Some((map, key)), Mode::Map) => {
                let entry = self.map_entry(map, key);
                (format!("{} {symbol}= {HOLE}", entry.text), entry.operands)
            }
            (_, mode) => {
                let star = if mode == Mode::Deref { "*" } else { "" };
                (format!("{star}{HOLE} {symbol}= {HOLE}"), vec![self.expr(place).pass(Pass::Update)])
            }
        };
        operands.push(self.rust_argument(value, Role::Argument));
        guessed(Op::new(text, operands).prec(Prec::Lowest), site)
    }

    /// `map[key]` to be changed, which Rust's maps allow only through a method.
    fn map_entry(&mut self, map: &Expr, key: &Expr) -> Op {
        let operands = vec![self.place(map).pass(Pass::Mut), self.rust_argument(key, Role::Key)];
        Op::new(format!("(*rt::foreign::found({HOLE}.get_mut({HOLE})))"), operands)
    }

    fn rust_name(&self, RustName { head, segments }: &RustName, mode: Mode) -> String {
        let members = if let Mode::Members(count) = mode { usize::from(count) } else { 0 };
        let mut text = match mode {
            Mode::Defaults => format!("<{}>", self.scope.ty(head)),
            _ => self.scope.head(head, false),
        };
        for (index, (name, args)) in segments.iter().enumerate() {
            let separator = if segments.len() - index <= members { "." } else { "::" };
            text += &format!("{separator}{}{}", names::foreign(name), self.scope.turbofish(args.iter()));
        }
        text
    }
}

pub(super) fn guessed(op: Op, site: Site) -> Op {
    Op { site: Some(site), ..op }
}

/// A path is tried first, unless a name in capitals, which is a value by Rust's convention, has members after it.
fn name_modes(name: &RustName) -> Vec<Mode> {
    let count = name.segments.len();
    let mut modes: Vec<Mode> = (0..=count.min(8) as u8).map(Mode::Members).collect();
    let is_capitals = |name: &Name| name.len() > 1 && !name.contains(|it: char| it.is_ascii_lowercase());
    let last_of_head = if let Ty::Rust(path, _) = &name.head { path.last() } else { None };
    let mut names = [last_of_head].into_iter().chain(name.segments.iter().map(|(name, _)| Some(name)));
    if let Some(members) =
        names.position(|name| name.is_some_and(is_capitals)).map(|at| count - at).filter(|&it| it < modes.len())
    {
        modes[..=members].rotate_right(1);
    }
    if count == 1 && last_of_head.is_none_or(|name| name.starts_with(char::is_uppercase)) {
        // `Plain` is the way back for a type that has no defaults.
        modes.extend([Mode::Defaults, Mode::Plain]);
    }
    modes
}

fn full_path(name: &RustName) -> Option<Vec<&'static str>> {
    let Ty::Rust(path, _) = &name.head else { return None };
    Some(path.iter().chain(name.segments.iter().map(|(name, _)| name)).map(|name| name.as_str()).collect())
}

/// The nearest that Rust has to each operator.
fn operator(op: BinaryOp) -> (&'static str, Prec) {
    native_operator(op).unwrap_or(match op {
        BinaryOp::Div | BinaryOp::FloorDiv => ("/", Prec::Product),
        BinaryOp::Mod => ("%", Prec::Product),
        BinaryOp::Shl => ("<<", Prec::Lowest),
        BinaryOp::Shr => (">>", Prec::Lowest),
        _ => ("*", Prec::Product),
    })
}
