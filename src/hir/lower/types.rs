//! Types, and expressions that can be read as types.

use super::imports::Mention;
use super::*;
use crate::syntax::Node;

impl<'a> Lower<'a> {
    pub(super) fn ty(&mut self, node: ast::Type<'a>) -> TypeRef {
        let kind = if self.is_broken(node.range()) { None } else { self.type_kind(node) };
        TypeRef { spot: self.spot(node.range()), kind: kind.unwrap_or(TypeRefKind::Invalid) }
    }

    pub(super) fn invalid_type(&mut self, range: TextRange) -> TypeRef {
        TypeRef { spot: self.spot(range), kind: TypeRefKind::Invalid }
    }

    fn type_kind(&mut self, node: ast::Type<'a>) -> Option<TypeRefKind> {
        match node {
            ast::Type::PathType(it) => {
                let args = compact(it.args().map(|arg| self.ty(arg)));
                self.path_type(&it.path()?.segments().collect::<Vec<_>>(), args, it.range())
            }
            ast::Type::NoneType(_) => Some(TypeRefKind::Tuple(Vec::new())),
            ast::Type::ParenType(it) => self.type_kind(it.inner()?),
            ast::Type::TupleType(it) => Some(TypeRefKind::Tuple(it.elements().map(|ty| self.ty(ty)).collect())),
            ast::Type::FunctionType(it) => {
                let params = match (it.params(), it.params_expr()) {
                    (Some(ast::Type::ParenType(one)), _) => vec![self.ty(one.inner()?)],
                    (Some(ast::Type::TupleType(all)), _) => all.elements().map(|ty| self.ty(ty)).collect(),
                    (_, Some(ast::Expr::ParenExpr(one))) => vec![self.node_as_type(one.inner()?.syntax())?],
                    (_, Some(ast::Expr::TupleExpr(all))) => self.nodes_as_types(all.syntax().children())?,
                    _ => return None,
                };
                Some(TypeRefKind::Function { params, ret: Box::new(self.ty(it.ret()?.ty()?)) })
            }
            ast::Type::RefusedType(_) => None,
        }
    }

    fn path_type(&mut self, segments: &[Token<'a>], args: Vec<TypeRef>, whole: TextRange) -> Option<TypeRefKind> {
        match *segments {
            [only] if only.text() == "_" && args.is_empty() => return Some(TypeRefKind::Infer),
            [root, name, ..] if root.text() == "rust" => {
                self.mention_crate(Mention { name, whole, version: None }).then_some(())?;
            }
            _ => self.mention(*segments.last()?),
        }
        Some(TypeRefKind::Path { path: segments.iter().map(|&segment| self.ident(segment)).collect(), args })
    }

    /// What stands in a subscript, as type arguments, if all of it can be read so.
    pub(super) fn nodes_as_types(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Option<Vec<TypeRef>> {
        nodes.map(|node| self.node_as_type(node)).collect()
    }

    fn node_as_type(&mut self, node: Node<'a>) -> Option<TypeRef> {
        let kind = match ast::Expr::cast(node) {
            None => self.type_kind(ast::Type::cast(node)?)?,
            Some(ast::Expr::ParenExpr(it)) => return self.node_as_type(it.inner()?.syntax()),
            Some(ast::Expr::Literal(it)) if it.token()?.kind() == Kind::NoneKw => TypeRefKind::Tuple(Vec::new()),
            Some(ast::Expr::TupleExpr(it)) => TypeRefKind::Tuple(self.nodes_as_types(it.syntax().children())?),
            Some(ast::Expr::SubscriptExpr(it)) => {
                let segments = segments(it.parts().next()?)?;
                let args = self.nodes_as_types(node.children().skip(1))?;
                self.path_type(&segments, args, node.range())?
            }
            Some(expr) => self.path_type(&segments(expr)?, Vec::new(), node.range())?,
        };
        Some(TypeRef { spot: self.spot(node.range()), kind })
    }

    pub(super) fn expr_as_path(&mut self, expr: ast::Expr<'a>) -> Option<Vec<Ident>> {
        Some(segments(expr)?.into_iter().map(|segment| self.ident(segment)).collect())
    }
}

/// The names in an expression such as `a.b.c`.
fn segments(mut expr: ast::Expr<'_>) -> Option<Vec<Token<'_>>> {
    let mut segments = Vec::new();
    while let ast::Expr::MemberExpr(member) = expr {
        segments.push(member.name().filter(|name| name.kind() == Kind::Ident)?);
        expr = member.base()?;
    }
    let ast::Expr::NameExpr(first) = expr else { return None };
    segments.push(first.name()?);
    segments.reverse();
    Some(segments)
}
