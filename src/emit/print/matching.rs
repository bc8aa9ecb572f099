//! `match`.
//!
//! Rust's patterns cannot look into a `Box`, or compare a `String` inside another value. A `match` that needs either
//! becomes a chain of `if let`s, each of which looks for its arm's bindings step by step.

use super::value::Code;
use super::{Printer, braces};
use crate::emit::foreign::{Mode, Role, Site};
use crate::emit::ir::{Arm, LocalId, Node, Pat, Prec, Shape, Storage};
use crate::emit::repr::Holder;
use crate::emit::{repr, rust_type};
use crate::types::Ty;

impl Printer<'_> {
    pub(super) fn matching(&mut self, node: &Node, subject: &Node, arms: &[Arm]) -> String {
        let is_text = matches!(subject.ty, Ty::Str | Ty::Bytes);
        if !arms.iter().all(|arm| is_native(&arm.pattern, is_text)) {
            return self.chain(subject, arms);
        }
        let (scrutinee, storage, site) = match self.references(subject, arms) {
            Some(references) => (references, Storage::Ref, None),
            None => self.scrutinee(subject),
        };
        let mut lines: Vec<String> = arms.iter().map(|arm| self.scoped(|this| this.arm(arm, storage))).collect();
        if subject.ty.any(&Ty::is_foreign) {
            lines.push("_ => rt::fault(\"MatchError: no case matches the value\"),".into());
        }
        let text = format!("match {} {}", scrutinee.at(Prec::Or), braces(lines));
        if site.is_some() { self.mark(node.spot, site, &text) } else { text }
    }

    /// The subject as an Option or tuple of references, if it can be one and the arms only look inside it.
    fn references(&mut self, subject: &Node, arms: &[Arm]) -> Option<Code> {
        if subject.is_lookup() && arms.iter().all(|arm| !arm.pattern.binds_whole()) {
            return Some(self.optional(subject));
        }
        subject.has_shape(Shape::References).then(|| self.value(subject).code)
    }

    /// What to match, how the bindings then hold their values, and the guess behind that.
    fn scrutinee(&mut self, subject: &Node) -> (Code, Storage, Option<Site>) {
        let value = self.value(subject);
        match subject.ty {
            Ty::Str => (value.into_view(), Storage::View, None),
            Ty::Bytes => (value.code.postfix(".as_slice()"), Storage::View, None),
            _ if repr::is_copy(self.db, &subject.ty) || value.is_free() => (value.place(), Storage::Owned, None),
            _ if repr::holds_foreign(self.db, &subject.ty) => {
                let (code, guess) = self.guess(subject, Role::Matched, Some(value));
                let storage = match guess.mode {
                    _ if subject.ty.is_foreign() => Storage::Owned,
                    Mode::Borrow => Storage::Ref,
                    Mode::BorrowMut => Storage::MutRef,
                    _ => Storage::Owned,
                };
                (code, storage, Some(guess))
            }
            _ => (value.borrow(), Storage::Ref, None),
        }
    }

    fn arm(&mut self, arm: &Arm, storage: Storage) -> String {
        self.declare_all(&arm.pattern, storage);
        // A slice is no view of `bytes` that anything else takes.
        let is_slice = |this: &Self, id: LocalId| storage == Storage::View && this.body.local(id).ty == Ty::Bytes;
        let mut head = self.pattern(&arm.pattern);
        if let Some(guard) = &arm.guard {
            head += &format!(" if {}", self.owned(guard).at(Prec::Or));
        }
        let bindings = arm.pattern.bindings().into_iter();
        let mut first = self.rebindings(&arm.pattern);
        first.extend(bindings.filter_map(|id| self.copy_if(id, is_slice(self, id) || self.must_copy(arm, id))));
        format!("{head} => {}", self.block_after(first, &arm.body))
    }

    /// Whether a binding that refers to the subject must become a copy before the arm runs.
    fn must_copy(&self, arm: &Arm, id: LocalId) -> bool {
        (!arm.lend || self.body.local(id).changed) && self.storage(id) != Storage::MutRef
    }

    fn declare_all(&mut self, pattern: &Pat, storage: Storage) {
        match pattern {
            Pat::Bind(id) => _ = self.declare(*id, storage),
            Pat::Held(_, inner) => {
                self.declare_all(inner, if storage == Storage::Ref { Storage::BoxRef } else { Storage::Boxed })
            }
            Pat::Compound { parts, .. } => parts.iter().for_each(|part| self.declare_all(part, storage)),
            Pat::Or(sides) => sides.iter().take(1).for_each(|side| self.declare_all(side, storage)),
            Pat::Wild | Pat::Plain(_) | Pat::Text(_) => {}
        }
    }

    /// A pattern that Rust can match, whose variables have been declared. Its [`Self::rebindings`] must follow it.
    pub(super) fn pattern(&self, pattern: &Pat) -> String {
        if let Pat::Bind(id) = pattern { self.binder(*id) } else { self.subpattern(pattern) }
    }

    fn subpattern(&self, pattern: &Pat) -> String {
        match pattern {
            Pat::Wild => "_".into(),
            Pat::Bind(id) if self.may_be_reference(*id) => self.variables[id.0 as usize].0.clone(),
            Pat::Bind(id) => self.binder(*id),
            Pat::Plain(text) | Pat::Text(text) => text.clone(),
            Pat::Held(_, inner) => self.subpattern(inner),
            Pat::Compound { pieces, parts } => weave(pieces, parts.iter().map(|part| self.subpattern(part))),
            Pat::Or(sides) => sides.iter().map(|side| self.subpattern(side)).collect::<Vec<_>>().join(" | "),
        }
    }

    /// A `mut` inside a pattern would take its part out of a Rust value that is only borrowed, so it comes afterwards.
    pub(super) fn rebindings(&self, pattern: &Pat) -> Vec<String> {
        let inner =
            pattern.bindings().into_iter().filter(|&id| !matches!(pattern, Pat::Bind(_)) && self.may_be_reference(id));
        inner.map(|id| format!("let {} = {};", self.binder(id), self.variables[id.0 as usize].0)).collect()
    }

    fn may_be_reference(&self, id: LocalId) -> bool {
        self.body.local(id).ty == Ty::Opaque && self.storage(id) == Storage::Owned
    }

    fn chain(&mut self, subject: &Node, arms: &[Arm]) -> String {
        let reference = self.references(subject, arms).unwrap_or_else(|| {
            let value = self.value(subject);
            self.exact(value)
        });
        let mut links: Vec<String> = arms.iter().map(|arm| self.scoped(|this| this.link(arm))).collect();
        links.push("{\nunreachable!()\n}".into());
        format!("match {} {{\nthe__subject => {}\n}}", reference.text, links.join(" else "))
    }

    /// `if let Some((a, b)) = <search for the bindings> { body }`
    fn link(&mut self, arm: &Arm) -> String {
        let bindings = arm.pattern.bindings();
        let found = rust_type::tuple(bindings.iter().map(|&id| self.declare(id, Storage::Ref)).collect());
        let mut hit = format!("break 'arm Some({found});");
        if let Some(guard) = &arm.guard {
            hit = format!("if {} {{\n{hit}\n}}", self.owned(guard).at(Prec::Or));
        }
        let search = self.search(&arm.pattern, "the__subject", hit, &mut 0);
        let copies = bindings.iter().filter_map(|&id| self.copy_if(id, self.must_copy(arm, id))).collect();
        format!("if let Some({found}) = 'arm: {{\n{search}\nNone\n}} {}", self.block_after(copies, &arm.body))
    }

    /// Statements that run `hit` if the value behind the reference `subject` matches. `count` numbers made-up names.
    fn search(&self, pattern: &Pat, subject: &str, hit: String, count: &mut usize) -> String {
        match pattern {
            Pat::Wild => hit,
            Pat::Bind(id) => format!("let {} = {subject};\n{hit}", self.binder(*id)),
            Pat::Plain(text) if text == "None" => format!("if let None = {subject} {{\n{hit}\n}}"),
            Pat::Plain(text) => format!("if let {text} = *{subject} {{\n{hit}\n}}"),
            Pat::Text(text) => format!("if {subject} == {text} {{\n{hit}\n}}"),
            Pat::Held(_, inner) => self.search(inner, &format!("&**{subject}"), hit, count),
            Pat::Compound { pieces, parts } => {
                let names: Vec<String> = (*count..).take(parts.len()).map(|n| format!("part__{n}")).collect();
                *count += parts.len();
                let inside =
                    parts.iter().zip(&names).rev().fold(hit, |hit, (part, name)| self.search(part, name, hit, count));
                format!("if let {} = {subject} {{\n{inside}\n}}", weave(pieces, names.into_iter()))
            }
            // The sides give their bindings to one continuation, which would otherwise double with each `|`.
            Pat::Or(sides) => {
                let found = rust_type::tuple(pattern.bindings().iter().map(|&id| self.binder(id)).collect());
                *count += 1;
                let label = format!("'side{count}");
                let sides =
                    sides.iter().map(|side| self.search(side, subject, format!("break {label} Some({found});"), count));
                let sides = sides.collect::<Vec<_>>().join("\n");
                format!("if let Some({found}) = {label}: {{\n{sides}\nNone\n}} {{\n{hit}\n}}")
            }
        }
    }
}

/// Whether Rust can match the pattern as it is. `is_text` says that it stands for the whole of a slice.
fn is_native(pattern: &Pat, is_text: bool) -> bool {
    fn has_box(pattern: &Pat) -> bool {
        match pattern {
            Pat::Compound { parts, .. } | Pat::Or(parts) => parts.iter().any(has_box),
            other => matches!(other, Pat::Held(..)),
        }
    }
    match pattern {
        Pat::Wild | Pat::Bind(_) | Pat::Plain(_) => true,
        Pat::Text(_) => is_text,
        Pat::Held(holder, inner) => *holder == Holder::Box && matches!(**inner, Pat::Bind(_)),
        Pat::Compound { parts, .. } => parts.iter().all(|part| is_native(part, false)),
        Pat::Or(sides) => !has_box(pattern) && sides.iter().all(|side| is_native(side, is_text)),
    }
}

fn weave(pieces: &[String], parts: impl Iterator<Item = String>) -> String {
    pieces.iter().zip(parts.chain([String::new()])).map(|(piece, part)| format!("{piece}{part}")).collect()
}
