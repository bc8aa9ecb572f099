//! Matching a call's arguments to parameters or fields, and checking them.

use super::{Infer, build};
use crate::db::Name;
use crate::hir::{self, Ident, Literal, Spot};
use crate::types::codes::{ARGUMENTS, CONSTRUCTION};
use crate::types::display::{commas, count};
use crate::types::tree::{Expr, ExprKind};
use crate::types::{Report, Ty};

/// A value that may have been checked already, as in a call that the checker makes up.
#[expect(clippy::large_enum_variant, reason = "it lives for one call")]
pub enum Operand<'db> {
    Written(&'db hir::Expr),
    Checked(Expr),
}

pub struct Argument<'db> {
    pub name: Option<Ident>,
    pub value: Operand<'db>,
}

impl<'db> From<Operand<'db>> for Argument<'db> {
    fn from(value: Operand<'db>) -> Self {
        Self { name: None, value }
    }
}

impl From<Expr> for Argument<'_> {
    fn from(value: Expr) -> Self {
        Operand::Checked(value).into()
    }
}

impl Operand<'_> {
    pub fn spot(&self) -> Spot {
        match self {
            Self::Written(expr) => expr.spot,
            Self::Checked(value) => value.spot,
        }
    }

    /// When to check it among the arguments of a generic call. Those that adapt to a type wait for those that fix one.
    fn turn(&self) -> u8 {
        match self {
            Self::Written(hir::Expr { kind: hir::ExprKind::Closure { .. }, .. }) => 3,
            Self::Written(hir::Expr { kind: hir::ExprKind::Literal(literal), .. })
            | Self::Checked(Expr { kind: ExprKind::Literal(literal), .. }) => match literal {
                Literal::Int { .. } => 2,
                Literal::Float(_) => 1,
                _ => 0,
            },
            _ => 0,
        }
    }
}

/// A parameter or a field, as arguments see it.
#[derive(Clone, Copy)]
pub struct Slot {
    pub name: Name,
    pub alias: Option<Name>,
    pub required: bool,
    pub positional: bool,
}

/// What takes the arguments, for messages.
#[derive(Clone, Copy)]
pub enum Taker {
    Function(Name),
    Record(Name),
}

/// Why arguments do not fit their slots.
pub enum Misfit {
    /// The index of the first argument too many.
    Surplus(usize),
    Unknown(Ident),
    Repeated(Ident),
    Missing(Vec<Name>),
}

/// The slot of each argument.
pub fn assign_slots(slots: &[Slot], args: &[Argument]) -> Result<Vec<usize>, Misfit> {
    let mut positional = (0..slots.len()).filter(|&index| slots[index].positional);
    let mut filled = vec![false; slots.len()];
    let mut chosen = Vec::with_capacity(args.len());
    for (index, arg) in args.iter().enumerate() {
        let slot = match arg.name {
            None => positional.find(|&slot| !filled[slot]).ok_or(Misfit::Surplus(index))?,
            Some(ident) => {
                let is_named = |&slot: &usize| slots[slot].name == ident.name || slots[slot].alias == Some(ident.name);
                // Named arguments tend to come in order.
                let likely = index.min(slots.len());
                let slot = (likely..slots.len()).chain(0..likely).find(is_named).ok_or(Misfit::Unknown(ident))?;
                (!filled[slot]).then_some(slot).ok_or(Misfit::Repeated(ident))?
            }
        };
        filled[slot] = true;
        chosen.push(slot);
    }
    let missing: Vec<Name> =
        slots.iter().zip(filled).filter(|(slot, filled)| slot.required && !filled).map(|it| it.0.name).collect();
    if missing.is_empty() { Ok(chosen) } else { Err(Misfit::Missing(missing)) }
}

impl<'db> Infer<'db> {
    pub(super) fn infer_operand(&mut self, operand: Operand<'db>, hint: Option<&Ty>) -> Expr {
        match operand {
            Operand::Written(expr) => self.infer(expr, hint),
            Operand::Checked(value) => value,
        }
    }

    pub(super) fn check_operand(&mut self, operand: Operand<'db>, ty: &Ty) -> Expr {
        let value = self.infer_operand(operand, Some(ty));
        self.coerce(value, ty)
    }

    /// Checks the arguments of a call that has failed, for the errors in them.
    pub(super) fn discard(&mut self, args: Vec<Argument<'db>>) {
        for arg in args {
            self.check_operand(arg.value, &Ty::Error);
        }
    }

    /// As [`Self::fail`], for a call.
    pub(super) fn fail_call(&mut self, spot: Spot, report: Report, args: Vec<Argument<'db>>) -> Expr {
        self.report(report);
        self.abandon(spot, args)
    }

