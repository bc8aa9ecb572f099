//! The rules for `rust::` imports that hold for the whole project, whatever is being built.

use std::collections::BTreeMap;

use super::artifact::kind_of_code;
use super::codes::*;
use super::known::{KNOWN_GOOD, known_good};
use super::origins::label_spec;
use super::spec::{Origin, Scope, Spec};
use crate::db::{Db, Name};
use crate::diagnostics::{Diagnostic, Edit, Fix};
use crate::hir::{self, Annotation, CrateUse};
use crate::manifest::{self, Dependency, Kind, Request, Source, edit, manifest, requirement};

/// A mention of a crate, with the kind of code that holds it.
type Site<'db> = (&'db CrateUse, Kind);

/// Everything that keeps the scope's crates from being merged into one set of specs.
pub fn diagnostics(db: &dyn Db, scope: &Scope) -> Vec<Diagnostic> {
    let mut by_crate = BTreeMap::<Name, Vec<Site>>::new();
    for file in scope.files(db) {
        for site in hir::crate_uses(db, file) {
            by_crate.entry(site.name).or_default().push((site, kind_of_code(db, file, site.in_tests_block)));
        }
    }
    let mut found = Vec::new();
    for (name, sites) in &by_crate {
        let entries: Vec<&Dependency> = manifest(db).entries(name).collect();
        let mut annotated = Vec::new();
        for (site, annotation) in sites.iter().filter_map(|&(site, _)| Some((site, site.annotation.as_ref()?))) {
            match entries.first() {
                Some(entry) => found.push(inline_not_allowed(db, site, annotation, entry)),
                None => match check_annotation(db, annotation) {
                    errors if errors.is_empty() => annotated.push((site, annotation)),
                    errors => found.extend(errors),
                },
            }
        }
        if let Some(entry) = entries.first() {
            // A crate of one test is reported by what reaches it.
            if entries.iter().all(|it| it.table.kind == Kind::Dev && it.table.artifact.is_none()) {
                let production = sites.iter().filter(|(_, kind)| *kind == Kind::Normal);
                found.extend(production.map(|(site, _)| dev_only(db, site, Some(entry))));
            }
        } else if sites.iter().any(|(site, _)| site.annotation.is_some()) {
            found.extend(conflicting_inline(db, sites, &annotated));
        } else if known_good(name).is_none() && !manifest(db).incomplete {
            match scope.allow_unpinned {
                true => found.push(unpinned(db, sites[0].0)),
                false => found.extend(sites.iter().map(|(site, _)| unknown_crate(db, site, kind_of(sites)))),
            }
        }
    }
    found.extend(clashing_specs(db, scope));
    found
}

fn kind_of(sites: &[Site]) -> Kind {
    sites.iter().map(|&(_, kind)| kind).min().unwrap_or_default()
}

fn check_annotation(db: &dyn Db, annotation: &Annotation) -> Vec<Diagnostic> {
    let (version, loc) = &annotation.version;
    let features =
        annotation.features.iter().filter_map(|(name, loc)| requirement::check_feature(name, hir::span(db, *loc)));
    requirement::check(version, hir::span(db, *loc)).into_iter().chain(features).collect()
}

fn unknown_crate(db: &dyn Db, site: &CrateUse, kind: Kind) -> Diagnostic {
    let (name, place) = (site.name.as_str(), hir::span(db, site.name_loc));
    let error =
        Diagnostic::error(UNKNOWN_CRATE, format!("unknown Rust crate `{name}`")).label(place, "no version is given");
    let entries = &manifest(db).dependencies;
    if let Some(entry) = entries.iter().find(|it| it.package_id() == name) {
        let error = error.label(manifest::span(db, entry.spot), "the package is declared under another key");
        return error.help(format!("import it by its key: `rust::{}`", entry.name));
    }
    let names = entries.iter().map(|it| it.name.as_str()).chain(KNOWN_GOOD.iter().map(|&(name, ..)| name));
    let mut error = error.did_you_mean(place, name, names);
    let inline = format!("`import rust::{name} @ \"VERSION\"`");
    if let Some(edit) = edit::add(db, kind, name, &Request { version: Some("*".to_owned()), ..Request::default() }) {
        let (flag, table) = if kind == Kind::Dev { (" --dev", "dev-dependencies") } else { ("", "dependencies") };
        let fix = Fix { title: format!("Add `{name}` to incan.toml, at any version"), safe: false, edits: vec![edit] };
        error = error.help(format!("declare it in `[{table}]` of incan.toml with `incan add {name}{flag}`")).fix(fix);
        error = error.help(format!("or give a version here, as in {inline}"));
    } else {
        error = error.help(format!("give a version, as in {inline}"));
    }
    error.note(format!("`cargo info {name}` shows the latest version"))
}

