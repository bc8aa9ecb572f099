//! Statements, and the expressions that have blocks.

use super::*;
use crate::syntax::{Element, MAX_DEPTH, Node, declared_names};

/// The string of a statement that is nothing else.
pub fn docstring(stmt: ast::Stmt<'_>) -> Option<Token<'_>> {
    let ast::Stmt::ExprStmt(stmt) = stmt else { return None };
    let ast::Expr::StringExpr(string) = stmt.value()? else { return None };
    string.syntax().tokens().next().filter(|token| token.kind() == Kind::Str)
}

impl<'a> Lower<'a> {
    /// If the block `has_value`, a string at its end is that value rather than a docstring.
    pub(super) fn statements(&mut self, node: ast::Block<'a>, has_value: bool) -> Block {
        let mut block = Vec::with_capacity(node.syntax().children().count());
        let mut stmts = node.stmts().peekable();
        while let Some(stmt) = stmts.next() {
            if docstring(stmt).is_none() || (has_value && stmts.peek().is_none()) {
                self.statement(stmt, &mut block);
            }
        }
        block
    }

    /// The block of `header`. If that line is broken, the names that it was meant to bind come first.
    fn block_of(&mut self, header: Node<'a>, node: Option<ast::Block<'a>>) -> Block {
        let mut block = node.map(|node| self.statements(node, true)).unwrap_or_default();
        if self.is_broken(header.range()) {
            let bindings = self.invalid_bindings(header);
            block.splice(..0, bindings);
        }
        // A block that is missing has been reported, and might have had any value.
        if block.is_empty() && node.is_none_or(|node| node.stmts().next().is_none()) {
            block.push(self.invalid(header.header()).into_stmt());
        }
        block
    }

    pub(super) fn statement(&mut self, node: ast::Stmt<'a>, block: &mut Block) {
        let range = node.range();
        let kind = match node {
            ast::Stmt::While(it) => StmtKind::While {
                condition: self.expr_or(it.condition(), range),
                body: self.block_of(it.syntax(), it.body()),
            },
            ast::Stmt::For(it) => StmtKind::For {
                target: self.target_or(it.target(), range, true),
                source: self.expr_or(it.source(), range),
                body: self.block_of(it.syntax(), it.body()),
            },
            ast::Stmt::Refused(_) => return self.refused(node.syntax(), block),
            _ if self.is_broken(range) && !has_own_blocks(node) => return self.refused(node.syntax(), block),
            ast::Stmt::ExprStmt(it) => return block.push(self.expr_or(it.value(), range).into_stmt()),
            ast::Stmt::Pass(_) => return,
            ast::Stmt::Assign(it) => self.assign(it),
            ast::Stmt::Update(it) => self.update(it),
            ast::Stmt::Return(it) => StmtKind::Return(it.value().map(|value| self.expr(value))),
            ast::Stmt::Break(it) => StmtKind::Break(it.value().map(|value| self.expr(value))),
            ast::Stmt::Yield(it) => StmtKind::Yield(it.value().map(|value| self.expr(value))),
            ast::Stmt::Continue(_) => StmtKind::Continue,
            ast::Stmt::Assert(it) => self.assert(it),
        };
        let is_loop = matches!(node, ast::Stmt::While(_) | ast::Stmt::For(_));
        block.push(Stmt { spot: self.spot(if is_loop { node.syntax().header() } else { range }), kind });
    }

    fn assign(&mut self, node: ast::Assign<'a>) -> StmtKind {
        let range = node.range();
        let first = node.parts().next().map_or(range, AstNode::range);
        let prefix = TextRange::new(range.start(), first.start());
        let binder = match (node.let_token(), node.mut_token()) {
            (_, Some(_)) => Binder::Mut,
            (Some(_), None) => Binder::Let(self.spot(prefix)),
            (None, None) => Binder::None(self.spot(prefix)),
        };
        let ty = node.ty().map(|ty| self.ty(ty));
        let only_names = !prefix.is_empty() || ty.is_some();
        let (mut targets, mut parts) = (Vec::with_capacity(1), node.parts().peekable());
        while let Some(part) = parts.next() {
            if parts.peek().is_none() {
                return StmtKind::Assign { binder, targets, ty, value: self.expr(part) };
            }
            targets.push(self.target(part, only_names));
        }
        StmtKind::Expr(self.invalid(range))
    }

    fn update(&mut self, node: ast::Update<'a>) -> StmtKind {
        let range = node.range();
        let target = match node.target() {
            Some(ast::Expr::TupleExpr(tuple)) => self.not_a_place(tuple.range(), false),
            target => self.target_or(target, range, false),
        };
        let op = node.op().and_then(|op| exprs::binary_op(op.kind())).unwrap_or(BinaryOp::Add);
        StmtKind::Update { target, op, value: self.expr_or(node.value(), range) }
    }

    fn assert(&mut self, node: ast::Assert<'a>) -> StmtKind {
        let (mut condition, mut message) = (node.condition(), node.message());
        if let (Some(ast::Expr::TupleExpr(tuple)), None) = (condition, message)
            && let [first, second] = tuple.elements().collect::<Vec<_>>()[..]
        {
            (condition, message) = (Some(first), Some(second));
        }
        StmtKind::Assert {
            condition: self.expr_or(condition, node.range()),
            raises: node.raises().map(|kind| self.ident(kind)),
            message: message.map(|message| self.expr(message)),
        }
    }

    pub(super) fn target_or(&mut self, node: Option<ast::Expr<'a>>, parent: TextRange, only_names: bool) -> Expr {
        match node.filter(|node| !self.is_broken(node.range())) {
            Some(node) => self.target(node, only_names),
            None => Expr {
                spot: self.spot(parent),
                kind: ExprKind::Name(Ident { name: "_".into(), spot: self.spot(parent) }),
            },
        }
    }

    /// What is assigned to. A declaration or a loop takes `only_names`, and no fields or elements.
    fn target(&mut self, node: ast::Expr<'a>, only_names: bool) -> Expr {
        match node {
            ast::Expr::NameExpr(_) => self.expr(node),
            ast::Expr::MemberExpr(_) | ast::Expr::SubscriptExpr(_) if !only_names => self.expr(node),
            ast::Expr::ParenExpr(it) => self.target_or(it.inner(), it.range(), only_names),
            ast::Expr::TupleExpr(it) => {
                let elements = it.elements().map(|element| self.target(element, only_names)).collect();
                Expr { spot: self.spot(it.range()), kind: ExprKind::Tuple(elements) }
            }
            _ => self.not_a_place(node.range(), only_names),
        }
    }

    fn not_a_place(&mut self, range: TextRange, only_names: bool) -> Expr {
        let (message, help) = if only_names {
            ("only a name can be declared here", "a field or an element is assigned with a plain `=`, and no type")
        } else {
            ("cannot assign to this expression", "assign to a variable, a field or one element, but not to a slice")
        };
        self.report(ErrorKind::Grammar.at(range, message).help(help));
        self.invalid(range)
    }

    /// A statement that has been reported. Its names are still bound, and the blocks under it still checked.
    fn refused(&mut self, node: Node<'a>, block: &mut Block) {
        let range = node.header();
        block.extend(self.invalid_bindings(node));
        for body in ast::Refused::cast(node).into_iter().flat_map(ast::Refused::blocks) {
            let body = self.statements(body, false);
            // What a `try` or a `with` binds would be visible after it in Python.
            let targets = body.iter().filter_map(|stmt| match &stmt.kind {
                StmtKind::Assign { targets, .. } => Some(targets),
                _ => None,
            });
            let names = targets.flatten().filter(|target| matches!(target.kind, ExprKind::Name(_)));
            let bindings: Vec<_> = names.map(|name| invalid_binding(name.clone())).collect();
            let condition = self.invalid(range);
            block.push(Stmt { spot: condition.spot, kind: StmtKind::While { condition, body } });
            block.extend(bindings);
        }
        block.push(self.invalid(range).into_stmt());
    }

    fn invalid_bindings(&mut self, node: Node<'a>) -> Vec<Stmt> {
        // The further headers of a `try` are the nodes between its blocks.
        let headers = node.children().skip_while(|it| it.kind() != Kind::Block).filter(|it| it.kind() == Kind::Skipped);
        let names = [node].into_iter().chain(headers).flat_map(declared_names).filter(|name| name.text() != "self");
        let names = names.map(|name| self.ident(name));
        names.map(|name| invalid_binding(Expr { spot: name.spot, kind: ExprKind::Name(name) })).collect()
    }

    pub(super) fn if_expr(&mut self, node: ast::IfExpr<'a>) -> Expr {
        let spot = self.spot(node.branches().next().map_or(node.range(), |branch| branch.syntax().header()));
        let (outer, mut branches) = (self.pattern_branches, Vec::with_capacity(node.branches().count()));
        for branch in node.branches() {
            // What follows a pattern that does not match is generated inside it, so each is a link of a chain.
            self.pattern_branches += u32::from(!branches.is_empty() && branch.condition().is_some_and(has_pattern));
            if self.pattern_branches > MAX_DEPTH {
                let message = format!("these branches nest more than {MAX_DEPTH} patterns deep");
                self.report(ErrorKind::Limit.at(branch.syntax().header(), message).help("use a `match`"));
                self.pattern_branches = outer;
                return Expr { spot, kind: ExprKind::Invalid };
            }
            branches.push((
                self.expr_or(branch.condition(), branch.range()),
                self.block_of(branch.syntax(), branch.body()),
            ));
        }
        let otherwise = node.otherwise().map(|block| self.statements(block, true));
        self.pattern_branches = outer;
        Expr { spot, kind: ExprKind::If { branches, otherwise } }
    }

    pub(super) fn match_expr(&mut self, node: ast::MatchExpr<'a>) -> Expr {
        let header = node.syntax().header();
        let subject = Box::new(self.expr_or(node.subject(), header));
        let arms = compact(node.arms().map(|arm| self.arm(arm)));
        let kind = if arms.is_empty() { ExprKind::Invalid } else { ExprKind::Match { subject, arms } };
        Expr { spot: self.spot(header), kind }
    }

    fn arm(&mut self, node: ast::Arm<'a>) -> Arm {
        let guard = node.guard().filter(|guard| !self.is_broken(guard.range()));
        Arm {
            pattern: self.pattern_or(node.pattern(), node.syntax().header()),
            guard: guard.map(|guard| self.expr_or(guard.condition(), guard.range())),
            body: self.block_of(node.syntax(), node.body()),
        }
    }

    pub(super) fn loop_expr(&mut self, node: ast::LoopExpr<'a>) -> Expr {
        Expr {
            spot: self.spot(node.syntax().header()),
            kind: ExprKind::Loop(self.block_of(node.syntax(), node.body())),
        }
    }
}

fn has_pattern(condition: ast::Expr) -> bool {
    condition.syntax().descendants().filter_map(Element::into_node).any(|node| ast::Pat::cast(node).is_some())
}

fn has_own_blocks(stmt: ast::Stmt) -> bool {
    let ast::Stmt::ExprStmt(stmt) = stmt else { return false };
    matches!(stmt.value(), Some(ast::Expr::IfExpr(_) | ast::Expr::MatchExpr(_) | ast::Expr::LoopExpr(_)))
}

/// `mut name = <invalid>`, after which any use of the name is silent.
fn invalid_binding(name: Expr) -> Stmt {
    let value = Expr { spot: name.spot, kind: ExprKind::Invalid };
    Stmt { spot: name.spot, kind: StmtKind::Assign { binder: Binder::Mut, targets: vec![name], ty: None, value } }
}
