//! What rustc answered in earlier builds, kept so that it runs once unless a function that uses Rust code has changed.

use std::collections::BTreeMap;

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};

use super::build::{Build, entry};
use super::{Result, disk};
use crate::db::{Answers, Database};
use crate::deps::sha256;
use crate::emit;
use crate::manifest::COMPILER_VERSION;

pub(super) struct SavedAnswers {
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

impl SavedAnswers {
    pub fn open(db: &mut Database, build: &Build) -> Result<Self> {
        let path = build.workspace.dir.join("answers").join(format!("{}.json", build.unit.package.name()));
        db.set_answers(&BTreeMap::new());
        let mut questions = emit::program(db, &entry(&build.unit)).questions();
        if questions.is_empty() {
            return Ok(Self { path, questions, entries: BTreeMap::new() });
        }
        let rustc = &build.workspace.toolchain(db)?.rustc;
        let world = sha256(format!("{COMPILER_VERSION} {rustc:?} {}", build.payload.text));
        questions.values_mut().for_each(|digest| *digest += &world[..16]);
        // A damaged file costs only the search.
        let entries =
            std::fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        Ok(Self { path, questions, entries })
    }

    /// The answers whose questions are still the same.
    pub fn valid(&self) -> BTreeMap<String, Answers> {
        let valid = self.entries.iter().filter(|(key, entry)| self.questions.get(*key) == Some(&entry.question));
        valid.map(|(key, entry)| (key.clone(), entry.answers.clone())).collect()
    }

    /// Keeps the entries of other functions too, as other scripts of the package use those.
    pub fn save(self, answers: BTreeMap<String, Answers>) -> Result<()> {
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
