//! Computing a const from its checked initializer, as the program would at run time.

use std::cmp::Ordering;

use crate::db::Db;
use crate::hir::{BinaryOp, CompareOp, Literal, Spot, UnaryOp};
use crate::types::Ty;
use crate::types::tree::{Conversion, Expr, ExprKind};

/// Longer text is left for the program to put together, since consts can double it line by line.
const MAX_TEXT: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Known(Literal),
    /// A list or tuple, with those of its elements that are literals.
    Items(Vec<Option<Literal>>),
    /// Left for the program to compute.
    Unknown,
}

/// The place and the text of a fault.
type Fault = (Spot, String);

/// An operand in a form that is easy to compute with.
#[derive(PartialEq, PartialOrd)]
enum Scalar {
    Bool(bool),
    Int(i128),
    Float(f64),
    Str(String),
}

impl Value {
    pub fn as_literal(&self) -> Option<&Literal> {
        match self {
            Self::Known(Literal::None | Literal::Bytes(_)) => None,
            Self::Known(literal) => Some(literal),
            _ => None,
        }
    }

    fn scalar(self) -> Option<Scalar> {
        let Self::Known(literal) = self else { return None };
        Some(match literal {
            Literal::Bool(value) => Scalar::Bool(value),
            Literal::Int { magnitude, negative: true } => Scalar::Int(0i128.checked_sub_unsigned(magnitude)?),
            Literal::Int { magnitude, .. } => Scalar::Int(magnitude.try_into().ok()?),
            Literal::Float(bits) => Scalar::Float(f64::from_bits(bits)),
            Literal::Str(text) => Scalar::Str(text),
            Literal::None | Literal::Bytes(_) => return None,
        })
    }

    /// The scalar as a value of type `ty`, which wraps or rounds it.
    fn of(scalar: Option<Scalar>, ty: &Ty) -> Self {
        let float = |value: f64| Literal::Float(if *ty == Ty::F32 { f64::from(value as f32) } else { value }.to_bits());
        Self::Known(match (scalar, ty) {
            (Some(Scalar::Int(value)), Ty::Int(int)) => {
                let bits = value.cast_unsigned() & (int.max() | int.min().unsigned_abs());
                match bits > int.max() {
                    true => Literal::Int { magnitude: int.max() - (bits - int.max() - 1) + 1, negative: true },
                    false => Literal::Int { magnitude: bits, negative: false },
                }
            }
            (Some(Scalar::Int(value)), Ty::Float | Ty::F32) => float(value as f64),
            (Some(Scalar::Float(value)), Ty::Float | Ty::F32) => float(value),
            (Some(Scalar::Bool(value)), Ty::Bool) => Literal::Bool(value),
            (Some(Scalar::Str(text)), Ty::Str) if text.len() <= MAX_TEXT => Literal::Str(text),
            _ => return Self::Unknown,
        })
    }
}

