//! A file's declarations, as a tree.

use rowan::TextRange;

use super::{Role, is_source};
use crate::db::{Db, File};
use crate::hir;
use crate::syntax::{Kind, Node};

pub struct OutlineEntry {
    pub name: String,
    pub role: Role,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<OutlineEntry>,
}

pub fn outline(db: &dyn Db, file: File) -> Vec<OutlineEntry> {
    if is_source(db, file) { entries(hir::parse(db, file).root()) } else { Vec::new() }
}

fn entries(parent: Node) -> Vec<OutlineEntry> {
    let entry = |node: Node| {
        let mut names = node.tokens().filter(|token| token.kind() == Kind::Ident);
        let (role, name) = match (node.kind(), parent.kind()) {
            (Kind::TestsBlock, _) => (Role::Module, names.nth(1)?),
            (Kind::Function, Kind::TypeDecl) => (Role::Method, names.next()?),
            _ => (Role::of_declaration(node)?, names.next()?),
        };
        let (range, name_range) = (node.range(), name.range());
        Some(OutlineEntry { name: name.text().to_owned(), role, range, name_range, children: entries(node) })
    };
    parent.children().filter_map(entry).collect()
}
