//! From a name to its declaration, and to its uses.

use rowan::{TextRange, TextSize};

use super::names::{Names, Target, at_name, visit_tokens};
use super::{is_source, manifest};
use crate::db::{Database, Db, File, Name};
use crate::diagnostics::Span;
use crate::driver::Subject;
use crate::hir;

pub fn definitions(db: &dyn Db, file: File, offset: TextSize) -> Vec<Span> {
    match target_at(db, file, offset) {
        Some((_, Target::Rust(path))) => {
            manifest::about(db, file, &path).iter().filter_map(|it| it.definition).collect()
        }
        target => target.and_then(|(_, target)| target.declaration(db)).into_iter().collect(),
    }
}

/// The name at an offset and what it stands for. In the manifest, that is the key of a crate.
pub fn target_at(db: &dyn Db, file: File, offset: TextSize) -> Option<(TextRange, Target)> {
    if !is_source(db, file) {
        return manifest::crate_at(db, file, offset).map(|(range, name)| (range, Target::Rust([name].into())));
    }
    let names = Names::new(db, file, TextRange::empty(offset));
    at_name(db, file, offset, |site| Some((site.token.range(), names.resolve(site)?))).or_else(|| {
        // The rest of a crate's import, such as its version, is about the crate too.
        let mut sites = hir::crate_uses(db, file).iter();
        let site = sites.find(|site| hir::span(db, site.loc).range.contains(offset))?;
        Some((hir::span(db, site.name_loc).range, Target::Rust([site.name].into())))
    })
}

pub fn references(db: &Database, file: File, offset: TextSize, with_declaration: bool) -> Vec<Span> {
    let Some((range, target)) = target_at(db, file, offset) else { return Vec::new() };
    let declaration = target.declaration(db);
    let mut files = Subject::Project.files(db);
    files.extend(hir::reachable(db, &[file], true).into_iter().filter(|&it| is_source(db, it)));
    files.sort_by_key(|it| it.path(db));
    files.dedup();

    // Only identifiers that are spelled right are resolved. An import under another name adds a spelling.
    let mut spellings: Vec<Name> = vec![file.text(db)[range].replace('-', "_").into()];
    spellings.extend(declaration.filter(|it| !it.range.is_empty()).map(|it| Name::from(&it.file.text(db)[it.range])));
    for &file in &files {
        let imported = hir::modules_in(db, file).flat_map(|module| hir::imported_names(db, module));
        let aliases = imported.filter(|(_, symbol)| Target::of_symbol((*symbol).clone()).as_ref() == Some(&target));
        spellings.extend(aliases.map(|(name, _)| name));
    }
    spellings.sort();
    spellings.dedup();

    let mut found = Vec::new();
    for file in files.into_iter().filter(|it| spellings.iter().any(|name| it.text(db).contains(name.as_str()))) {
        let root = hir::parse(db, file).root();
        let names = Names::new(db, file, root.range());
        visit_tokens(root, root.range(), &mut |site| {
            let span = Span { file, range: site.token.range() };
            let is_wanted = spellings.iter().any(|name| name == site.token.text())
                && (with_declaration || Some(span) != declaration);
            if is_wanted && names.resolve(site).as_ref() == Some(&target) {
                found.push(span);
            }
        });
    }
    found
}
