//! What the checker found in a part of a file, by position.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::names::Target;
use crate::db::{Db, File};
use crate::hir::{self, BodyId, Loc, Owner};
use crate::types::{self, Bound, Instance, Resolution, Ty};

#[derive(Default)]
pub struct Facts {
    types: FxHashMap<TextRange, Ty>,
    targets: FxHashMap<TextRange, Target>,
    /// What is known of the type parameters in the part.
    pub bounds: Vec<Bound>,
}

impl Facts {
    /// Asks about each body that overlaps `part`.
    pub fn new(db: &dyn Db, file: File, part: TextRange) -> Self {
        let mut facts = Self::default();
        for (owner, ranges) in hir::spots(db, file) {
            let Owner::Body(body) = owner else { continue };
            if ranges.iter().any(|range| range.intersect(part).is_some()) {
                facts.add(db, body, ranges);
            }
        }
        facts
    }

    fn add(&mut self, db: &dyn Db, body: BodyId, ranges: &[TextRange]) {
        let is_member = matches!(hir::item(db, body.item()).kind, hir::ItemKind::Type(_));
        let analysis = types::analysis(db, Instance { body, owner: is_member.then_some(body.item()) });
        let range = |spot: &hir::Spot| ranges.get(spot.0 as usize).copied();
        // Several spots can share a range. Going through them in order makes the last one count every time.
        let mut types: Vec<_> = analysis.types.iter().collect();
        types.sort_by_key(|&(spot, _)| spot);
        self.types.extend(types.into_iter().filter_map(|(spot, ty)| Some((range(spot)?, ty.clone()))));
        self.types.extend(analysis.variables.iter().map(|(_, loc, ty)| (hir::span(db, *loc).range, ty.clone())));
        self.targets
            .extend(analysis.resolutions.iter().filter_map(|(spot, &it)| Some((range(spot)?, target(db, it)?))));
        self.bounds.clone_from(&analysis.bounds);
    }

    pub fn ty(&self, range: TextRange) -> Option<&Ty> {
        self.types.get(&range)
    }

    pub fn target(&self, name: TextRange) -> Option<Target> {
        self.targets.get(&name).cloned()
    }
}

fn target(db: &dyn Db, resolution: Resolution) -> Option<Target> {
    Some(match resolution {
        Resolution::Local(loc) => Target::Local(hir::span(db, loc)),
        Resolution::Item(id) => Target::Item(id),
        Resolution::Module(file) => Target::Module(file),
        Resolution::Field(id, name) | Resolution::Variant(id, name) => Target::of_member(db, id, name)?,
        Resolution::Method(id) => Target::of_function(db, id),
        Resolution::Parameter(id, name) => {
            let param = hir::function(db, id).params.iter().find(|param| param.name.name == name)?;
            Target::Local(hir::span(db, Loc { owner: Owner::Item(id.item), spot: param.name.spot }))
        }
    })
}