fn unpinned(db: &dyn Db, site: &CrateUse) -> Diagnostic {
    let message = format!("Rust crate `{}` is unpinned, so this build is NOT REPRODUCIBLE", site.name);
    Diagnostic::warning(UNPINNED_CRATE, message)
        .label(hir::span(db, site.name_loc), "`--allow-unpinned` takes any version, as `*` does")
        .help(format!("give it a version before you share this code; `cargo info {}` shows the latest", site.name))
}

fn inline_not_allowed(db: &dyn Db, site: &CrateUse, annotation: &Annotation, entry: &Dependency) -> Diagnostic {
    let (name, inline) = (site.name, requirement::collapse(&annotation.version.0));
    let message =
        format!("inline Rust dependency annotation for `{name}` is not allowed because it is configured in incan.toml");
    let mut error = Diagnostic::error(INLINE_NOT_ALLOWED, message)
        .at(hir::span(db, site.loc))
        .label(manifest::span(db, entry.spot), "configured here");
    let configured = entry.request.version.as_deref();
    let valid = semver::VersionReq::parse(&inline).is_ok();
    if let Some(configured) = configured.filter(|it| valid && !requirement::overlap(it, &inline)) {
        error = error
            .note(format!("conflicting versions for `{name}`: no version meets both `{inline}` and `{configured}`"));
    }
    let missing = annotation.features.iter().map(|(it, _)| it).filter(|&it| !entry.request.features.contains(it));
    let missing: Vec<_> = missing.map(|it| format!("\"{it}\"")).collect();
    let safe = missing.is_empty() && configured.is_some_and(|it| requirement::implies(it, &inline));
    let help = match (safe, missing.as_slice()) {
        (true, _) => {
            "remove the annotation, which the entry already satisfies; `incan check --fix` does that".to_owned()
        }
        (false, []) => "remove the annotation, and change the entry if this is the version that you want".to_owned(),
        (false, _) => format!("remove the annotation, and add {} to the entry's `features`", missing.join(", ")),
    };
    error.help(help).fix(Fix { title: "Remove the annotation".to_owned(), safe, edits: vec![removal(db, annotation)] })
}

fn removal(db: &dyn Db, annotation: &Annotation) -> Edit {
    Edit { place: hir::span(db, annotation.loc), text: String::new() }
}

fn conflicting_inline(db: &dyn Db, sites: &[Site], annotated: &[(&CrateUse, &Annotation)]) -> Option<Diagnostic> {
    let versions: Vec<String> = annotated.iter().map(|(_, it)| requirement::collapse(&it.version.0)).collect();
    if versions.iter().all(|it| *it == versions[0]) {
        return None;
    }
    let name = annotated[0].0.name;
    let mut error =
        Diagnostic::error(CONFLICTING_INLINE, format!("conflicting inline dependency specifications for `{name}`"));
    for ((site, _), version) in annotated.iter().zip(&versions) {
        error = error.label(hir::span(db, site.loc), format!("asks for `{version}`"));
    }
    let error =
        error.help(format!("make the requirements identical, or declare `{name}` once in incan.toml and remove them"));
    // A requirement that implies all the others is the one to keep. Otherwise each is a choice.
    let strictest = versions.iter().find(|one| versions.iter().all(|other| requirement::implies(one, other)));
    let choices: std::collections::BTreeSet<&String> = strictest.map_or(versions.iter().collect(), |it| [it].into());
    let features = || annotated.iter().flat_map(|(_, it)| &it.features).map(|(name, _)| name);
    let fixes = choices.into_iter().filter_map(|version| {
        let entry = edit::add(db, kind_of(sites), &name, &Request::registry(version, features()))?;
        let edits = annotated.iter().map(|(_, it)| removal(db, it)).chain([entry]).collect();
        Some(Fix { title: format!("Declare `{name} = \"{version}\"` in incan.toml"), safe: false, edits })
    });
    Some(fixes.fold(error, Diagnostic::fix))
}