    pub(super) fn abandon(&mut self, spot: Spot, args: Vec<Argument<'db>>) -> Expr {
        self.discard(args);
        build::invalid(spot)
    }

    /// The values of a call that takes a `wanted` number of them, none by name.
    pub(super) fn positional(
        &mut self,
        spot: Spot,
        name: &str,
        args: Vec<Argument<'db>>,
        wanted: std::ops::RangeInclusive<usize>,
    ) -> Option<Vec<Operand<'db>>> {
        let report = match args.iter().find_map(|arg| arg.name) {
            Some(ident) => self
                .error(ARGUMENTS, ident.spot, format!("`{name}` takes no named arguments"))
                .help(format!("remove `{}=`", ident.name)),
            None if wanted.contains(&args.len()) => return Some(args.into_iter().map(|arg| arg.value).collect()),
            None => self.wrong_count(spot, name, *wanted.start(), *wanted.end(), args.len()),
        };
        self.fail_call(spot, report, args);
        None
    }

    fn wrong_count(&self, spot: Spot, name: &str, min: usize, max: usize, given: usize) -> Report {
        let wanted = match given < min {
            _ if min == max => count(min, "argument"),
            true => format!("at least {}", count(min, "argument")),
            false => format!("at most {}", count(max, "argument")),
        };
        self.error(ARGUMENTS, spot, format!("`{name}` takes {wanted}, but gets {given}")).help(match given < min {
            true => format!("add {}", count(min - given, "argument")),
            false => format!("remove {}", count(given.saturating_sub(max).max(1), "argument")),
        })
    }

    pub(super) fn misfit(&self, spot: Spot, taker: Taker, slots: &[Slot], args: &[Argument], misfit: Misfit) -> Report {
        let (code, name, noun) = match taker {
            Taker::Function(name) => (ARGUMENTS, name, "parameter"),
            Taker::Record(name) => (CONSTRUCTION, name, "field"),
        };
        match (misfit, taker) {
            (Misfit::Surplus(index), Taker::Record(_)) => self
                .error(code, args[index].value.spot(), format!("`{name}` is constructed by naming its fields"))
                .help(format!(
                    "write `{name}({})`",
                    commas(slots.iter().take(4).map(|slot| format!("{}=..", slot.name)))
                )),
            (Misfit::Surplus(index), _) => {
                let of = |test: fn(&Slot) -> bool| slots.iter().filter(|slot| test(slot)).count();
                self.wrong_count(
                    args[index].value.spot(),
                    &name,
                    of(|it| it.required),
                    of(|it| it.positional),
                    args.len(),
                )
            }
            (Misfit::Unknown(ident), _) => self
                .error(code, ident.spot, format!("`{name}` has no {noun} `{}`", ident.name))
                .did_you_mean(self.loc(ident.spot), &ident.name, slots.iter().map(|slot| slot.name.as_str()))
                .or_help(match slots {
                    [] => "remove this argument".to_owned(),
                    _ => format!("its {noun}s are {}", commas(slots.iter().map(|slot| format!("`{}`", slot.name)))),
                }),
            (Misfit::Repeated(ident), _) => self
                .error(code, ident.spot, format!("the {noun} `{}` is given twice", ident.name))
                .help("remove one of them"),
            (Misfit::Missing(names), _) => {
                let quoted = commas(names.iter().map(|it| format!("'{it}'")));
                let plural = if names.len() == 1 { "" } else { "s" };
                let message = match taker {
                    Taker::Record(_) => format!("Missing required field{plural} {quoted} when constructing '{name}'"),
                    Taker::Function(_) => format!("Missing argument{plural} {quoted} when calling '{name}'"),
                };
                self.error(code, spot, message).help(match names[0].as_str() {
                    "self" => format!("call it on a value: `value.{name}(..)`"),
                    first => format!("add `{first}=..`"),
                })
            }
        }
    }

    /// Checks each argument for its slot. The results keep the order in which they are written.
    pub(super) fn in_turn<T>(
        &mut self,
        args: Vec<Argument<'db>>,
        slots: Vec<usize>,
        is_generic: bool,
        mut check: impl FnMut(&mut Self, Argument<'db>, usize) -> T,
    ) -> Vec<T> {
        if !is_generic || args.is_sorted_by_key(|arg| arg.value.turn()) {
            return args.into_iter().zip(slots).map(|(arg, slot)| check(self, arg, slot)).collect();
        }
        let mut waiting: Vec<_> = args.into_iter().zip(slots).enumerate().collect();
        waiting.sort_by_key(|(_, (arg, _))| arg.value.turn());
        let mut done: Vec<_> =
            waiting.into_iter().map(|(written, (arg, slot))| (written, check(self, arg, slot))).collect();
        done.sort_by_key(|&(written, _)| written);
        done.into_iter().map(|(_, result)| result).collect()
    }
}
