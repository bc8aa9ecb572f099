//! The places behind a spec, for the labels of errors and for `incan why`.

use super::known::{crates_for, describe};
use super::spec::{Origin, Scope, Spec};
use crate::db::Db;
use crate::diagnostics::{Diagnostic, Span};
use crate::hir;
use crate::manifest::{self, Switch, manifest};

/// Adds a label at each place that asks for the spec as it is.
pub(super) fn label_spec(db: &dyn Db, scope: &Scope, error: Diagnostic, spec: &Spec) -> Diagnostic {
    let places = origins(db, scope, spec);
    places.into_iter().filter(|it| it.decides).fold(error, |mut error, Place { span, role, .. }| {
        if error.labels.iter().all(|it| it.place != span) {
            error = error.label(
                span,
                if matches!(spec.origin, Origin::Manifest | Origin::Inline) { String::new() } else { role },
            );
        }
        error
    })
}

/// A place behind a spec.
pub struct Place {
    pub span: Span,
    pub role: String,
    /// Whether the spec's requirement comes from here.
    pub decides: bool,
}

/// The entries, imports and pieces of syntax behind a spec.
pub fn origins(db: &dyn Db, scope: &Scope, spec: &Spec) -> Vec<Place> {
    let mut places = Vec::new();
    for entry in manifest(db)
        .entries(&spec.name)
        .filter(|it| (&it.table.target, &it.table.artifact) == (&spec.target, &spec.artifact))
    {
        let role = format!("declared in [{}]", entry.table.path.join("."));
        places.push(Place { span: manifest::span(db, entry.spot), role, decides: true });
    }
    for (feature, entry) in manifest(db).features.iter().flat_map(|it| it.entries.iter().map(move |entry| (it, entry)))
    {
        let role = match manifest(db).switch(&entry.value) {
            Some(Switch::Optional(key)) if key == spec.key => format!("turned on by feature `{}`", feature.name),
            Some(Switch::Of { key, feature: own, .. }) if key == spec.key => {
                format!("feature `{}` turns on its `{own}`", feature.name)
            }
            _ => continue,
        };
        places.push(Place { span: manifest::span(db, entry.spot), role, decides: false });
    }
    for site in scope.files(db).flat_map(|file| hir::crate_uses(db, file)).filter(|it| it.name == spec.name) {
        let (role, decides) = match (&site.annotation, spec.origin) {
            (Some(_), _) => ("imported with a version", true),
            (None, Origin::KnownGood) => ("imported at its known-good version", places.is_empty()),
            (None, Origin::Unpinned) => ("imported at any version", places.is_empty()),
            (None, _) => ("imported", false),
        };
        places.push(Place { span: hir::span(db, site.loc), role: role.to_owned(), decides });
    }
    for module in scope.files(db).flat_map(|file| hir::modules_in(db, file)) {
        for &need in hir::needs(db, module).iter().filter(|&&it| crates_for(it).contains(&spec.name.as_str())) {
            let (role, decides) = (format!("needed for {}", describe(need)), places.iter().all(|it| !it.decides));
            places.extend(hir::need_span(db, module, need).map(|span| Place { span, role, decides }));
        }
    }
    places
}
