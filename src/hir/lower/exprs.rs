//! Expressions.

use super::*;

impl<'a> Lower<'a> {
    pub(super) fn expr(&mut self, node: ast::Expr<'a>) -> Expr {
        let range = node.range();
        let kind = match node {
            ast::Expr::IfExpr(it) => return self.if_expr(it),
            ast::Expr::MatchExpr(it) => return self.match_expr(it),
            ast::Expr::LoopExpr(it) => return self.loop_expr(it),
            _ if self.is_broken(range) => None,
            ast::Expr::ParenExpr(it) => return self.expr_or(it.inner(), range),
            ast::Expr::NameExpr(it) => return self.name(it),
            _ => self.expr_kind(node),
        };
        Expr { spot: self.spot(range), kind: kind.unwrap_or(ExprKind::Invalid) }
    }

    /// An expression that may be missing from `parent`.
    pub(super) fn expr_or(&mut self, node: Option<ast::Expr<'a>>, parent: TextRange) -> Expr {
        match node {
            Some(node) => self.expr(node),
            None => self.invalid(parent),
        }
    }

    pub(super) fn invalid(&mut self, range: TextRange) -> Expr {
        Expr { spot: self.spot(range), kind: ExprKind::Invalid }
    }

    fn boxed(&mut self, node: Option<ast::Expr<'a>>) -> Option<Box<Expr>> {
        Some(Box::new(self.expr(node?)))
    }

    fn all(&mut self, nodes: impl Iterator<Item = ast::Expr<'a>>) -> Vec<Expr> {
        compact(nodes.map(|node| self.expr(node)))
    }

    fn name(&mut self, node: ast::NameExpr) -> Expr {
        let Some(token) = node.name() else { return self.invalid(node.range()) };
        self.mention(token);
        let name = self.ident(token);
        Expr { spot: name.spot, kind: ExprKind::Name(name) }
    }

    /// `None` stands for what is broken or refused.
    fn expr_kind(&mut self, node: ast::Expr<'a>) -> Option<ExprKind> {
        Some(match node {
            ast::Expr::Literal(it) => ExprKind::Literal(self.literal(it, false)?),
            ast::Expr::StringExpr(it) => self.string(it)?,
            ast::Expr::SuperExpr(_) => ExprKind::Super,
            ast::Expr::TupleExpr(it) => ExprKind::Tuple(self.all(it.elements())),
            ast::Expr::ListExpr(it) => ExprKind::List(self.all(it.elements())),
            ast::Expr::SetExpr(it) => ExprKind::Set(self.all(it.elements())),
            ast::Expr::DictExpr(it) => ExprKind::Dict(it.entries().map(|entry| self.entry(entry)).collect()),
            ast::Expr::Comprehension(it) => self.comprehension(it)?,
            ast::Expr::MemberExpr(it) => self.member(it)?,
            ast::Expr::SubscriptExpr(it) => self.subscript(it)?,
            ast::Expr::SliceExpr(it) => ExprKind::Slice {
                base: self.boxed(it.base())?,
                start: self.boxed(it.start()),
                stop: self.boxed(it.stop().and_then(ast::SliceStop::value)),
                step: self.boxed(it.step().and_then(ast::SliceStep::value)),
            },
            ast::Expr::CallExpr(it) => {
                ExprKind::Call { callee: self.boxed(it.callee())?, args: compact(it.args().map(|arg| self.arg(arg))) }
            }
            ast::Expr::TryExpr(it) => ExprKind::Try(self.boxed(it.operand())?),
            ast::Expr::AwaitExpr(it) => {
                self.need(Need::Async, it.keyword()?.range());
                ExprKind::Await(self.boxed(it.operand())?)
            }
            ast::Expr::UnaryExpr(it) => self.unary(it)?,
            ast::Expr::BinaryExpr(it) => ExprKind::Binary {
                op: binary_op(it.op()?.kind())?,
                lhs: self.boxed(it.lhs())?,
                rhs: self.boxed(it.rhs())?,
            },
            ast::Expr::CompareExpr(it) => ExprKind::Compare {
                first: self.boxed(it.first())?,
                rest: compact(
                    it.rest()
                        .map(|it| Some((compare_op(it)?, self.expr(it.operand()?))))
                        .collect::<Option<Vec<_>>>()?,
                ),
            },
            ast::Expr::IsExpr(it) => {
                let test = self.is(it.subject(), it.pattern())?;
                let Some(_) = it.not_token() else { return Some(test) };
                ExprKind::Unary {
                    op: UnaryOp::Not,
                    operand: Box::new(Expr { spot: self.spot(it.range()), kind: test }),
                }
            }
            ast::Expr::LetExpr(it) => self.is(it.subject(), it.pattern())?,
            ast::Expr::RangeExpr(it) => ExprKind::Range {
                start: self.boxed(it.start())?,
                end: self.boxed(it.end())?,
                inclusive: it.inclusive().is_some(),
            },
            ast::Expr::ConditionalExpr(it) => ExprKind::If {
                branches: vec![(self.expr(it.condition()?), vec![self.expr(it.then()?).into_stmt()])],
                otherwise: Some(vec![self.expr(it.otherwise()?).into_stmt()]),
            },
            ast::Expr::Closure(it) => self.closure(it)?,
            _ => return None,
        })
    }

