//! What is wrong in declarations.

use super::Report;
use crate::db::Db;
use crate::hir::{FnId, ItemId, ItemKind};

pub fn item(db: &dyn Db, id: ItemId) -> Vec<Report> {
    match crate::hir::item(db, id).kind {
        ItemKind::Function(_) => {
            super::signature::declared(db, super::Def { function: FnId { item: id, method: None }, owner: None })
                .reports
                .clone()
        }
        ItemKind::Type(_) => super::header::header(db, id).reports.clone(),
        ItemKind::Const { .. } => super::consts::report(db, id).into_iter().collect(),
        _ => Vec::new(),
    }
}
