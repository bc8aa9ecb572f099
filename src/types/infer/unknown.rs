//! Types that are still unknown when a body ends. They become `None`, unless the program could tell.

use super::Infer;
use crate::types::capability::Capability;
use crate::types::codes::CANNOT_INFER;
use crate::types::demand::Goal;
use crate::types::tree::{BoundKind, LocalId};
use crate::types::{Report, Ty, signature};

impl Infer<'_> {
    pub(super) fn report_unknown_types(&mut self) {
        let variables = (0..self.locals.all.len() as u32).filter_map(|id| self.unknown_variable(LocalId(id)));
        let calls = self.summary.demands.iter().filter_map(|it| Some(self.unknown_argument(&it.goal)?.at(it.loc)));
        for report in variables.chain(calls).collect::<Vec<_>>() {
            self.report(report);
        }
    }

    fn is_unknown(&self, ty: &Ty) -> bool {
        self.table.variable(ty).is_some_and(|it| !it.is_none && !it.after_error && !it.reaches_rust)
    }

    /// A collection that is printed and never gets an element, or a closure that is never called.
    fn unknown_variable(&self, id: LocalId) -> Option<Report> {
        let (local, facts) = self.locals.get(id);
        let (name, ty) = (local.name?, self.table.shallow(&local.ty));
        let example = match ty {
            Ty::Fn(params, _) if params.iter().any(|it| self.is_unknown(it)) => format!("{name} = (x: int) => .."),
            _ if !self.printed.contains(&id) || !ty.parts().any(|it| self.is_unknown(it)) => return None,
            Ty::List(_) => format!("{name}: list[int] = .."),
            Ty::Set(_) => format!("{name}: set[int] = .."),
            Ty::Dict(..) => format!("{name}: dict[str, int] = .."),
            _ => return None,
        };
        let report = Report::error(CANNOT_INFER, format!("cannot infer the type of `{name}`"));
        let report = report.label(facts.loc, format!("no use tells more than `{}`", self.show(ty)));
        Some(report.help(format!("write the type, as in `{example}`")))
    }

    /// A type argument of which the callee makes a value.
    fn unknown_argument(&self, goal: &Goal) -> Option<Report> {
        let Goal::Call(def, args) = goal else { return None };
        let signature = signature(self.db, *def);
        let made = signature.bounds.iter().filter(|bound| match &bound.kind {
            BoundKind::Trait(it) if let Some(capability) = Capability::of_trait(self.db, it.id) => {
                matches!(capability, Capability::Default | Capability::Deserialize)
            }
            _ => false,
        });
        let is_unknown = |&param: &_| self.is_unknown(&Ty::Param(param).substitute(&signature.all_params, args));
        let (param, name) = (made.map(|bound| bound.param).find(is_unknown)?, def.function.name());
        let report = Report::error(CANNOT_INFER, format!("cannot infer the type argument `{param}` of `{name}`"));
        Some(report.help(format!("write it, as in `{name}[int](..)`, or annotate the result")))
    }
}