/// `entry` is absent for a crate that only test code asks for inline.
pub(super) fn dev_only(db: &dyn Db, site: &CrateUse, entry: Option<&Dependency>) -> Diagnostic {
    let name = site.name;
    let message = format!("Rust crate `{name}` is dev-only and cannot be imported from production code");
    let error = Diagnostic::error(DEV_ONLY_CRATE, message).at(hir::span(db, site.loc));
    let Some(entry) = entry else {
        return error
            .note("this file counts as test code, yet a script imports it")
            .help(format!("rename the file, or declare `{name}` in `[dependencies]` and give no version here"));
    };
    let mut path = edit::table_path(db, Kind::Normal);
    if entry.table.target.is_some() {
        path = [&entry.table.path[..2], &["dependencies".to_owned()]].concat();
    }
    let table = path.join(".");
    let moved = edit::Draft::new(db).and_then(|draft| draft.move_entry(entry, &path));
    let fix =
        moved.map(|it| Fix { title: format!("Move `{name}` to [{table}]"), safe: false, edits: vec![it.finish()] });
    let error = error
        .label(manifest::span(db, entry.spot), "declared for tests only")
        .help(format!("move `{name}` to `[{table}]`, or import it only under `tests/` or in `module tests:`"));
    fix.into_iter().fold(error, Diagnostic::fix)
}

/// Pairs of specs that Cargo could never build from one lock.
fn clashing_specs(db: &dyn Db, scope: &Scope) -> Vec<Diagnostic> {
    let mut by_package = BTreeMap::<String, Vec<&Spec>>::new();
    for spec in scope.specs(db).iter().filter(|it| it.request.source == Source::Registry) {
        by_package.entry(manifest::import_name(spec.package())).or_default().push(spec);
    }
    let clash = |one: &Spec, other: &Spec| {
        let package = one.package();
        let in_manifest = one.origin == Origin::Manifest && other.origin == Origin::Manifest;
        let error = if one.name != other.name && !in_manifest {
            let message =
                format!("dependency keys collide: both resolve to the same package `{package}` from the registry");
            let (renamed, plain) = if one.origin == Origin::Manifest { (one, other) } else { (other, one) };
            Diagnostic::error(manifest::codes::RENAME_COLLISION, message).help(match plain.origin {
                Origin::Language => format!("generated code needs it as `{}`, so make that its key", plain.name),
                _ => format!("import it by its key, as `rust::{}`", renamed.name),
            })
        } else {
            let (first, second) = (one.request.version.as_ref()?, other.request.version.as_ref()?);
            requirement::clash(first, second).then_some(())?;
            Diagnostic::error(CONFLICTING_VERSIONS, format!("conflicting versions for `{package}`"))
                .note(format!(
                    "the lock holds one version of a compatible series, and none meets `{first}` and `{second}`"
                ))
                .help("change one requirement so that both can hold")
        };
        Some([one, other].into_iter().fold(error, |error, spec| label_spec(db, scope, error, spec)))
    };
    let first_clash = |specs: &Vec<&Spec>| {
        specs.iter().enumerate().find_map(|(index, one)| specs[index + 1..].iter().find_map(|other| clash(one, other)))
    };
    by_package.values().filter_map(first_clash).collect()
}
