//! Generating a unit's Rust and having rustc compile it, in as many rounds as its calls into Rust need.

use std::collections::BTreeMap;

use camino::Utf8PathBuf;
use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticSpan};

use super::answers::SavedAnswers;
use super::build::{Build, Outcome, entry};
use super::{Errors, Result};
use crate::db::{Answers, Database};
use crate::deps::Unit;
use crate::emit::{self, Complaint, ComplaintSpan, Program, Solver, Verdict};

/// Gives the path of the binary as Cargo named it.
pub(super) fn compile(db: &mut Database, build: &mut Build) -> Result<Utf8PathBuf> {
    let saved = SavedAnswers::open(db, build)?;
    let mut solver = Solver::resume(saved.valid());
    loop {
        let program = with_answers(db, &build.unit, &solver.answers);
        require_well_typed(db, &program, &solver, build.unit.with_tests)?;
        build.write(db, &program.files)?;
        let messages = match build.cargo_build(db)? {
            Outcome::Built(binary) => return saved.save(solver.answers).map(|()| binary),
            Outcome::Refused(messages) => messages,
        };
        let complaints: Vec<Complaint> =
            messages.iter().filter(|it| !it.spans.is_empty()).map(|it| complaint(build, it)).collect();
        if let Verdict::Refused(errors) = solver.learn(db, &program, &complaints) {
            return Err(Errors(errors));
        }
    }
}

/// A value whose type rustc has named is checked like any other, and may turn out to be misused.
fn require_well_typed(db: &Database, program: &Program, solver: &Solver, with_tests: bool) -> Result<()> {
    let files = program.sources.iter().filter(|_| !solver.answers.is_empty());
    let errors: Vec<_> =
        files.flat_map(|&file| emit::check_code(db, file, with_tests)).filter(|it| it.is_error()).collect();
    if errors.is_empty() { Ok(()) } else { Err(Errors(errors)) }
}

/// The unit's Rust without asking rustc: as the last build settled it, and by first guesses where that was otherwise.
pub(super) fn generate(db: &mut Database, build: &Build) -> Result<Program> {
    let answers = SavedAnswers::open(db, build)?.valid();
    Ok(completed(db, &build.unit, answers))
}

/// The unit's Rust by first guesses alone, which needs no lock and no workspace.
pub fn first_guesses(db: &mut Database, unit: &Unit) -> Program {
    completed(db, unit, BTreeMap::new())
}

fn completed(db: &mut Database, unit: &Unit, answers: BTreeMap<String, Answers>) -> Program {
    let mut solver = Solver::resume(answers);
    solver.skip_probes(&with_answers(db, unit, &solver.answers));
    with_answers(db, unit, &solver.answers)
}

fn with_answers(db: &mut Database, unit: &Unit, answers: &BTreeMap<String, Answers>) -> Program {
    db.set_answers(answers);
    emit::program(db, &entry(unit))
}

fn complaint(build: &Build, message: &RustcMessage) -> Complaint {
    let locate = |span: &DiagnosticSpan, is_primary: bool| {
        let expansions = std::iter::successors(Some(span), |it| it.expansion.as_ref().map(|expansion| &expansion.span));
        let spans = expansions.filter_map(|it| Some((build.generated_file(&it.file_name)?, it)));
        let found = spans.map(|(file, it)| ComplaintSpan {
            file: file.as_str().replace('\\', "/"),
            range: it.byte_start as usize..it.byte_end as usize,
            label: span.label.clone(),
            is_primary,
        });
        found.collect::<Vec<_>>()
    };
    let of_notes = || message.children.iter().flat_map(|child| &child.spans);
    let own = message.spans.iter().flat_map(|span| locate(span, span.is_primary));
    // With several wrong arguments, a note for each says what its label would.
    let noted = message.children.iter().flat_map(|note| {
        let spans = note.spans.iter().filter(|span| span.suggested_replacement.is_none());
        let labelled = |span: ComplaintSpan| ComplaintSpan { label: span.label.or(Some(note.message.clone())), ..span };
        spans.flat_map(|span| locate(span, false)).map(labelled)
    });
    Complaint {
        code: message.code.as_ref().map(|it| it.code.clone()),
        message: message.message.clone(),
        spans: own.chain(noted).collect(),
        notes: message.children.iter().map(|child| child.message.clone()).collect(),
        suggestions: of_notes().filter_map(|span| span.suggested_replacement.clone()).collect(),
    }
}
