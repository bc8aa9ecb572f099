//! Patterns.

use super::{Lower, literal_text};
use crate::emit::ir::{Pat, Step};
use crate::emit::names;
use crate::emit::repr::Holder;
use crate::hir::Literal;
use crate::types::tree::{self, PatKind};

impl Lower<'_> {
    pub(super) fn pattern(&self, pattern: &tree::Pat) -> Pat {
        let ty = &pattern.ty;
        match &pattern.kind {
            PatKind::Wild => Pat::Wild,
            PatKind::Bind(id) => Pat::Bind(*id),
            PatKind::Literal(literal @ (Literal::Str(_) | Literal::Bytes(_))) => Pat::Text(literal_text(literal, ty)),
            PatKind::Literal(literal) => Pat::Plain(literal_text(literal, ty)),
            PatKind::Tuple(parts) => Pat::tuple(parts.iter().map(|part| self.pattern(part)).collect()),
            PatKind::Or(sides) => Pat::Or(sides.iter().map(|side| self.pattern(side)).collect()),
            PatKind::Record(fields) => {
                let fields = fields.iter().filter_map(|(index, part)| match self.field(ty, *index as usize) {
                    Step::Field { name, holder } => Some((name, self.held(part, holder))),
                    _ => None,
                });
                record(&self.scope.head(ty, true), fields.collect())
            }
            PatKind::Variant { index, payload } => {
                let (path, holders) = self.variant_path(ty, *index as usize, true);
                if payload.is_empty() {
                    return Pat::Plain(path);
                }
                let parts = payload.iter().zip(holders).map(|(part, holder)| self.held(part, holder));
                Pat::list(&format!("{path}("), parts.collect(), ")")
            }
            PatKind::Rust { path, args } => {
                let path = match &**path {
                    [name] if ["Some", "None", "Ok", "Err"].contains(&name.as_str()) => name.to_string(),
                    _ => names::rust_path(path),
                };
                match args {
                    None => Pat::Plain(path),
                    Some(args) if args.iter().all(|(name, _)| name.is_some()) => {
                        let fields = args
                            .iter()
                            .filter_map(|(name, part)| Some((names::foreign(&(*name)?), self.pattern(part))));
                        record(&path, fields.collect())
                    }
                    Some(args) => {
                        Pat::list(&format!("{path}("), args.iter().map(|(_, part)| self.pattern(part)).collect(), ")")
                    }
                }
            }
        }
    }

    fn held(&self, pattern: &tree::Pat, holder: Holder) -> Pat {
        match (self.pattern(pattern), holder) {
            (Pat::Wild, _) => Pat::Wild,
            (inner, Holder::None) => inner,
            (inner, _) => Pat::Held(holder, Box::new(inner)),
        }
    }
}

/// `Path { a: p, .. }`
fn record(path: &str, fields: Vec<(String, Pat)>) -> Pat {
    let mut pieces = Vec::new();
    let mut before = format!("{path} {{ ");
    for (name, _) in &fields {
        pieces.push(format!("{}{name}: ", std::mem::replace(&mut before, ", ".into())));
    }
    pieces.push(before + ".. }");
    Pat::Compound { pieces, parts: fields.into_iter().map(|(_, part)| part).collect() }
}
