//! The search for answers that rustc accepts, one round of errors at a time.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};

use super::blame::{self, Kind, Located};
use super::{Mode, Role, Site, explain};
use crate::db::{Answers, Db, Name, RustType};
use crate::diagnostics::Diagnostic;
use crate::emit::program::Program;
use crate::types;

/// How the message of a probe's error starts. `rt::foreign::Probe` words it.
const PROBE: &str = "incan probe: ";

/// Enough for a long chain of results that each need the one before, and for every mode of a site.
const MAX_ROUNDS: u32 = 40;

/// An error of rustc's.
#[derive(Clone, Debug, Default)]
pub struct Complaint {
    pub code: Option<String>,
    pub message: String,
    /// Those in generated files. For code that a macro wrote, the macro's call.
    pub spans: Vec<ComplaintSpan>,
    pub notes: Vec<String>,
    /// The text that rustc proposes to put somewhere.
    pub suggestions: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct ComplaintSpan {
    /// As in [`RustFile::path`](crate::emit::RustFile::path).
    pub file: String,
    pub range: Range<usize>,
    pub label: Option<String>,
    pub is_primary: bool,
}

pub enum Verdict {
    /// The answers have changed, so the program is worth compiling again.
    Retry,
    Refused(Vec<Diagnostic>),
}

/// The state of one build's search.
#[derive(Default)]
pub struct Solver {
    pub answers: BTreeMap<String, Answers>,
    pub rounds: u32,
    /// The functions whose answers are from an earlier search.
    inherited: FxHashSet<Name>,
    history: FxHashMap<(Name, String), History>,
    /// The functions whose references have been given up once, for want of a better idea.
    shaken: FxHashSet<Name>,
    /// The round in which a site of each function last changed, and the question of that site.
    last_moved: FxHashMap<Name, Vec<(u32, String)>>,
}

/// What has happened at one site.
struct History {
    tried: Vec<Mode>,
    /// Later errors describe the guesses, and not the user's code.
    first: Complaint,
    since: u32,
    restarts: u32,
}

impl Solver {
    /// A search that starts from the answers of an earlier one.
    pub fn resume(answers: BTreeMap<String, Answers>) -> Self {
        Self { inherited: answers.keys().map(|key| Name::from(key)).collect(), answers, ..Self::default() }
    }

    /// Answers the probes of a program that rustc will not be asked about, so that it is at least plausible Rust.
    pub fn skip_probes(&mut self, program: &Program) {
        let sites = program.files.iter().flat_map(|file| &file.marks).filter_map(|(_, mark)| mark.site.as_ref());
        for site in sites.filter(|site| site.role == Role::Probe) {
            self.of(site.owner).types.insert(site.spot.0, RustType::unknown());
        }
    }

