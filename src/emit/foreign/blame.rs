//! Which sites an error of rustc's is about, and which of their modes could cure it.

use std::ops::Range;

use super::{Complaint, ComplaintSpan, Mode, Role, Site};
use crate::db::RustType;
use crate::emit::layout::Mark;
use crate::emit::program::Program;

/// What is wrong, as far as the remedy goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A value is not of the type that its place wants.
    Mismatch,
    /// A type lacks a trait, an operator, or a way to be indexed or dereferenced.
    Unsatisfied,
    NoMethod,
    /// A name is not what it is used as.
    WrongName,
    Ambiguous,
    /// A value is used after it was moved, or cannot be moved.
    Moved,
    /// A borrow lasts too long.
    Borrowed,
    NotMutable,
    Other,
}

impl Kind {
    pub fn of(complaint: &Complaint) -> Self {
        match complaint.code.as_deref().unwrap_or_default() {
            "E0308" | "E0631" => Self::Mismatch,
            "E0277" | "E0271" | "E0275" | "E0368" | "E0369" | "E0600" | "E0604" | "E0605" | "E0606" | "E0608"
            | "E0614" | "E0610" | "E0063" | "E0161" => Self::Unsatisfied,
            "E0599" | "E0624" => Self::NoMethod,
            "E0423" | "E0425" | "E0433" | "E0061" | "E0533" | "E0573" | "E0574" | "E0618" | "E0223" | "E0782" => {
                Self::WrongName
            }
            "E0282" | "E0283" | "E0284" | "E0790" | "E0034" | "E0689" => Self::Ambiguous,
            "E0382" | "E0505" | "E0507" | "E0508" | "E0509" | "E0525" => Self::Moved,
            "E0373" | "E0499" | "E0501" | "E0502" | "E0503" | "E0506" | "E0515" | "E0521" | "E0597" | "E0716" => {
                Self::Borrowed
            }
            "E0594" | "E0596" => Self::NotMutable,
            "" if ["lifetime", "escape", "general enough", "between threads"]
                .iter()
                .any(|it| complaint.message.contains(it)) =>
            {
                Self::Borrowed
            }
            _ => Self::Other,
        }
    }
}

/// A mark in a generated file.
#[derive(Clone, Copy)]
pub struct Located<'p> {
    pub file: usize,
    pub range: &'p Range<usize>,
    pub mark: &'p Mark,
}

impl<'p> Located<'p> {
    pub fn site(self) -> Option<&'p Site> {
        self.mark.site.as_ref()
    }

    /// Brackets around an operand may be inside rustc's span and outside the mark, or the reverse.
    pub fn is_at(self, span: &ComplaintSpan) -> bool {
        self.range.start.abs_diff(span.range.start) <= 1 && self.range.end.abs_diff(span.range.end) <= 1
    }

    /// The type that rustc says it wants here.
    pub fn expected(self, complaint: &Complaint) -> Option<&str> {
        let spans = complaint.spans.iter();
        let mut own_first = spans.clone().filter(|it| self.is_at(it)).chain(spans.filter(|it| it.is_primary));
        own_first.find_map(|it| it.label.as_deref()?.split_once("expected `")?.1.split('`').next())
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && covers(self.range, other.range)
    }
}

fn covers(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// The marks around a span, from the inside out.
pub fn around<'p>(program: &'p Program, span: &ComplaintSpan) -> Vec<Located<'p>> {
    let mut marks = touching(program, span);
    marks.retain(|it| covers(it.range, &span.range));
    // Of two with one range, the one that starts later in the list is the inner.
    marks.reverse();
    marks
}

/// The marks that have some text in common with a span.
pub fn touching<'p>(program: &'p Program, span: &ComplaintSpan) -> Vec<Located<'p>> {
    let Some(file) = program.files.iter().position(|it| it.path == span.file) else { return Vec::new() };
    let marks = program.files[file].marks.iter().map(|(range, mark)| Located { file, range, mark });
    marks.filter(|it| it.range.start <= span.range.end && span.range.start <= it.range.end).collect()
}

/// The sites inside a stretch of text, the outer ones first.
pub fn inside<'p>(program: &'p Program, file: &str, range: &Range<usize>) -> Vec<Located<'p>> {
    let mut marks =
        touching(program, &ComplaintSpan { file: file.into(), range: range.clone(), label: None, is_primary: false });
    marks.retain(|it| it.site().is_some() && covers(range, it.range));
    marks
}