    fn entry(&mut self, node: ast::Entry<'a>) -> (Expr, Expr) {
        (self.expr_or(node.key(), node.range()), self.expr_or(node.value(), node.range()))
    }

    fn arg(&mut self, node: ast::Arg<'a>) -> Arg {
        Arg { name: node.name().map(|name| self.ident(name)), value: self.expr_or(node.value(), node.range()) }
    }

    fn comprehension(&mut self, node: ast::Comprehension<'a>) -> Option<ExprKind> {
        let (kind, element) = match (node.open().map(Token::kind), node.entry()) {
            (_, Some(entry)) => {
                let (key, value) = self.entry(entry);
                (Collection::Dict, Expr { spot: self.spot(entry.range()), kind: ExprKind::Tuple(vec![key, value]) })
            }
            (Some(Kind::LBracket), _) => (Collection::List, self.expr(node.element()?)),
            (Some(_), _) => (Collection::Set, self.expr(node.element()?)),
            (None, _) => (Collection::Generator, self.expr(node.element()?)),
        };
        let clauses = node.clauses().map(|clause| match clause {
            ast::Clause::ForClause(it) => Clause::For {
                target: self.target_or(it.target(), it.range(), true),
                source: self.expr_or(it.source(), it.range()),
            },
            ast::Clause::Guard(it) => Clause::If(self.expr_or(it.condition(), it.range())),
        });
        Some(ExprKind::Comprehension { kind, element: Box::new(element), clauses: compact(clauses) })
    }

    fn member(&mut self, node: ast::MemberExpr<'a>) -> Option<ExprKind> {
        let (base, name) = (self.boxed(node.base())?, node.name()?);
        if name.kind() == Kind::Int {
            let index = self.decoded(crate::syntax::literal::int(name))?;
            return Some(ExprKind::TupleIndex { base, index: index.try_into().unwrap_or(u32::MAX) });
        }
        self.mention(name);
        Some(ExprKind::Member { base, name: self.ident(name), colons: node.colons().is_some() })
    }

