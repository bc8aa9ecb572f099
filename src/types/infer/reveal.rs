//! Rust values as the Incan values that they are.
//!
//! Where Incan's meaning of an operation may apply, a foreign value is wrapped in a conversion. The first time, nothing
//! is known of it and it stays foreign; the emitter then has rustc name its type. With that answer in the database the
//! body is checked again, and `len`, `/` or `.upper()` mean on the value what they mean on any other.

use super::iterate::is_iter_call;
use super::{Infer, build};
use crate::db::{self, Name, RustType};
use crate::types::learnt::{self, Reader};
use crate::types::tree::{Conversion, Expr, ExprKind, RustExpr};
use crate::types::{Ty, answers_key, members, signature};

/// What is about to be done with a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Something that Rust does as Incan would, such as awaiting or calling it.
    Untouched,
    /// Arithmetic, iteration, a builtin, a pattern.
    Used,
    Shown,
    Compared,
    /// It is indexed or changed in place, so it must not be converted by a copy.
    Indexed,
    /// It goes into a variable that is not `mut`, or into a collection.
    Kept,
    /// It is the first value of a `mut` variable.
    Variable,
}

impl Infer<'_> {
    pub(super) fn reveal(&mut self, value: Expr, purpose: Purpose) -> Expr {
        let ty = match self.table.shallow(&value.ty) {
            _ if purpose == Purpose::Untouched => return value,
            Ty::Opaque if !is_iter_call(&value) => Ty::Opaque,
            // Many crates have an alias of this name.
            ty @ Ty::Rust(path, _)
                if purpose == Purpose::Used && path.last().is_some_and(|it| it.ends_with("Result")) =>
            {
                ty.clone()
            }
            _ => return value,
        };
        let value = unconverted(value);
        let answers = *self.answers.get_or_insert_with(|| db::answers(self.db, answers_key(self.db, self.instance)));
        let revealed = answers.types.get(&value.spot.0).map(|found| self.incan_type(found, purpose));
        build::convert(Conversion::FromRust, value, revealed.filter(|it| *it != Ty::Opaque).unwrap_or(ty))
    }

    fn incan_type(&self, found: &RustType, purpose: Purpose) -> Ty {
        let (reader, (references, base)) = (Reader { db: self.db, scope: &self.scope }, found.without_references());
        let is_kept = matches!(purpose, Purpose::Kept | Purpose::Variable);
        match (learnt::wide_integer(base), purpose) {
            // What is stored through the reference must reach its owner.
            _ if is_kept && found.name == "&mut" => Ty::Opaque,
            (Some(int), Purpose::Shown | Purpose::Compared) => Ty::Int(int),
            (Some(_), Purpose::Used | Purpose::Variable) => Ty::INT,
            (Some(_), _) => Ty::Opaque,
            (None, Purpose::Indexed) if reader.converted(base) != Ty::Str => reader.exact(base),
            // Rust values in a borrowed collection may be costly to copy, or impossible.
            (None, _) => Some(reader.converted(base))
                .filter(|ty| !(purpose == Purpose::Kept && references > 0 && ty.any(&Ty::is_foreign)))
                .unwrap_or(Ty::Opaque),
        }
    }

    /// The receiver of a method. In the middle of a chain it stays as it is, unless a builtin type has such a method.
    pub(super) fn reveal_receiver(&mut self, receiver: Expr, name: Name) -> Expr {
        if !receiver.ty.is_foreign() {
            return receiver;
        }
        let any = || std::sync::Arc::new(Ty::Opaque);
        let builtins =
            [Ty::Str, Ty::INT, Ty::Float, Ty::Bytes, Ty::List(any()), Ty::Set(any()), Ty::Dict(any(), any())];
        let builtins = builtins.into_iter().chain([Ty::Option(any()), Ty::Result(any(), any())]);
        let methods: Vec<_> = builtins.filter_map(|ty| members::find_method(self.db, &ty, name)).collect();
        let is_call = matches!(&receiver.kind, ExprKind::Rust(it) if matches!(**it, RustExpr::Call { .. } | RustExpr::Method { .. }));
        if methods.is_empty() && is_call {
            return receiver;
        }
        let changes = methods.iter().any(|it| signature(self.db, it.def).params.first().is_some_and(|it| it.mutable));
        // A method that only Rust has needs the value as Rust gave it.
        let revealed = self.reveal(receiver, if changes { Purpose::Indexed } else { Purpose::Used });
        if methods.is_empty() && !matches!(revealed.ty, Ty::Adt(..) | Ty::Opaque) {
            return Expr { ty: Ty::Opaque, ..revealed };
        }
        revealed
    }

    /// A foreign value, or one with foreign parts, where a `ty` is needed.
    pub(super) fn convert_foreign(&mut self, value: Expr, ty: &Ty) -> Expr {
        self.table.reach_rust(ty);
        build::convert(Conversion::FromRust, unconverted(value), ty.clone())
    }

    /// Whether `from` leaves to rustc some part that `to` spells out, so that the two may differ there.
    pub(super) fn holds_foreign_for(&self, from: &Ty, to: &Ty) -> bool {
        match (self.table.shallow(from), self.table.shallow(to)) {
            (Ty::Opaque, to) => !matches!(to, Ty::Opaque | Ty::Var(_) | Ty::Error),
            (Ty::Fn(..) | Ty::Adt(..) | Ty::Future(_) | Ty::Rust(..) | Ty::Trait(_), _) => false,
            (from, to) => {
                from.same_shape(to) && from.parts().zip(to.parts()).any(|(a, b)| self.holds_foreign_for(a, b))
            }
        }
    }
}

/// The value as Rust gave it, so that it is converted once, to the type that is settled on last.
fn unconverted(value: Expr) -> Expr {
    match value.kind {
        ExprKind::Convert { how: Conversion::FromRust, operand } => *operand,
        _ => value,
    }
}
