//! The search for answers that rustc accepts, one round of errors at a time.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};

use super::blame::{self, Located};
use super::complaint::{Complaint, Kind};
use super::remedy::remedies;
use super::{Mode, Role, Site, explain, signature};
use crate::db::{Answers, Db, Name, RustType};
use crate::diagnostics::{self, Diagnostic};
use crate::emit::program::Program;
use crate::hir::Loc;
use crate::types;

/// How the message of a probe's error starts. `rt::foreign::Probe` words it.
const PROBE: &str = "incan probe: ";

/// The message of an error that only keeps unfinished code from compiling.
const UNFINISHED: &str = "incan: unfinished";

/// Enough for a long chain of results that each need the one before, and for every mode of a site.
const MAX_ROUNDS: u32 = 60;

/// Spots this close are likely to be in one statement, where the mode of one can decide what suits another.
const NEARBY: u32 = 16;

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
    /// What to report for each function if its last resort fails too.
    refusal: Vec<(Option<Name>, Diagnostic)>,
    /// How often the type at each spot has been asked for.
    asked: FxHashMap<(Name, u32), u32>,
    /// The sites of each function that have changed, with the round of each change.
    last_moved: FxHashMap<Name, Vec<(u32, Site)>>,
    /// The sites that the last round moved though rustc had not pointed at them, as they were, and for which error.
    trials: Vec<(Site, Symptom)>,
    /// The sites whose move has left an error just as it was.
    innocent: FxHashSet<(Name, String, Symptom)>,
}

/// An error by its words and its Incan place, which stay the same while the Rust around it changes.
type Symptom = (String, Option<Loc>);

fn symptom(program: &Program, complaint: &Complaint) -> Symptom {
    let labels: Vec<_> = complaint.spans.iter().map(|it| &it.label).collect();
    let place = complaint.primary().and_then(|span| blame::around(program, span).first().map(|it| it.mark.loc));
    (format!("{} {labels:?} {:?}", complaint.message, complaint.notes), place)
}

