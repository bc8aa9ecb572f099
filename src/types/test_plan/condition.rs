//! The conditions of `@skipif` and `@xfailif`, which are decided without running the program.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::markers::{Outcome, Written, error};
use crate::hir::{BinaryOp, CompareOp, ExprKind, Literal, UnaryOp};

/// What a condition may ask about.
#[derive(Clone, Debug)]
pub struct Host {
    pub platform: String,
    /// The project's features that are on.
    pub features: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Known(bool),
    Platform(String),
    Feature(String),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const ALWAYS: Self = Self::Known(true);

    pub fn holds(&self, host: &Host) -> bool {
        match self {
            Self::Known(value) => *value,
            Self::Platform(name) => host.platform == *name,
            Self::Feature(name) => host.features.contains(name),
            Self::Not(condition) => !condition.holds(host),
            Self::All(conditions) => conditions.iter().all(|it| it.holds(host)),
            Self::Any(conditions) => conditions.iter().any(|it| it.holds(host)),
        }
    }

    pub fn read(written: Written) -> Outcome<Self> {
        let read = |expr| Self::read(written.part(expr));
        let condition = match &written.expr.kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => Some(read(operand)?.not()),
            ExprKind::Binary { op: BinaryOp::And, lhs, rhs } => Some(Self::All(vec![read(lhs)?, read(rhs)?])),
            ExprKind::Binary { op: BinaryOp::Or, lhs, rhs } => Some(Self::Any(vec![read(lhs)?, read(rhs)?])),
            ExprKind::Compare { first, rest } if rest.len() == 1 => {
                Self::compare(written.part(first), rest[0].0, written.part(&rest[0].1))
            }
            _ => match (written.literal(), written.call()) {
                (Some(Literal::Bool(value)), _) => Some(Self::Known(*value)),
                (_, Some(call)) if call.name == "feature" => {
                    call.bind(["name"])?[0].map(Written::text).transpose()?.map(Self::Feature)
                }
                _ => None,
            },
        };
        let help = "build it from literals, consts, `platform()` and `feature(\"name\")`";
        condition.ok_or_else(|| error(written.loc(), "this condition cannot be decided before the tests run", help))
    }

    fn compare(lhs: Written, op: CompareOp, rhs: Written) -> Option<Self> {
        let order = || order(lhs.literal()?, rhs.literal()?);
        let is_platform = |side: Written| side.call().is_some_and(|call| call.name == "platform");
        Some(match op {
            CompareOp::Eq if is_platform(lhs) => Self::Platform(rhs.text().ok()?),
            CompareOp::Eq if is_platform(rhs) => Self::Platform(lhs.text().ok()?),
            CompareOp::Eq => Self::Known(order()?.is_eq()),
            CompareOp::Lt => Self::Known(order()?.is_lt()),
            CompareOp::Le => Self::Known(order()?.is_le()),
            CompareOp::Gt => Self::Known(order()?.is_gt()),
            CompareOp::Ge => Self::Known(order()?.is_ge()),
            CompareOp::In => {
                let choices = match &rhs.expr.kind {
                    ExprKind::Tuple(choices) | ExprKind::Set(choices) => {
                        choices.iter().map(|it| rhs.part(it)).collect()
                    }
                    _ => rhs.elements().ok()?,
                };
                Self::Any(choices.into_iter().map(|it| Self::compare(lhs, CompareOp::Eq, it)).collect::<Option<_>>()?)
            }
            CompareOp::Ne => Self::compare(lhs, CompareOp::Eq, rhs)?.not(),
            CompareOp::NotIn => Self::compare(lhs, CompareOp::In, rhs)?.not(),
        })
    }

    fn not(self) -> Self {
        Self::Not(Box::new(self))
    }
}

fn order(a: &Literal, b: &Literal) -> Option<Ordering> {
    let number = |literal: &Literal| match *literal {
        Literal::Int { magnitude, negative } => Some(if negative { -(magnitude as f64) } else { magnitude as f64 }),
        Literal::Float(bits) => Some(f64::from_bits(bits)),
        _ => None,
    };
    match (a, b) {
        (Literal::Bool(a), Literal::Bool(b)) => Some(a.cmp(b)),
        (Literal::Str(a), Literal::Str(b)) => Some(a.cmp(b)),
        _ => number(a)?.partial_cmp(&number(b)?),
    }
}
