//! Words for what a name stands for: its role, its signature and its docstring.

use rowan::{TextRange, TextSize};

use super::facts::Facts;
use super::names::{Target, at_name};
use super::navigate::target_at;
use super::{Role, manifest};
use crate::db::{Db, File, Name};
use crate::hir::{self, ItemKind};
use crate::syntax::ast::{self, AstNode};
use crate::syntax::{Kind, Node, Token, literal};
use crate::types;

/// The name at an offset, and Markdown about it.
pub fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<(TextRange, String)> {
    let (range, target) = target_at(db, file, offset)?;
    let ty = Facts::new(db, file, range).ty(range).cloned();
    let (code, prose) = match (&target, ty) {
        (Target::Rust(path), _) => {
            let facts = manifest::about(db, file, path).into_iter().flat_map(|about| about.lines);
            let path: Vec<&str> = ["rust"].into_iter().chain(path.iter().map(Name::as_str)).collect();
            (path.join("::"), Some(facts.map(|line| format!("- {line}\n")).collect()))
        }
        (Target::Local(_), Some(ty)) => (format!("{}: {ty}", &file.text(db)[range]), None),
        _ => {
            let description = describe(db, &target)?;
            (description.signature, description.docs)
        }
    };
    let prose = crate::diagnostics::mask_credentials(&prose.unwrap_or_default());
    Some((range, format!("```incan\n{code}\n```\n\n{prose}").trim_end().to_owned()))
}

pub struct Description {
    pub role: Role,
    pub signature: String,
    pub docs: Option<String>,
}

pub fn describe(db: &dyn Db, target: &Target) -> Option<Description> {
    if let &Target::Module(file) = target {
        let name = hir::std_module_name(db, file).map_or_else(|| file.display_path(db), |name| format!("std.{name}"));
        let docs = docstring(hir::parse(db, file).root());
        return Some(Description { role: Role::Module, signature: format!("module {name}"), docs });
    }
    let span = target.declaration(db)?;
    let (text, is_std) = (span.file.text(db), hir::is_std(db, span.file));
    at_name(db, span.file, span.range.start(), |site| {
        let node = site.above(0);
        let signature = match (target, node.kind()) {
            (&Target::Item(id), Kind::ValueDecl) if hir::item(db, id).kind != ItemKind::Invalid => {
                let keyword = if Role::of_declaration(node) == Some(Role::Const) { "const" } else { "static" };
                format!("{keyword} {}: {}", id.name, types::value_type(db, id))
            }
            // The compiler types these itself, and their declarations only hold their names.
            (_, Kind::Function) if is_std && ast::Function::cast(node)?.ret().is_none() => {
                let comment = node.all_tokens().find(|token| token.kind() == Kind::Comment);
                format!("def {}{}", site.token.text(), comment.map_or("(..)", |it| it.text().trim_start_matches("# ")))
            }
            (_, Kind::Variant) => {
                format!("{}.{}", site.within::<ast::TypeDecl>()?.name()?.text(), &text[signature(node)])
            }
            (_, Kind::Receiver) if let Some(owner) = site.within::<ast::TypeDecl>() => {
                format!("{}: {}", &text[node.range()], owner.name()?.text())
            }
            _ => text[signature(node)].to_owned(),
        };
        // A string in a function of the standard library is its Rust.
        Some(Description { role: role_at(target, node), signature, docs: docstring(node).filter(|_| !is_std) })
    })
}

/// The role alone, which costs less than a description.
pub fn role(db: &dyn Db, target: &Target) -> Option<Role> {
    match target {
        Target::Module(_) => Some(Role::Module),
        Target::Rust(path) => (path.len() == 1).then_some(Role::Module),
        _ => {
            let span = target.declaration(db)?;
            at_name(db, span.file, span.range.start(), |site| Some(role_at(target, site.above(0))))
        }
    }
}

fn role_at(target: &Target, declaration: Node) -> Role {
    match (target, declaration.kind()) {
        (Target::Member(_), Kind::Function) => Role::Method,
        (_, Kind::Param | Kind::Receiver) => Role::Parameter,
        (_, Kind::TypeParam) => Role::TypeParam,
        _ => Role::of_declaration(declaration).unwrap_or(Role::Variable),
    }
}

/// A declaration without its decorators, its `pub` and its block.
fn signature(node: Node) -> TextRange {
    let first = node.tokens().find(|it| !it.kind().is_trivia() && !matches!(it.kind(), Kind::Newline | Kind::PubKw));
    let start = first.map_or(node.range().start(), |token| token.range().start());
    let has_block = matches!(node.kind(), Kind::Function | Kind::TypeDecl);
    let colon = node.tokens().find(|token| has_block && token.kind() == Kind::Colon);
    TextRange::new(start, colon.map_or(node.range().end(), |colon| colon.range().start()))
}

/// The string that a module's, a type's or a function's block starts with, without its indentation.
fn docstring(node: Node) -> Option<String> {
    let first = match ast::Function::cast(node) {
        Some(function) => function.body()?.syntax().children().next()?,
        None => {
            node.children().find(|&child| ast::Decl::cast(child).is_some() || ast::Member::cast(child).is_some())?
        }
    };
    let string = first.children().next().filter(|_| matches!(first.kind(), Kind::Docstring | Kind::ExprStmt))?;
    let token = string.tokens().next().filter(|token: &Token| token.kind() == Kind::Str)?;
    let text = literal::string(token).ok()?;
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<&str> = text.lines().map(|line| &line[indent(line).min(common)..]).collect();
    Some(lines.join("\n").trim().to_owned())
}