/// Groups of sites that may be at fault, the likeliest group first. The sites of a group are at fault together.
pub fn suspects<'p>(program: &'p Program, complaint: &Complaint) -> Vec<Vec<Located<'p>>> {
    let kind = Kind::of(complaint);
    let is_suspect = |it: &Located<'_>| {
        it.site().is_some_and(|site| !remedies(*it, complaint).is_empty() || could_be_at_fault(site, kind))
    };
    let exact =
        |span: &ComplaintSpan| touching(program, span).into_iter().rev().filter(|it| it.is_at(span)).find(is_suspect);
    let (primary, secondary): (Vec<&ComplaintSpan>, Vec<&ComplaintSpan>) =
        complaint.spans.iter().partition(|it| it.is_primary);
    let mut groups: Vec<Vec<Located<'p>>> = Vec::new();
    let singly = |sites: &mut dyn Iterator<Item = Located<'p>>, groups: &mut Vec<_>| {
        groups.extend(sites.filter(is_suspect).map(|it| vec![it]))
    };

    if matches!(kind, Kind::Moved | Kind::Borrowed) {
        // The cause is where the value was moved or borrowed, and rustc points first at where that came to matter.
        let causes = secondary.iter().filter(|span| {
            span.label.as_deref().is_some_and(|it| it.contains("moved") || it.contains("borrow occurs"))
        });
        for span in causes.chain(&primary).chain(&secondary) {
            let enclosing = around(program, span)
                .into_iter()
                .take_while(|it| it.site().is_none_or(|site| site.role != Role::Function));
            let within = inside(program, &span.file, &span.range);
            singly(&mut exact(span).into_iter().chain(enclosing).chain(within), &mut groups);
        }
        // A borrow that is "later used" by a collection may be one that is put into it there.
        for span in secondary.iter().filter(|_| kind == Kind::Borrowed) {
            let operation = around(program, span).into_iter().find(|it| it.site().is_none());
            singly(&mut operation.into_iter().flat_map(|it| inside(program, &span.file, it.range)), &mut groups);
        }
        return groups;
    }
    if kind == Kind::Mismatch {
        // An earlier argument that was a reference has fixed a type parameter as one.
        let causes = secondary.iter().filter(|span| {
            span.label.as_deref().is_some_and(|it| it.contains("which causes") || it.contains("inferred"))
        });
        let earlier = causes.flat_map(|span| inside(program, &span.file, &span.range));
        singly(&mut earlier.filter(|it| it.site().is_some_and(|site| site.mode.is_reference())), &mut groups);
    }
    groups.push(primary.iter().filter_map(|span| exact(span)).collect());
    groups.push(secondary.iter().filter_map(|span| exact(span)).collect());
    for span in &primary {
        if kind == Kind::NotMutable {
            singly(&mut inside(program, &span.file, &span.range).into_iter().rev(), &mut groups);
        }
        let enclosing = around(program, span);
        // An operation or a statement has a mark that is no site. Most errors say nothing about what is outside it.
        let is_far_reaching =
            kind == Kind::NotMutable || kind == Kind::Ambiguous && complaint.message.contains("needed for");
        let reach = enclosing
            .iter()
            .position(|it| it.site().is_none() && !is_far_reaching)
            .map_or(enclosing.len(), |at| at + 1);
        let nearest = enclosing.iter().copied().take(reach);
        singly(&mut nearest.clone(), &mut groups);
        for operation in nearest.filter(|it| it.site().is_none_or(|site| site.role == Role::Function)) {
            let mut operands = inside(program, &span.file, operation.range);
            if kind != Kind::Ambiguous {
                let all = operands.clone();
                let is_operand = |it: &Located<'_>| it.site().is_some_and(|site| site.role.is_operand());
                operands.retain(|it| {
                    is_operand(it)
                        && !all.iter().any(|outer| is_operand(outer) && outer.range != it.range && outer.contains(*it))
                });
            }
            singly(&mut operands.into_iter().rev(), &mut groups);
        }
        // A conversion whose result does not fit is just outside the operation that gives its operand.
        singly(
            &mut enclosing
                .get(reach)
                .copied()
                .into_iter()
                .filter(|it| it.site().is_some_and(|site| site.role == Role::Conversion)),
            &mut groups,
        );
    }
    if kind == Kind::NoMethod {
        // A conversion answers only for the methods that it has added itself.
        let innermost = primary.first().and_then(|span| around(program, span).into_iter().find_map(Located::site));
        let is_bystander = |site: &Site| site.role == Role::Conversion && Some(site) != innermost;
        groups.iter_mut().for_each(|group| group.retain(|it| !it.site().is_some_and(is_bystander)));
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// Whether the error is the site's own even though no mode is left for it, so that the search should stop there.
fn could_be_at_fault(site: &Site, kind: Kind) -> bool {
    site.role.is_operand() && matches!(kind, Kind::Mismatch | Kind::Unsatisfied)
}

/// What the name of an unsatisfied trait says about the mode to try next.
const HINTS: [(&str, Mode); 6] = [
    ("Path", Mode::Display),
    ("OsStr", Mode::Display),
    ("<char>", Mode::Char),
    ("<[u8]>", Mode::Bytes),
    ("Read`", Mode::Bytes),
    ("Read`", Mode::Slice),
];

/// The modes of a site that could cure an error, in the order in which to try them.
pub fn remedies(at: Located<'_>, complaint: &Complaint) -> Vec<Mode> {
    use {Kind as K, Mode as M, Role as R};
    let Some(site) = at.site() else { return Vec::new() };
    let kind = Kind::of(complaint);
    let says = |text: &str| {
        complaint.message.contains(text)
            || complaint.spans.iter().any(|it| it.label.as_deref().is_some_and(|it| it.contains(text)))
    };
    let code = complaint.code.as_deref().unwrap_or_default();
    // An error about a method that a mode has added, and not about the user's.
    let is_about_mode =
        ["clone", "to_owned", "into", "iter", "into_iter", "display", "as_str", "as_ref", "to_vec", "to_string"]
            .iter()
            .any(|it| says(&format!("`{it}`")));
    let expected = at.expected(complaint);
    // One of the numbers in a list or tuple that is written out.
    let is_about_part =
        expected.is_some_and(|it| RustType::parse(it).is_number()) && !complaint.spans.iter().any(|it| at.is_at(it));

    let helps = |mode: Mode| match (site.role, kind) {
        _ if mode == site.mode => false,
        (R::Function | R::Probe, _) => false,
        (R::Nothing, K::Mismatch) => match mode {
            M::Borrow => expected.is_some_and(|it| it.starts_with('&')),
            _ => mode == M::Bare && (expected == Some("()") || says("found `()`")),
        },
        (R::Nothing, K::Unsatisfied) => mode == M::Bare && (says("`Option<_>:") || says("`():")),
        (R::Nothing, K::Ambiguous) => mode == M::Text,
        (R::DeriveClone, K::Unsatisfied) => says("Clone"),
        (R::DeriveDebug, K::Unsatisfied) => says("Debug"),
        (R::DeriveEq, K::Unsatisfied) => says("==") || says("compare"),
        (R::Parameter, K::NotMutable) => mode == M::BorrowMut,
        (R::Parameter, K::Moved) => mode == M::Move && matches!(code, "E0507" | "E0508"),
        (R::Elements | R::Matched, K::NotMutable) => mode == M::BorrowMut,
        (R::Matched, K::Borrowed | K::Moved) => matches!(mode, M::Clone | M::Move),
        (R::Matched, K::Unsatisfied | K::NoMethod) => site.mode == M::Clone && mode == M::Move,
        (R::Closure, K::Borrowed) => site.mode == M::Borrow,
        (R::Closure, K::Moved) => site.mode == M::Move && mode == M::Clone,
        (R::Closure, K::Unsatisfied | K::NoMethod) => {
            mode == M::Move && site.mode == M::Clone && (says("Clone") || is_about_mode)
                || site.mode == M::Borrow && says("threads")
        }
        (R::ClosureParameter(_), _) if site.modes.contains(&M::Asked) => {
            kind == K::Ambiguous && site.mode == M::Omit && mode == M::Asked
        }
        (R::ClosureParameter(_), K::Ambiguous | K::Mismatch | K::Unsatisfied) => true,
        (R::ClosureParameter(_), K::Borrowed) => site.mode == M::Omit && mode == M::Borrow,
        (R::ClosureParameter(_), K::NotMutable) => mode == M::BorrowMut,
        (R::Error, K::Unsatisfied) => says("`?`"),
        (R::Indexed, K::NotMutable) => mode == M::Map && code == "E0596" && says("in an index of"),
        (R::Collect, _) if code == "E0107" => mode == M::Plain,
        (R::Collect, K::Unsatisfied | K::Ambiguous) => true,
        (R::Form, K::Unsatisfied) if mode == M::Deref => code == "E0368",
        (R::Form, K::NoMethod | K::Unsatisfied | K::NotMutable) => true,
        (R::Form, K::Mismatch) => mode == M::Deref && !expected.is_some_and(|it| RustType::parse(it).is_number()),
        (R::Form, K::Ambiguous) => mode == M::Map,
        (R::Name, _) if code == "E0107" => site.mode == M::Defaults && mode == M::Plain,
        (R::Name, K::Ambiguous) => mode == M::Defaults && site.mode == M::Members(0),
        (R::Name, K::WrongName | K::NoMethod) => match mode {
            M::Members(_) => matches!(site.mode, M::Members(_)),
            M::Macro | M::MacroFormat => {
                matches!(code, "E0423" | "E0425" | "E0433") && matches!(site.mode, M::Members(_))
            }
            _ => code == "E0599" && mode == M::Defaults,
        },
        (R::Name, K::Other | K::Mismatch | K::Unsatisfied) => {
            matches!((site.mode, mode), (M::Macro, M::MacroFormat) | (M::MacroFormat, M::Macro))
                && (kind == K::Other || site.mode == M::MacroFormat)
        }
        (R::Conversion, K::Mismatch | K::Unsatisfied) => true,
        (R::Conversion, K::NoMethod) => is_about_mode,
        (R::Reference, K::Borrowed) => mode == M::DerefClone,
        (R::Receiver | R::DiscardedReceiver, _) => match (mode, kind) {
            (M::Iter | M::Char | M::U64, K::NoMethod) => site.mode == M::Plain,
            (M::U8, K::NoMethod) => true,
            (M::AsError, K::NoMethod) => !is_about_mode,
            // A copy must never stand in for a value that cannot be changed: the change would be lost.
            (M::BorrowMut, K::NotMutable) => site.mode == M::Plain,
            (M::BorrowMut | M::Clone, K::Moved) => site.mode != M::Move,
            // It cannot be copied, so whoever holds it must give it up.
            (M::Move, K::Moved) => site.mode != M::Plain,
            (M::Move, K::NoMethod) => site.mode == M::Clone && is_about_mode,
            (M::Clone, K::Mismatch | K::Unsatisfied | K::NoMethod) => site.mode == M::BorrowMut,
            (M::Outlive, K::Borrowed) => code == "E0716",
            _ => false,
        },
        (role, _) if !role.is_operand() => false,
        (_, _) if mode == M::Leak => {
            kind == K::Borrowed && says("'static") || expected.is_some_and(|it| it.starts_with("&'static"))
        }
        (_, K::Unsatisfied) if site.mode == M::Into && says("Error`") => mode == M::AsError,
        (_, K::Mismatch) if is_about_part && site.modes.contains(&M::EachFit) => matches!(
            (site.mode, mode),
            (M::Array | M::Move, M::EachFit) | (M::Move, M::FitVec) | (M::Borrow | M::Slice, M::FitSlice)
        ),
        (_, K::Mismatch) => match expected {
            Some(wanted) if says("which causes") && site.mode.is_reference() => {
                !mode.is_reference() || wanted.starts_with('&')
            }
            // Either side of a comparison may be the one to change.
            Some(_) if site.role == R::Compared => true,
            Some(wanted) => mode.could_give(wanted),
            None => true,
        },
        (_, K::Unsatisfied) if code == "E0614" => site.mode.dereferences() && !mode.dereferences(),
        (_, K::Unsatisfied) => !mode.is_inferred() || site.role == R::Key,
        (_, K::NoMethod) => is_about_mode || site.role == R::Shown,
        (_, K::Ambiguous) => {
            // An integer that may be any is still known to be an integer, so it never leaves a type wholly unknown.
            let is_vague = matches!(site.mode, M::Array | M::BorrowArray) || site.mode == M::Bare && code != "E0282";
            (site.mode.is_inferred() || is_vague) && !mode.is_inferred()
        }
        (_, K::Moved) => matches!(site.mode, M::Move | M::Deref | M::Iter | M::Into | M::Plain) && mode != M::Move,
        (_, K::Borrowed) if site.is_literal && site.mode == M::Text => false,
        // The value may itself be a reference.
        (_, K::Borrowed) if site.provisional && matches!(site.mode, M::Move | M::Clone) => mode == M::DerefClone,
        (_, K::Borrowed) => site.mode.is_reference() && matches!(mode, M::Clone | M::Move | M::Borrow | M::Into),
        (_, K::NotMutable) => {
            matches!(site.mode, M::BorrowMut | M::ReborrowMut) && matches!(mode, M::Borrow | M::ReborrowMut | M::Text)
        }
        _ => false,
    };
    let mut modes: Vec<Mode> = site.modes.iter().copied().filter(|&mode| helps(mode)).collect();
    if kind == K::Unsatisfied {
        let words = |mode: Mode| {
            let hints = HINTS.iter().filter(move |(_, hinted)| *hinted == mode).map(|(word, _)| *word);
            hints.chain(mode.rust_type().filter(|_| !matches!(mode, M::U8 | M::I64 | M::List)))
        };
        modes.sort_by_key(|&mode| !words(mode).any(|word| complaint.message.contains(word)));
    }
    modes
}
