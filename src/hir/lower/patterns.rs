//! Patterns.

use super::*;

impl<'a> Lower<'a> {
    pub(super) fn pattern(&mut self, node: ast::Pat<'a>) -> Pat {
        self.pattern_or(Some(node), node.range())
    }

    /// A pattern that may be missing from `parent`.
    pub(super) fn pattern_or(&mut self, node: Option<ast::Pat<'a>>, parent: TextRange) -> Pat {
        let range = node.map_or(parent, AstNode::range);
        let kind = node.filter(|_| !self.is_broken(range)).and_then(|node| self.pattern_kind(node));
        Pat { spot: self.spot(range), kind: kind.unwrap_or(PatKind::Invalid) }
    }

    fn pattern_kind(&mut self, node: ast::Pat<'a>) -> Option<PatKind> {
        Some(match node {
            ast::Pat::LiteralPat(it) => match self.expr(it.value()?).kind {
                ExprKind::Literal(literal) => PatKind::Literal(literal),
                ExprKind::Invalid => return None,
                _ => {
                    let error = ErrorKind::Grammar.at(it.range(), "an f-string cannot be a pattern");
                    self.report(error.help("compare with it in a guard"));
                    return None;
                }
            },
            ast::Pat::PathPat(it) => {
                let path = self.path(it.path());
                let args = it.open().map(|_| it.args().map(|arg| self.pattern_arg(arg)).collect());
                match (&path[..], &args) {
                    ([only], None) if only.name == "_" => PatKind::Wild,
                    _ => PatKind::Path { path, args },
                }
            }
            ast::Pat::ParenPat(it) => self.pattern_kind(it.inner()?)?,
            ast::Pat::TuplePat(it) => PatKind::Tuple(it.elements().map(|element| self.pattern(element)).collect()),
            ast::Pat::OrPat(it) => PatKind::Or(it.alternatives().map(|one| self.pattern(one)).collect()),
        })
    }

    fn pattern_arg(&mut self, node: ast::PatArg<'a>) -> (Option<Ident>, Pat) {
        (node.name().map(|name| self.ident(name)), self.pattern_or(node.pattern(), node.range()))
    }
}