pub fn eval(db: &dyn Db, expr: &Expr) -> Result<Value, Fault> {
    let scalar = |expr: &Expr| eval(db, expr).map(Value::scalar);
    let fault = |text: &str| (expr.spot, text.to_owned());
    let result = match &expr.kind {
        ExprKind::Literal(literal) if matches!(expr.ty, Ty::Float | Ty::F32) => Value::Known(literal.clone()).scalar(),
        ExprKind::Literal(literal) => return Ok(Value::Known(literal.clone())),
        ExprKind::Const(id) => return Ok(super::value(db, *id, ()).0.clone()),
        ExprKind::Tuple(parts) | ExprKind::List(parts) => {
            let parts = parts.iter().map(|part| Ok(eval(db, part)?.as_literal().cloned()));
            return parts.collect::<Result<_, _>>().map(Value::Items);
        }
        ExprKind::Set(parts) => return parts.iter().try_for_each(|it| eval(db, it).map(drop)).map(|()| Value::Unknown),
        ExprKind::Dict(entries) => {
            entries.iter().flat_map(|(key, value)| [key, value]).try_for_each(|it| eval(db, it).map(drop))?;
            None
        }
        ExprKind::Field { base, index } => {
            return element(eval(db, base)?, i128::from(*index)).map_err(|it| fault(&it));
        }
        ExprKind::Index { base, index } => match (eval(db, base)?, scalar(index)?) {
            (base, Some(Scalar::Int(index))) => return element(base, index).map_err(|it| fault(&it)),
            _ => None,
        },
        ExprKind::Convert { how: Conversion::Number, operand } => scalar(operand)?,
        ExprKind::Unary { op, operand } => match (op, scalar(operand)?) {
            (UnaryOp::Not, Some(Scalar::Bool(value))) => Some(Scalar::Bool(!value)),
            (UnaryOp::Neg, Some(Scalar::Int(value))) => Some(Scalar::Int(value.wrapping_neg())),
            (UnaryOp::Neg, Some(Scalar::Float(value))) => Some(Scalar::Float(-value)),
            (UnaryOp::Invert, Some(Scalar::Int(value))) => Some(Scalar::Int(!value)),
            _ => None,
        },
        ExprKind::Binary { op, lhs, rhs } => match (op, scalar(lhs)?) {
            (BinaryOp::And, decided @ Some(Scalar::Bool(false)))
            | (BinaryOp::Or, decided @ Some(Scalar::Bool(true))) => decided,
            (_, lhs) => arithmetic(*op, lhs, scalar(rhs)?).map_err(fault)?,
        },
        ExprKind::Compare { op, lhs, rhs } => {
            scalar(lhs)?.zip(scalar(rhs)?).map(|(lhs, rhs)| Scalar::Bool(compare(*op, lhs.partial_cmp(&rhs))))
        }
        ExprKind::Call { callee, args } => {
            let mut values =
                args.iter().map(|arg| Ok((arg.index, optional(db, &arg.value)?))).collect::<Result<Vec<_>, _>>()?;
            values.sort_by_key(|&(index, _)| index);
            let Some(values) = values.into_iter().map(|(_, value)| value).collect::<Option<Vec<_>>>() else {
                return Ok(Value::Unknown);
            };
            on_text(&callee.def.function.name(), &values).map_err(fault)?
        }
        _ => None,
    };
    Ok(Value::of(result, &expr.ty))
}

/// A known argument. That of a slice is an Option.
fn optional(db: &dyn Db, expr: &Expr) -> Result<Option<Option<Scalar>>, Fault> {
    match &expr.kind {
        ExprKind::Literal(Literal::None) => Ok(Some(None)),
        ExprKind::Variant { payload, .. } if payload.len() == 1 => optional(db, &payload[0]),
        _ => Ok(eval(db, expr)?.scalar().map(Some)),
    }
}

fn element(base: Value, index: i128) -> Result<Value, String> {
    let position = |len: usize| usize::try_from(if index < 0 { index + len as i128 } else { index }).ok();
    match base {
        Value::Items(items) => match position(items.len()).and_then(|at| items.get(at)) {
            Some(item) => Ok(item.clone().map_or(Value::Unknown, Value::Known)),
            None => Err(format!("IndexError: index {index} out of range for list of length {}", items.len())),
        },
        Value::Known(Literal::Str(text)) => match position(text.chars().count()).and_then(|at| text.chars().nth(at)) {
            Some(character) => Ok(Value::Known(Literal::Str(character.into()))),
            None => Err("IndexError: string index out of range".to_owned()),
        },
        _ => Ok(Value::Unknown),
    }
}

