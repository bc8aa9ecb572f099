//! The last pass over a body: every type is put in, and what had to wait for the types is checked.

use super::adopters::static_trait;
use super::{Analysis, Infer, Summary};
use crate::hir::{BodyId, Literal, Spot};
use crate::types::codes::{CANNOT_INFER, NUMBER_RANGE, TRAIT_AS_TYPE, TYPE_MISMATCH};
use crate::types::tree::{Block, Callee, Expr, ExprKind, FStringPart, Pat, PatKind, TypedBody};
use crate::types::visit::Visitor;
use crate::types::{Ty, demand, lower, prelude, traits};

impl Infer<'_> {
    pub(super) fn finish(mut self, mut block: Block) -> (TypedBody, Summary, Option<Analysis>) {
        self.report_unknown_types();
        let analysis = self.finish_analysis();
        let (mut locals, mut ret) = (std::mem::take(&mut self.locals.all), self.flow.ret.clone());
        let mut pass = Finish { infer: &mut self, is_sound: true, hides_adopters: false, names_self: false };
        pass.block(&mut block);
        pass.on_ty(&mut ret);
        locals.iter_mut().for_each(|local| pass.on_ty(&mut local.ty));
        let Finish { is_sound, hides_adopters, names_self, .. } = pass;
        if names_self
            && let (BodyId::ParamDefault(..), Some(value)) = (self.instance.body, &block.value)
            && !matches!(value.kind, ExprKind::Literal(_))
        {
            let report = self.error(TRAIT_AS_TYPE, value.spot, "in a trait, a default value cannot depend on `Self`");
            self.report(report.help("make the parameter an `Option`, with the default `None`"));
        }
        if is_sound && (hides_adopters || static_trait(self.db, &ret).is_some()) {
            self.check_adopters(&mut block);
        }

        // A type that grew through later uses has been cut short, which must not pass in silence.
        let oversized = locals.iter().position(|local| local.ty.has_error() && local.ty.is_too_large());
        if let Some(index) = oversized.filter(|_| self.summary.reports.is_empty()) {
            self.report(lower::too_large(self.locals.facts[index].loc));
        }
        self.summary.moves = is_sound && locals.iter().any(|local| demand::is_moved(self.db, &local.ty));
        for demand in &mut self.summary.demands {
            demand.goal = demand.goal.map(|ty| self.table.finished(ty));
        }
        (TypedBody { locals, ret, block }, self.summary, analysis)
    }

    fn check_range(&mut self, spot: Spot, literal: &Literal, ty: &Ty) {
        match (literal, ty) {
            (&Literal::Int { magnitude, negative }, Ty::Int(int)) if !int.holds(magnitude, negative) => {
                let message = format!("{}{magnitude} does not fit in `{ty}`", if negative { "-" } else { "" });
                let report = self.error(NUMBER_RANGE, spot, message).note(format!(
                    "`{ty}` holds {} to {}",
                    int.min(),
                    int.max()
                ));
                self.report(report.help("use a wider type"));
            }
            (&Literal::Float(bits), Ty::F32) if (f64::from_bits(bits) as f32).is_infinite() => {
                self.report(self.error(NUMBER_RANGE, spot, "this number does not fit in `f32`").help("use `float`"));
            }
            _ => {}
        }
    }

    /// The library's functions on numbers have no bound that could say so.
    fn check_numeric_call(&mut self, spot: Spot, callee: &Callee) {
        let name = callee.def.function.name();
        let (Some(ty), true) = (callee.type_args.last(), prelude::is_std(self.db, callee.def.function.item)) else {
            return;
        };
        let fits = match (name.as_str(), &callee.self_ty) {
            _ if matches!(ty, Ty::Error | Ty::Opaque | Ty::Rust(..)) => true,
            ("sum", None) => ty.is_number(),
            ("resize", Some(from)) => from == ty || from.widens_to(ty),
            ("try_resize" | "wrapping_resize" | "saturating_resize", _) => matches!(ty, Ty::Int(_)),
            ("parse", _) => ty.is_scalar() || *ty == Ty::Str,
            _ => true,
        };
        if !fits {
            let help = match name.as_str() {
                "sum" => "it takes numbers",
                "resize" if ty.is_number() => {
                    "not every value fits: use `try_resize`, `wrapping_resize` or `saturating_resize`"
                }
                _ => "say which number type is meant, as in `n: u8 = ..`",
            };
            let report = match ty {
                Ty::Unit => self.error(CANNOT_INFER, spot, format!("cannot infer the type that `{name}` should give")),
                _ => self.error(TYPE_MISMATCH, spot, format!("`{name}` cannot give a `{ty}`")),
            };
            self.report(report.help(help));
        }
    }
}

struct Finish<'a, 'db> {
    infer: &'a mut Infer<'db>,
    /// Whether nothing in the body has failed, here or in what it names.
    is_sound: bool,
    /// Whether some value is of a trait that cannot dispatch.
    hides_adopters: bool,
    /// Whether some type is, or holds, a trait's `Self`.
    names_self: bool,
}

impl Visitor for Finish<'_, '_> {
    fn on_ty(&mut self, ty: &mut Ty) {
        if ty.any(&|part| matches!(part, Ty::Var(_) | Ty::Error)) {
            *ty = self.infer.table.finished(ty);
            self.is_sound &= !ty.has_error();
        }
        self.names_self |= matches!(self.infer.instance.body, BodyId::ParamDefault(..)) && traits::mentions_self(ty);
    }

    fn on_expr(&mut self, expr: &Expr) {
        self.hides_adopters |= static_trait(self.infer.db, &expr.ty).is_some();
        match &expr.kind {
            ExprKind::Invalid => self.is_sound = false,
            ExprKind::Literal(literal) => self.infer.check_range(expr.spot, literal, &expr.ty),
            ExprKind::Call { callee, .. } => self.infer.check_numeric_call(expr.spot, callee),
            ExprKind::FString(parts) => {
                for part in parts {
                    if let FStringPart::Hole { value, spec: Some(spec) } = part {
                        self.infer.check_spec(value, spec);
                    }
                }
            }
            _ => {}
        }
    }

    fn on_pattern(&mut self, pattern: &Pat) {
        if let PatKind::Literal(literal) = &pattern.kind {
            self.infer.check_range(pattern.spot, literal, &pattern.ty);
        }
    }
}
