//! `incan check --fix`: applying the fixes that have one right answer.

use std::collections::BTreeMap;

use camino::Utf8Path;
use rowan::TextSize;

use super::save::save;
use super::{Options, Project, Result, Subject, diagnostics};
use crate::db::{Db, File, Source};
use crate::diagnostics::{Diagnostic, Edit, apply_edits};
use crate::hir;

/// One fix can uncover another, as a corrected requirement does for an annotation that it satisfies.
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
        let path = file.path(db);
        save(db, file, path.parent().unwrap_or(path))?;
    }
    Ok(changed)
}

/// The edits of the safe fixes, by file. A fix that touches an earlier one waits for the next round.
fn safe_edits(db: &dyn Db, found: &[Diagnostic]) -> Vec<Edit> {
    let can_edit = |edit: &Edit| edit.place.file.problem(db).is_none() && !hir::is_std(db, edit.place.file);
    let mut chosen = BTreeMap::<(&Utf8Path, TextSize), Edit>::new();
    for fix in found.iter().flat_map(|diagnostic| &diagnostic.fixes).filter(|fix| fix.safe) {
        let is_clear = |Edit { place, .. }: &Edit| {
            let nearest = chosen.range(..=(place.file.path(db), place.range.end())).next_back();
            nearest.is_none_or(|(_, other)| {
                other.place.file != place.file || other.place.range.end() < place.range.start()
            })
        };
        if fix.edits.iter().all(|edit| can_edit(edit) && is_clear(edit)) {
            chosen.extend(fix.edits.iter().map(|it| ((it.place.file.path(db), it.place.range.start()), it.clone())));
        }
    }
    chosen.into_values().collect()
}
