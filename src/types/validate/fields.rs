//! What a type holds: the types of its fields and payloads, the fields that it inherits, and their aliases.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Check, method_loc};
use crate::db::Db;
use crate::hir::{ItemId, Loc, Owner, TypeDecl};
use crate::types::codes::{INHERITANCE, MEMBER_DECLARATION, TYPE_TOO_LARGE};
use crate::types::demand::Demand;
use crate::types::header::{decl, header, lineage, written_fields};
use crate::types::lower::{MAX_ANCESTORS, too_many_ancestors};
use crate::types::signature::assumed_bounds;
use crate::types::{Report, Ty, adt};

/// The types of the fields and payloads in a type's own text, with their places.
pub(super) fn written_members(db: &dyn Db, id: ItemId) -> impl Iterator<Item = (Loc, &Ty)> {
    let (decl, header) = (decl(db, id), header(db, id));
    let written =
        written_fields(db, id).into_iter().map(|(_, ty)| ty).chain(decl.variants.iter().flat_map(|it| &it.payload));
    let types = header.fields.iter().map(|field| &field.ty).chain(header.variants.iter().flat_map(|it| &it.payload));
    written.map(move |it| Loc { owner: Owner::Item(id), spot: it.spot }).zip(types)
}

impl Check<'_> {
    pub(super) fn member_types(&mut self, decl: &TypeDecl) {
        let (db, id) = (self.db, self.id);
        let header = header(db, id);
        let mut demands = Vec::new();
        for (loc, ty) in written_members(db, id) {
            if !header.params.is_empty() && leads_to_larger(db, ty, id) {
                let report = Report::error(
                    TYPE_TOO_LARGE,
                    format!("`{}` contains itself with ever larger type arguments", id.name),
                );
                return self.reports.push(report.at(loc).help(format!("let it contain only `{}`", header.self_ty)));
            }
            demands.extend(Demand::formed(loc, ty, false));
        }
        if let (Some(written), Some((parent, args))) = (&decl.extends, &header.parent) {
            demands.extend(Demand::formed(self.loc(written.spot), &Ty::Adt(*parent, args.clone()), true));
        }
        let adopted = header.adopts.iter().filter(|it| !it.args.is_empty());
        demands.extend(adopted.filter_map(|it| Demand::formed(self.name_loc(), &Ty::Trait(it.clone()), true)));
        self.settle(assumed_bounds(db, Some(id), None), &demands);
    }

    pub(super) fn inheritance(&mut self, own: &TypeDecl) {
        let (db, id) = (self.db, self.id);
        let Some(extends) = &own.extends else { return };
        let lineage = lineage(db, id);
        if lineage[1..].len() > MAX_ANCESTORS {
            return self.reports.push(too_many_ancestors(db, id, "classes"));
        }
        if lineage
            .last()
            .and_then(|&(last, _)| header(db, last).parent.as_ref())
            .is_some_and(|&(parent, _)| parent == id)
        {
            let chain: Vec<String> =
                lineage.iter().map(|it| it.0).chain([id]).map(|it| format!("`{}`", it.name)).collect();
            let report = Report::error(INHERITANCE, format!("the class `{}` extends itself", id.name))
                .label(self.loc(extends.spot), chain.join(" extends "));
            return self.reports.push(report.help("remove an `extends` from the cycle"));
        }
        for (field, lowered) in own.fields.iter().zip(&header(db, id).fields) {
            let inherited = lineage[1..].iter().rev().find_map(|&(class, _)| {
                Some((class, decl(db, class).fields.iter().find(|it| it.name.name == field.name.name)?.name.spot))
            });
            let Some((class, spot)) = inherited else { continue };
            let Some(ty) = adt(db, id).fields.iter().find(|it| it.name == lowered.name).map(|it| &it.ty) else {
                continue;
            };
            if field.has_default && ty.agrees(&lowered.ty) {
                continue;
            }
            let message = format!("`{}` already has the field `{}`, from `{}`", id.name, field.name.name, class.name);
            let report = Report::error(INHERITANCE, message)
                .at(self.loc(field.name.spot))
                .label(Loc { owner: Owner::Item(class), spot }, "first declared here");
            self.reports
                .push(report.help(format!("remove it, or change only its default: `{}: {ty} = ..`", lowered.name)));
        }
    }

    pub(super) fn aliases(&mut self, decl: &TypeDecl) {
        let mut seen = FxHashMap::default();
        for field in &decl.fields {
            let Some((alias, spot)) = &field.alias else { continue };
            let namesake = decl.fields.iter().find(|it| it.name.name == alias.as_str() && it.name != field.name);
            let first = *seen.entry(alias).or_insert(*spot);
            let taken = match (namesake, adt(self.db, self.id).method(alias)) {
                _ if alias.trim().is_empty() => {
                    let report = Report::error(MEMBER_DECLARATION, "an alias cannot be blank").at(self.loc(*spot));
                    self.reports.push(report.help("write the field's key in JSON, or remove the alias"));
                    continue;
                }
                (Some(other), _) => (self.loc(other.name.spot), "a field has this name"),
                (_, Some(method)) => (method_loc(self.db, method.function), "a method has this name"),
                _ if first != *spot => (self.loc(first), "first used here"),
                _ => continue,
            };
            let report = Report::error(MEMBER_DECLARATION, format!("the alias `{alias}` is taken")).at(self.loc(*spot));
            self.reports.push(report.label(taken.0, taken.1).help("choose another alias"));
        }
    }
}

/// Whether a value of `member` holds the type `id` with an argument that is built of one of that type's parameters.
fn leads_to_larger(db: &dyn Db, member: &Ty, id: ItemId) -> bool {
    let (mut waiting, mut seen) = (vec![member.clone()], FxHashSet::default());
    while let Some(ty) = waiting.pop() {
        // What grows here without leading back is another type's fault.
        if ty.is_too_large() {
            return false;
        }
        if !ty.has_param() || !seen.insert(ty.clone()) {
            continue;
        }
        let is_wrapped_param = |arg: &Ty| arg.has_param() && !matches!(arg, Ty::Param(_));
        match &ty {
            Ty::Adt(held, args) if *held == id && args.iter().any(is_wrapped_param) => return true,
            Ty::Adt(held, args) if *held != id => waiting.extend(adt(db, *held).contents(args)),
            _ => {}
        }
        waiting.extend(ty.parts().cloned());
    }
    false
}
