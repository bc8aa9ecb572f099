//! The role of each token, so that an editor can colour Incan without a grammar of its own.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::names::{Names, visit_tokens};
use super::{Role, describe, is_source};
use crate::db::{Db, File};
use crate::diagnostics::Span;
use crate::hir;
use crate::syntax::Kind;

pub struct Highlight {
    pub range: TextRange,
    pub role: Role,
    pub is_declaration: bool,
}

/// In order of position.
pub fn highlights(db: &dyn Db, file: File) -> Vec<Highlight> {
    if !is_source(db, file) {
        return Vec::new();
    }
    let root = hir::parse(db, file).root();
    let names = Names::new(db, file, root.range());
    let (mut found, mut roles) = (Vec::new(), FxHashMap::default());
    visit_tokens(root, root.range(), &mut |site| {
        let (range, mut is_declaration) = (site.token.range(), false);
        let role = match site.token.kind() {
            Kind::Comment => Some(Role::Comment),
            Kind::Int | Kind::Float | Kind::Decimal => Some(Role::Number),
            Kind::Str | Kind::Bytes | Kind::FStart | Kind::FText | Kind::FEnd | Kind::Unterminated => {
                Some(Role::String)
            }
            Kind::AsyncKw | Kind::AwaitKw | Kind::AssertKw | Kind::LoopKw | Kind::RaisesKw => Some(Role::Keyword),
            Kind::Ident if site.token.text() == "self" || site.above(0).kind() == Kind::TestsBlock => {
                Some(Role::Keyword)
            }
            Kind::Ident => names.resolve(site).and_then(|target| {
                let declaration = target.declaration(db);
                is_declaration = declaration == Some(Span { file, range });
                match declaration {
                    Some(span) if !span.range.is_empty() => {
                        *roles.entry(span).or_insert_with(|| describe::role(db, &target))
                    }
                    _ => describe::role(db, &target),
                }
            }),
            kind => kind.is_reserved().then_some(Role::Keyword),
        };
        found.extend(role.map(|role| Highlight { range, role, is_declaration }));
    });
    found
}
