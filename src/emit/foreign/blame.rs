//! Which sites an error of rustc's is about.

use std::ops::Range;

use super::complaint::Kind;
use super::remedy::remedies;
use super::{Complaint, ComplaintSpan, Role, Site};
use crate::emit::layout::Mark;
use crate::emit::program::Program;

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

    /// The complaint, cut down to this place if it lists several wrong arguments.
    pub fn focus(self, complaint: &Complaint) -> Complaint {
        let own = complaint.spans.iter().find(|it| self.is_at(it) && it.label.is_some());
        match own.filter(|_| complaint.message.starts_with("arguments to this")) {
            Some(span) => Complaint {
                message: "mismatched types".into(),
                spans: vec![ComplaintSpan { is_primary: true, ..span.clone() }],
                ..complaint.clone()
            },
            None => complaint.clone(),
        }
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
        let is_operation = |it: &Located<'_>| it.site().is_none_or(|site| site.role == Role::Function);
        for operation in nearest.filter(|it| is_operation(it) && kind != Kind::NotMutable) {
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
