//! Generating a unit's Rust and having rustc compile it, in as many rounds as its calls into Rust need.

use std::collections::BTreeMap;

use camino::Utf8PathBuf;
use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticSpan};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::build::{Build, Outcome, entry};
use super::{Errors, Result, disk};
use crate::db::{Answers, Database};
use crate::deps::Unit;
use crate::emit::{self, Complaint, ComplaintSpan, Program, Solver, Verdict};

/// Gives the path of the binary as Cargo named it.
pub(super) fn compile(db: &mut Database, build: &mut Build) -> Result<Utf8PathBuf> {
    let cache = Cache::open(db, build)?;
    let mut solver = Solver::resume(cache.answers());
    loop {
        let program = with_answers(db, &build.unit, &solver.answers);
        require_well_typed(db, &program, &solver, build.unit.with_tests)?;
        build.write(db, &program.files)?;
        let messages = match build.cargo_build(db)? {
            Outcome::Built(binary) => return cache.save(solver.answers).map(|()| binary),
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
    let answers = Cache::open(db, build)?.answers();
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

/// The answers of earlier builds, so that rustc runs once unless a function that uses Rust code has changed.
struct Cache {
    path: Utf8PathBuf,
    /// For each function that needs answers, a digest of all that they depend on.
    questions: BTreeMap<String, String>,
    entries: BTreeMap<String, Entry>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    question: String,
    answers: Answers,
}

impl Cache {
    fn open(db: &mut Database, build: &Build) -> Result<Self> {
        let path = build.workspace.dir.join("answers").join(format!("{}.json", build.unit.package.name()));
        let mut questions = with_answers(db, &build.unit, &BTreeMap::new()).questions();
        if questions.is_empty() {
            return Ok(Self { path, questions, entries: BTreeMap::new() });
        }
        let rustc = &build.workspace.toolchain(db)?.rustc;
        let world = Sha256::digest(format!("{} {rustc:?} {}", env!("CARGO_PKG_VERSION"), build.payload.text));
        let world: String = world[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        questions.values_mut().for_each(|digest| *digest += &world);
        // A damaged file costs only the search.
        let entries =
            std::fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        Ok(Self { path, questions, entries })
    }

    fn answers(&self) -> BTreeMap<String, Answers> {
        let valid = self.entries.iter().filter(|(key, entry)| self.questions.get(*key) == Some(&entry.question));
        valid.map(|(key, entry)| (key.clone(), entry.answers.clone())).collect()
    }

    /// Keeps the entries of other functions too, as other scripts of the package use those.
    fn save(self, answers: BTreeMap<String, Answers>) -> Result<()> {
        let mut entries = self.entries.clone();
        for (key, answers) in answers {
            entries
                .extend(self.questions.get(&key).map(|question| (key, Entry { question: question.clone(), answers })));
        }
        if entries == self.entries {
            return Ok(());
        }
        disk::write_if_changed(&self.path, &serde_json::to_string(&entries).unwrap_or_default()).map(drop)
    }
}