    fn subscript(&mut self, node: ast::SubscriptExpr<'a>) -> Option<ExprKind> {
        let base = self.boxed(node.parts().next())?;
        let inside = || node.syntax().children().skip(1);
        let range = inside().map(|part| part.range()).reduce(TextRange::cover)?;
        let types = self.nodes_as_types(inside());
        let index = match inside().map(ast::Expr::cast).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[only]) => Some(self.expr(only)),
            // `grid[x, y]` has a tuple for its key.
            Some(parts) => {
                Some(Expr { kind: ExprKind::Tuple(self.all(parts.iter().copied())), spot: self.spot(range) })
            }
            None => None,
        };
        if index.is_none() && types.is_none() {
            self.report(ErrorKind::Grammar.at(range, "this is neither an index nor a list of types"));
            return None;
        }
        Some(ExprKind::Subscript { base, index: index.map(Box::new), types })
    }

    fn unary(&mut self, node: ast::UnaryExpr<'a>) -> Option<ExprKind> {
        let op = match (node.op()?.kind(), node.operand()?) {
            (Kind::Minus, ast::Expr::Literal(number)) if matches!(number.token()?.kind(), Kind::Int | Kind::Float) => {
                return self.literal(number, true).map(ExprKind::Literal);
            }
            (Kind::Minus, _) => UnaryOp::Neg,
            (Kind::Tilde, _) => UnaryOp::Invert,
            _ => UnaryOp::Not,
        };
        Some(ExprKind::Unary { op, operand: self.boxed(node.operand())? })
    }

    fn is(&mut self, subject: Option<ast::Expr<'a>>, pattern: Option<ast::Pat<'a>>) -> Option<ExprKind> {
        Some(ExprKind::Is { subject: self.boxed(subject)?, pattern: Box::new(self.pattern(pattern?)) })
    }

    fn closure(&mut self, node: ast::Closure<'a>) -> Option<ExprKind> {
        let (mut params, mut seen) = (Vec::new(), FxHashMap::default());
        for param in node.params() {
            let name = param.name()?;
            if name.text() != "_" {
                self.is_new("parameter", name, &mut seen);
            }
            params.push((self.ident(name), param.ty().map(|ty| self.ty(ty))));
        }
        let mut body = Vec::new();
        self.statement(node.body()?, &mut body);
        Some(ExprKind::Closure { params, body: Box::new(body.pop()?) })
    }
}

/// The operation of an operator, or of its form with `=`.
pub fn binary_op(kind: Kind) -> Option<BinaryOp> {
    Some(match kind {
        Kind::AndKw => BinaryOp::And,
        Kind::OrKw => BinaryOp::Or,
        Kind::Plus | Kind::PlusEq => BinaryOp::Add,
        Kind::Minus | Kind::MinusEq => BinaryOp::Sub,
        Kind::Star | Kind::StarEq => BinaryOp::Mul,
        Kind::Slash | Kind::SlashEq => BinaryOp::Div,
        Kind::SlashSlash | Kind::SlashSlashEq => BinaryOp::FloorDiv,
        Kind::Percent | Kind::PercentEq => BinaryOp::Mod,
        Kind::StarStar | Kind::StarStarEq => BinaryOp::Pow,
        Kind::At | Kind::AtEq => BinaryOp::MatMul,
        Kind::Amp | Kind::AmpEq => BinaryOp::BitAnd,
        Kind::Pipe | Kind::PipeEq => BinaryOp::BitOr,
        Kind::Caret | Kind::CaretEq => BinaryOp::BitXor,
        Kind::Shl | Kind::ShlEq => BinaryOp::Shl,
        Kind::Shr | Kind::ShrEq => BinaryOp::Shr,
        Kind::PipeForward => BinaryOp::PipeForward,
        Kind::PipeBackward => BinaryOp::PipeBackward,
        _ => return None,
    })
}

fn compare_op(node: ast::Comparison) -> Option<CompareOp> {
    Some(match (node.op()?.kind(), node.not_token().is_some()) {
        (Kind::EqEq | Kind::IsKw, false) => CompareOp::Eq,
        (Kind::NotEq | Kind::IsKw, _) => CompareOp::Ne,
        (Kind::Lt, _) => CompareOp::Lt,
        (Kind::LtEq, _) => CompareOp::Le,
        (Kind::Gt, _) => CompareOp::Gt,
        (Kind::GtEq, _) => CompareOp::Ge,
        (_, false) => CompareOp::In,
        (_, true) => CompareOp::NotIn,
    })
}
