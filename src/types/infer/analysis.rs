//! What an editor asks of a body: the type and the meaning at each spot.

use rustc_hash::FxHashMap;

use super::Infer;
use crate::db::{File, Name};
use crate::hir::{FnId, ItemId, Loc, Spot};
use crate::types::{Bound, Ty};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Analysis {
    /// Of each expression, pattern and written type, and of each name that is bound, is a field or stands for a type.
    pub types: FxHashMap<Spot, Ty>,
    /// Of each name, by the spot of its `Ident`. A name that binds a variable resolves to itself.
    pub resolutions: FxHashMap<Spot, Resolution>,
    /// Every variable and parameter, with the place that binds it.
    pub variables: Vec<(Name, Loc, Ty)>,
    /// What is known of the type parameters, for [`methods`](crate::types::methods) and [`fields`](crate::types::fields).
    pub bounds: Vec<Bound>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// A variable or parameter, by the name that binds it.
    Local(Loc),
    Item(ItemId),
    Module(File),
    /// By the item that declares it, and its name there.
    Field(ItemId, Name),
    Variant(ItemId, Name),
    Method(FnId),
    /// The name of a named argument.
    Parameter(FnId, Name),
}

impl Infer<'_> {
    pub(super) fn note_type(&mut self, spot: Spot, ty: &Ty) {
        if let Some(analysis) = &mut self.analysis {
            analysis.types.insert(spot, ty.clone());
        }
    }

    pub(super) fn note(&mut self, spot: Spot, resolution: Resolution) {
        if let Some(analysis) = &mut self.analysis {
            analysis.resolutions.insert(spot, resolution);
        }
    }

    pub(super) fn note_field(&mut self, spot: Spot, id: ItemId, name: Name) {
        if self.analysis.is_some() {
            self.note(spot, Resolution::Field(crate::types::members::field_declarer(self.db, id, name), name));
        }
    }

    pub(super) fn finish_analysis(&mut self) -> Option<Analysis> {
        let mut analysis = self.analysis.take()?;
        analysis.types.values_mut().for_each(|ty| *ty = self.table.finished(ty));
        let named = self
            .locals
            .all
            .iter()
            .zip(&self.locals.facts)
            .filter_map(|(local, facts)| Some((local.name?, facts.loc, local)));
        analysis.variables = named.map(|(name, loc, local)| (name, loc, self.table.finished(&local.ty))).collect();
        analysis.bounds.clone_from(&self.bounds);
        Some(analysis)
    }
}