fn arithmetic(op: BinaryOp, lhs: Option<Scalar>, rhs: Option<Scalar>) -> Result<Option<Scalar>, &'static str> {
    use BinaryOp::*;
    if matches!(op, Div | FloorDiv | Mod) && (rhs == Some(Scalar::Int(0)) || rhs == Some(Scalar::Float(0.0))) {
        return Err("ZeroDivisionError: float division by zero");
    }
    Ok(Some(match (lhs, rhs) {
        (Some(Scalar::Int(a)), Some(Scalar::Int(b))) => {
            let rounds_up = b != 0 && a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
            Scalar::Int(match op {
                Add => a.wrapping_add(b),
                Sub => a.wrapping_sub(b),
                Mul => a.wrapping_mul(b),
                FloorDiv => a.wrapping_div(b) - i128::from(rounds_up),
                Mod => a.wrapping_rem(b) + if rounds_up { b } else { 0 },
                BitAnd => a & b,
                BitOr => a | b,
                BitXor => a ^ b,
                Shl | Shr if b < 0 => return Err("ValueError: negative shift count"),
                Shl if b < 128 => a << b,
                Shr if b < 128 => a >> b,
                Pow if b <= u32::MAX.into() => a.wrapping_pow(b as u32),
                _ => return Ok(None),
            })
        }
        (Some(Scalar::Float(a)), Some(Scalar::Float(b))) => Scalar::Float(match op {
            Add => a + b,
            Sub => a - b,
            Mul => a * b,
            Div => a / b,
            FloorDiv => (a / b).floor(),
            Mod if a % b != 0.0 => a % b + if (a < 0.0) == (b < 0.0) { 0.0 } else { b },
            Pow => a.powf(b),
            _ => return Ok(None),
        }),
        (Some(Scalar::Bool(a)), Some(Scalar::Bool(b))) => Scalar::Bool(match op {
            And | BitAnd => a && b,
            Or | BitOr => a || b,
            _ => a != b,
        }),
        _ => return Ok(None),
    }))
}

fn compare(op: CompareOp, ordering: Option<Ordering>) -> bool {
    match op {
        CompareOp::Lt => ordering.is_some_and(Ordering::is_lt),
        CompareOp::Le => ordering.is_some_and(Ordering::is_le),
        CompareOp::Gt => ordering.is_some_and(Ordering::is_gt),
        CompareOp::Ge => ordering.is_some_and(Ordering::is_ge),
        _ => (ordering == Some(Ordering::Equal)) == (op == CompareOp::Eq),
    }
}

/// An operator on text, by the name of its method.
fn on_text(method: &str, args: &[Option<Scalar>]) -> Result<Option<Scalar>, &'static str> {
    use Scalar::{Bool, Int, Str};
    let bound = |arg: &Option<Scalar>| if let Some(Int(value)) = arg { Some(*value) } else { None };
    Ok(Some(match (method, args) {
        ("__add__", [Some(Str(a)), Some(Str(b))]) => Str(format!("{a}{b}")),
        ("__mul__", [Some(Str(text)), Some(Int(n))])
            if n.saturating_mul(text.len().max(1) as i128) <= MAX_TEXT as i128 =>
        {
            Str(text.repeat((*n).max(0) as usize))
        }
        ("__contains__", [Some(Str(text)), Some(Str(part))]) => Bool(text.contains(part)),
        ("__getslice__", [_, _, _, Some(Int(0))]) => return Err("ValueError: slice step cannot be zero"),
        ("__getslice__", [Some(Str(text)), start, stop, step]) => {
            Str(slice(text, bound(start), bound(stop), bound(step).unwrap_or(1)))
        }
        _ => return Ok(None),
    }))
}

fn slice(text: &str, start: Option<i128>, stop: Option<i128>, step: i128) -> String {
    let characters: Vec<char> = text.chars().collect();
    let len = characters.len() as i128;
    let (first, last) = if step > 0 { (0, len) } else { (len - 1, -1) };
    let clamp = |at: i128| (if at < 0 { at + len } else { at }).clamp(first.min(last), first.max(last));
    let stop = stop.map_or(last, clamp);
    let positions = std::iter::successors(Some(start.map_or(first, clamp)), |at| Some(at + step));
    positions.take_while(|at| (stop - at).signum() == step.signum()).map(|at| characters[at as usize]).collect()
}