    /// Learns from the errors of one build of `program`.
    pub fn learn(&mut self, db: &dyn Db, program: &Program, complaints: &[Complaint]) -> Verdict {
        self.rounds += 1;
        let before = self.answers.clone();
        let mut by_function: Vec<(Option<Located<'_>>, Vec<&Complaint>)> = Vec::new();
        for complaint in complaints {
            let function = function_of(program, complaint);
            match by_function.iter_mut().find(|(it, _)| it.map(|it| it.mark) == function.map(|it| it.mark)) {
                Some((_, group)) => group.push(complaint),
                None => by_function.push((function, vec![complaint])),
            }
        }
        for (function, complaints) in &by_function {
            match function.and_then(Located::site).filter(|site| self.inherited.remove(&site.owner)) {
                // Going on from old answers could end somewhere else than a search from the start does.
                Some(site) => _ = self.answers.remove(site.owner.as_str()),
                None => self.function(db, program, *function, complaints),
            }
        }
        if self.answers == before {
            by_function.iter().filter_map(|(function, _)| *function).for_each(|it| self.last_resort(program, it));
        }
        if self.answers != before && self.rounds < MAX_ROUNDS {
            return Verdict::Retry;
        }
        let errors = complaints.iter().filter(|it| !it.message.starts_with(PROBE) || self.rounds >= MAX_ROUNDS);
        Verdict::Refused(
            errors
                .map(|complaint| explain::explain(db, program, complaint, self.first_complaint(program, complaint)))
                .collect(),
        )
    }

    fn function(&mut self, db: &dyn Db, program: &Program, function: Option<Located<'_>>, complaints: &[&Complaint]) {
        let (probes, mut errors): (Vec<&Complaint>, Vec<&Complaint>) =
            complaints.iter().partition(|it| it.message.starts_with(PROBE));
        for probe in &probes {
            self.answer_probe(db, program, probe);
        }
        // Any other error may be why a type is not known.
        if !probes.is_empty() || errors.iter().any(|it| Kind::of(it) != Kind::Ambiguous) {
            errors.retain(|it| Kind::of(it) != Kind::Ambiguous);
        }
        let mut moves: Vec<(Located<'_>, Mode, &Complaint)> = Vec::new();
        for complaint in errors {
            if function.and_then(Located::site).is_some_and(|site| self.import(site.owner, complaint)) {
                continue;
            }
            // What the probes have just taught may change the code that such an error is about.
            let is_premature =
                |site: &Site| !probes.is_empty() && (site.provisional || Kind::of(complaint) == Kind::NoMethod);
            for group in blame::suspects(program, complaint) {
                let group: Vec<(Located<'_>, &Site)> =
                    group.into_iter().filter_map(|it| Some((it, it.site()?))).collect();
                if group.iter().any(|(_, site)| is_premature(site)) {
                    break;
                }
                let next: Vec<_> = group
                    .iter()
                    .filter_map(|&(at, site)| Some((at, self.next_mode(site, complaint)?, complaint)))
                    .collect();
                if !next.is_empty() {
                    moves.extend(next);
                    break;
                }
            }
        }
        for &(at, mode, complaint) in &moves {
            // An error around an operand that is itself changing may go away with that change.
            let is_held = moves.iter().any(|&(inner, ..)| inner.range != at.range && at.contains(inner));
            if let Some(site) =
                at.site().filter(|site| !is_held || !site.role.is_operand() && site.role != Role::Conversion)
            {
                self.advance(site, mode, complaint);
            }
        }
    }

    fn answer_probe(&mut self, db: &dyn Db, program: &Program, probe: &Complaint) {
        fn resolve(db: &dyn Db, program: &Program, ty: &mut RustType) {
            // rustc leaves out the path of a type whose name is the only one of its kind.
            let is_named = |path: &str| path.strip_suffix(ty.name.as_str()).is_some_and(|rest| rest.ends_with("::"));
            if let Some((_, id)) = program.types.iter().find(|(path, _)| is_named(path)) {
                ty.name = types::item_key(db, *id).to_string();
            }
            ty.args.iter_mut().for_each(|arg| resolve(db, program, arg));
        }
        let marks = probe.spans.iter().filter(|it| it.is_primary).flat_map(|span| blame::around(program, span));
        if let Some(site) = marks.filter_map(Located::site).find(|site| site.role == Role::Probe) {
            let mut ty = RustType::parse(&probe.message[PROBE.len()..]);
            resolve(db, program, &mut ty);
            self.of(site.owner).types.insert(site.spot.0, ty);
        }
    }

    /// Takes rustc's advice to import a trait. Its other advice is not to be trusted: for a module that a feature has
    /// switched off, it offers the standard library's of the same name.
    fn import(&mut self, owner: Name, complaint: &Complaint) -> bool {
        let paths = complaint.suggestions.iter().filter_map(|it| it.trim().strip_prefix("use ")?.strip_suffix(';'));
        let Some(path) = paths
            .map(|path| format!("::{path}"))
            .find(|path| !path.starts_with("::crate::") && !path.starts_with("::incan_rt::"))
        else {
            return false;
        };
        Kind::of(complaint) == Kind::NoMethod && {
            self.of(owner).imports.insert(path);
            true
        }
    }

    fn next_mode(&mut self, site: &Site, complaint: &Complaint) -> Option<Mode> {
        let remedies = blame::remedies(site, complaint);
        let Some(history) = self.history.get_mut(&(site.owner, site.question())) else {
            return remedies.first().copied();
        };
        if let Some(&mode) = remedies.iter().find(|mode| !history.tried.contains(mode)) {
            return Some(mode);
        }
        // The modes may have failed only because another site was still wrong.
        let mut moves = self.last_moved.get(&site.owner).into_iter().flatten();
        let others_moved = moves.any(|(round, question)| *round >= history.since && *question != site.question());
        if !others_moved || history.restarts >= 2 || remedies.is_empty() {
            return None;
        }
        (history.tried, history.since, history.restarts) = (Vec::new(), self.rounds + 1, history.restarts + 1);
        remedies.first().copied()
    }

    fn advance(&mut self, site: &Site, mode: Mode, complaint: &Complaint) {
        let fresh = || History { tried: Vec::new(), first: complaint.clone(), since: self.rounds, restarts: 0 };
        self.history.entry((site.owner, site.question())).or_insert_with(fresh).tried.push(site.mode);
        self.last_moved.entry(site.owner).or_default().push((self.rounds, site.question()));
        let answers = self.of(site.owner);
        answers.modes.insert(site.question(), format!("{mode:?}"));
        // These decide the types of other values, and a conversion may have failed on a type that has changed since.
        match site.role {
            Role::Collect | Role::ClosureParameter(_) | Role::Parameter | Role::Matched | Role::Iterated => {
                answers.types.clear()
            }
            Role::Conversion if mode == Mode::Borrow => _ = answers.types.remove(&site.spot.0),
            _ => {}
        }
    }

    /// When no error points at a site that can change.
    fn last_resort(&mut self, program: &Program, function: Located<'_>) {
        let sites = blame::inside(program, &program.files[function.file].path, function.range);
        let sites: Vec<&Site> = sites.into_iter().filter_map(Located::site).collect();
        // A probe that rustc is silent about has a type that it has not inferred.
        let probes: Vec<&&Site> = sites.iter().filter(|site| site.role == Role::Probe).collect();
        if let Some(site) = probes.iter().min_by_key(|site| site.spot) {
            probes.iter().for_each(|it| _ = self.of(site.owner).types.insert(it.spot.0, RustType::unknown()));
            return;
        }
        // A reference that a generic function accepted can make a collection of references, which fails far away.
        let is_first_guess = |site: &&Site| site.role == Role::Argument && site.mode == site.modes[0];
        let lent =
            sites.iter().copied().filter(is_first_guess).filter(|site| matches!(site.mode, Mode::Text | Mode::Borrow));
        let lent: Vec<&Site> = lent.collect();
        if lent.first().is_some_and(|site| self.shaken.insert(site.owner)) {
            for site in lent {
                self.of(site.owner).modes.insert(site.question(), format!("{:?}", Mode::Clone));
                self.of(site.owner).types.clear();
            }
        }
    }

    /// The first error at the site that `complaint` is about.
    fn first_complaint<'a>(&'a self, program: &Program, complaint: &'a Complaint) -> &'a Complaint {
        let spans = complaint.spans.iter().filter(|it| it.is_primary);
        let mut sites = spans.flat_map(|span| blame::around(program, span).into_iter().map_while(Located::site));
        let history = sites.find_map(|site| self.history.get(&(site.owner, site.question())));
        history.map_or(complaint, |history| &history.first)
    }

    fn of(&mut self, owner: Name) -> &mut Answers {
        self.answers.entry(owner.to_string()).or_default()
    }
}

/// The function or type that an error is in, if it has sites.
pub(super) fn function_of<'p>(program: &'p Program, complaint: &Complaint) -> Option<Located<'p>> {
    let marks = complaint.spans.iter().flat_map(|span| blame::around(program, span));
    marks.into_iter().find(|it| it.site().is_some_and(|site| site.role == Role::Function))
}

impl Program {
    /// For each function or type with sites, a digest of all that its answers depend on in the program. The program must
    /// be one of first guesses, so that the digest depends on no answers.
    pub fn questions(&self) -> BTreeMap<String, String> {
        let mut digests = BTreeMap::new();
        for file in &self.files {
            let imports: Vec<&str> = file.text.lines().filter(|line| line.starts_with("use ")).collect();
            for (index, (range, mark)) in file.marks.iter().enumerate() {
                let Some(function) = mark.site.as_ref().filter(|site| site.role == Role::Function) else { continue };
                let inner = file.marks[index..].iter().take_while(|(inner, _)| inner.start < range.end);
                let sites: Vec<String> = inner.filter_map(|(_, mark)| mark.site.as_ref()).map(Site::question).collect();
                let digest = Sha256::digest(format!("{imports:?} {sites:?} {}", &file.text[range.clone()]));
                digests.insert(function.owner.to_string(), digest.iter().map(|byte| format!("{byte:02x}")).collect());
            }
        }
        digests
    }
}
