//! `incan check --fix`: applying the fixes that have one right answer.

use camino::Utf8Path;

use super::{Options, Project, Result, Subject, apply_edits, diagnostics, save};
use crate::db::{Db, File, Source};
use crate::diagnostics::{Diagnostic, Edit};
use crate::hir;

/// One fix can call for another, as a `mut` parameter does for the variable that is passed to it.
const MAX_ROUNDS: usize = 20;

/// Applies the safe fixes and saves the files. Returns each changed file with its number of fixes.
pub fn fix(project: &mut Project, subject: &Subject, options: &Options) -> Result<Vec<(File, usize)>> {
    let mut changed: Vec<(File, usize)> = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let edits = safe_edits(&project.db, &diagnostics(&project.db, subject, options));
        if edits.is_empty() {
            break;
        }
        for edits in edits.chunk_by(|a, b| a.place.file == b.place.file) {
            let file = edits[0].place.file;
            let text = apply_edits(file.text(&project.db), edits);
            project.db.set_source(file, Source::text(text));
            match changed.iter_mut().find(|(it, _)| *it == file) {
                Some((_, count)) => *count += edits.len(),
                None => changed.push((file, edits.len())),
            }
        }
    }
    let db = &project.db;
    for &(file, _) in &changed {
        let path: &Utf8Path = file.path(db);
        save(&[(path, file.text(db))], path.parent().unwrap_or(path))?;
    }
    Ok(changed)
}

/// The edits of the safe fixes, by file. A fix that touches an earlier one waits for the next round.
fn safe_edits(db: &dyn Db, found: &[Diagnostic]) -> Vec<Edit> {
    let can_edit = |edit: &Edit| edit.place.file.problem(db).is_none() && !hir::is_std(db, edit.place.file);
    let touches = |a: &Edit, b: &Edit| a.place.file == b.place.file && a.place.range.intersect(b.place.range).is_some();
    let mut chosen: Vec<Edit> = Vec::new();
    for fix in found.iter().flat_map(|diagnostic| &diagnostic.fixes).filter(|fix| fix.safe) {
        if fix.edits.iter().all(|edit| can_edit(edit) && !chosen.iter().any(|other| touches(edit, other))) {
            chosen.extend(fix.edits.iter().cloned());
        }
    }
    chosen.sort_by_key(|edit| edit.place.file.path(db));
    chosen
}