/// What has happened at one site.
struct History {
    tried: Vec<Mode>,
    /// The first error that no mode has cured, and its round. Later ones describe the guesses, not the user's code.
    first: (u32, Complaint),
    /// The last round in which the site was blamed.
    latest: u32,
    since: u32,
    /// The type that the first error asked for.
    expected: Option<String>,
    is_restarted: bool,
    /// Whether the value has turned out to be no reference.
    is_direct: bool,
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
        let mut undone = Vec::new();
        for (site, trial) in std::mem::take(&mut self.trials) {
            if complaints.iter().any(|it| symptom(program, it) == trial) {
                self.set_mode(&site, site.mode);
                self.innocent.insert((site.owner, site.question(), trial.clone()));
                undone.push((site.owner, trial));
            }
        }
        for (function, complaints) in &mut by_function {
            // Any other error of that function may be the doing of the move that has just been undone.
            if undone.iter().any(|(owner, _)| function.and_then(Located::site).is_some_and(|it| it.owner == *owner)) {
                complaints.retain(|it| undone.iter().any(|(_, trial)| symptom(program, it) == *trial));
            }
            match function.and_then(Located::site).filter(|site| self.inherited.remove(&site.owner)) {
                // Going on from old answers could end somewhere else than a search from the start does.
                Some(site) => _ = self.answers.remove(site.owner.as_str()),
                None => self.function(db, program, *function, complaints),
            }
        }
        let functions = || by_function.iter().filter_map(|(function, complaints)| Some(((*function)?, complaints)));
        if self.answers == before {
            functions().for_each(|(function, _)| self.give_up_probes(program, function));
        }
        if self.answers == before || self.rounds >= MAX_ROUNDS {
            // The errors after a last resort describe that, and not the user's code.
            if self.refusal.is_empty() {
                let errors = complaints.iter().filter(|it| !it.message.starts_with(PROBE) || complaints.len() == 1);
                let explained = |it| explain::explain(db, program, it, self.first_complaint(program, it));
                self.refusal = errors.map(|it| (owner_of(program, it), explained(it))).collect();
            }
            functions().for_each(|(function, complaints)| self.last_resort(program, function, complaints));
        }
        if self.answers != before && self.rounds < MAX_ROUNDS {
            return Verdict::Retry;
        }
        let failing: FxHashSet<_> = complaints.iter().map(|it| owner_of(program, it)).collect();
        let is_still_wrong = |owner| failing.contains(owner) || !self.refusal.iter().any(|it| failing.contains(&it.0));
        let mut errors = self.refusal.iter().filter(|it| is_still_wrong(&it.0)).map(|it| it.1.clone()).collect();
        diagnostics::sort(db, &mut errors);
        errors.dedup_by(|later, earlier| explain::repeats(later, earlier));
        Verdict::Refused(errors)
    }

    fn function(&mut self, db: &dyn Db, program: &Program, function: Option<Located<'_>>, complaints: &[&Complaint]) {
        let (mut probes, mut errors): (Vec<&Complaint>, Vec<&Complaint>) =
            complaints.iter().partition(|it| it.message.starts_with(PROBE));
        // To the result of a method that does not exist, rustc gives whatever type is wanted of it.
        probes.retain(|probe| !errors.iter().any(|it| Kind::of(it) == Kind::NoMethod && probe.surrounds(it)));
        for probe in &probes {
            self.answer_probe(db, program, probe);
        }
        // A type holds only for the modes that it was named under, and a first guess can change with the code around it.
        for site in function.iter().filter(|_| !probes.is_empty()).flat_map(|&it| sites_of(program, it)) {
            if matches!(site.role, Role::Iterated | Role::Matched) {
                self.of(site.owner).modes.insert(site.question(), format!("{:?}", site.mode));
            }
        }
        // Any other error may be why a type is not known.
        if !probes.is_empty() || errors.iter().any(|it| Kind::of(it) != Kind::Ambiguous) {
            errors.retain(|it| Kind::of(it) != Kind::Ambiguous);
        }
        let mut moves: Vec<(Located<'_>, Mode, &Complaint)> = Vec::new();
        for complaint in errors {
            if complaint.message == UNFINISHED
                || self.name_parameters(program, complaint)
                || function.and_then(Located::site).is_some_and(|site| self.import(site.owner, complaint))
            {
                continue;
            }
            // What the probes have just taught may change the code, so only an error at a settled operand counts.
            let is_certain = |&(at, site): &(Located<'_>, &Site)| match Kind::of(complaint) {
                Kind::WrongName => site.role == Role::Name,
                Kind::NoMethod => false,
                _ => !site.provisional && complaint.spans.iter().any(|span| at.is_at(span)),
            };
            for group in blame::suspects(program, complaint) {
                let mut group: Vec<(Located<'_>, &Site)> =
                    group.into_iter().filter_map(|it| Some((it, it.site()?))).collect();
                group.retain(|(_, site)| {
                    !self.innocent.contains(&(site.owner, site.question(), symptom(program, complaint)))
                });
                if !probes.is_empty() {
                    group.retain(is_certain);
                    if group.is_empty() {
                        break;
                    }
                }
                let next: Vec<_> = group
                    .iter()
                    .filter_map(|&(at, site)| Some((at, self.next_mode(at, site, complaint)?, complaint)))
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
                self.advance(site, mode);
                // The words of the other kinds do not show the types, so they may stay the same on the way to a cure.
                let shows_types = matches!(Kind::of(complaint), Kind::Mismatch | Kind::Unsatisfied | Kind::NoMethod);
                if shows_types && mode != site.mode && !complaint.spans.iter().any(|span| at.is_at(span)) {
                    self.trials.push((site.clone(), symptom(program, complaint)));
                }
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
            *self.asked.entry((site.owner, site.spot.0)).or_default() += 1;
        }
    }

    /// Takes rustc's advice to import a trait. Its other advice is not to be trusted: for a module that a feature has
    /// switched off, it offers the standard library's of the same name.
    fn import(&mut self, owner: Name, complaint: &Complaint) -> bool {
        let path = complaint.suggested_import().filter(|_| Kind::of(complaint) == Kind::NoMethod);
        path.map(|path| self.of(owner).imports.insert(path)).is_some()
    }

    /// Whether the error has told something of the type of a closure's parameter.
    fn name_parameters(&mut self, program: &Program, complaint: &Complaint) -> bool {
        for site in complaint.spans.iter().flat_map(|span| blame::touching(program, span)).filter_map(Located::site) {
            let (Role::ClosureParameter(index), Mode::Asked) = (site.role, site.mode) else { continue };
            let Some(told) = signature::expected_parameter(program, complaint, index.into()) else { continue };
            let (answers, is_whole) = (self.of(site.owner), signature::short_names(&told).next().is_none());
            if answers.parameters.insert(site.question(), told).is_some() || is_whole {
                answers.modes.insert(site.question(), format!("{:?}", Mode::Told));
                answers.types.clear();
            }
            return true;
        }
        false
    }

    /// The site's own mode means that its value's type is to be asked for again.
    fn next_mode(&mut self, at: Located<'_>, site: &Site, complaint: &Complaint) -> Option<Mode> {
        // A type that was named along with the rest of a function's is of the code as it was before those were known.
        if site.role == Role::Conversion && self.asked.get(&(site.owner, site.spot.0)) == Some(&1) {
            return Some(site.mode);
        }
        let expected = at.expected(complaint).map(str::to_owned);
        let fresh = History {
            tried: Vec::new(),
            first: (self.rounds, at.focus(complaint)),
            latest: self.rounds,
            since: self.rounds,
            expected: expected.clone(),
            is_restarted: false,
            is_direct: false,
        };
        let history = self.history.entry((site.owner, site.question())).or_insert(fresh);
        if std::mem::replace(&mut history.latest, self.rounds) + 1 < self.rounds
            && history.first.1.code != complaint.code
            && site.role.is_operand()
        {
            history.first = (self.rounds, at.focus(complaint));
        }
        history.is_direct |= complaint.code.as_deref() == Some("E0614");
        let mut remedies = remedies(at, complaint);
        remedies.retain(|mode| !(history.is_direct && mode.dereferences()));
        if let Some(&mode) = remedies.iter().find(|mode| !history.tried.contains(mode)) {
            return Some(mode);
        }
        // The modes may have failed only because another site was still wrong.
        let mut moves = self.last_moved.get(&site.owner).into_iter().flatten();
        let is_near = |other: &Site| other.spot.0.abs_diff(site.spot.0) < NEARBY && other.question() != site.question();
        let has_changed = match Kind::of(complaint) {
            Kind::Mismatch if expected == history.expected => false,
            _ => moves.any(|(round, other)| *round >= history.since && is_near(other)),
        };
        if !has_changed || std::mem::replace(&mut history.is_restarted, true) {
            return None;
        }
        history.tried.clear();
        remedies.first().copied()
    }

    fn advance(&mut self, site: &Site, mode: Mode) {
        if mode == site.mode {
            self.of(site.owner).types.remove(&site.spot.0);
            return;
        }
        self.history.entry((site.owner, site.question())).and_modify(|it| it.tried.push(site.mode));
        self.last_moved.entry(site.owner).or_default().push((self.rounds, site.clone()));
        self.set_mode(site, mode);
    }

    fn set_mode(&mut self, site: &Site, mode: Mode) {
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

    /// A probe that rustc is silent about has a type that it has not inferred.
    fn give_up_probes<'p>(&mut self, program: &'p Program, function: Located<'p>) {
        for site in sites_of(program, function).filter(|site| site.role == Role::Probe) {
            self.of(site.owner).types.insert(site.spot.0, RustType::unknown());
        }
    }

    /// A reference that a generic function accepted can make a collection of references, which fails far away.
    fn last_resort<'p>(&mut self, program: &'p Program, function: Located<'p>, complaints: &[&Complaint]) {
        let is_about_references = |it: &&Complaint| {
            let labels = it.spans.iter().filter_map(|span| span.label.as_deref());
            Kind::of(it) == Kind::Borrowed
                || labels
                    .chain([it.message.as_str()])
                    .any(|text| ["<&", ", &", "expected `&"].iter().any(|it| text.contains(it)))
        };
        let is_lent = |site: &&Site| {
            let is_reference = site.role == Role::Argument && matches!(site.mode, Mode::Text | Mode::Borrow);
            site.mode == site.modes[0] && (is_reference || site.role == Role::Items)
        };
        if complaints.iter().any(is_about_references) && function.site().is_some_and(|it| self.shaken.insert(it.owner))
        {
            for site in sites_of(program, function).filter(is_lent) {
                self.set_mode(site, Mode::Clone);
                self.of(site.owner).types.clear();
            }
        }
    }

    /// The first error at the site that `complaint` is about.
    fn first_complaint<'a>(&'a self, program: &Program, complaint: &'a Complaint) -> &'a Complaint {
        let around = complaint.primary().into_iter().flat_map(|span| blame::around(program, span));
        let nearest = around.map_while(Located::site);
        let suspects = blame::suspects(program, complaint).into_iter().flatten().filter_map(Located::site);
        let histories = nearest.chain(suspects).filter_map(|site| self.history.get(&(site.owner, site.question())));
        histories.min_by_key(|it| it.first.0).map_or(complaint, |it| &it.first.1)
    }

    fn of(&mut self, owner: Name) -> &mut Answers {
        self.answers.entry(owner.to_string()).or_default()
    }
}

fn sites_of<'p>(program: &'p Program, function: Located<'p>) -> impl Iterator<Item = &'p Site> {
    blame::inside(program, &program.files[function.file].path, function.range).into_iter().filter_map(Located::site)
}

/// The function or type that an error is in, if it has sites.
pub(super) fn function_of<'p>(program: &'p Program, complaint: &Complaint) -> Option<Located<'p>> {
    let marks = complaint.spans.iter().flat_map(|span| blame::around(program, span));
    marks.into_iter().find(|it| it.site().is_some_and(|site| site.role == Role::Function))
}

fn owner_of(program: &Program, complaint: &Complaint) -> Option<Name> {
    Some(function_of(program, complaint)?.site()?.owner)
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
