//! Which modes of a site could cure an error of rustc's: one table, by the site's role and the error's kind.

use super::blame::Located;
use super::complaint::Kind;
use super::{Complaint, Mode, Role};
use crate::db::RustType;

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
        (R::Shown, _) => says("fmt::") || says("Debug`") || says("`display`"),
        (role, _) if !role.is_operand() => false,
        (_, K::Unsatisfied) if mode.rust_type().is_some_and(|ty| !complaint.may_be_implemented_for(ty)) => false,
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
        (_, K::NoMethod) => is_about_mode,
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
