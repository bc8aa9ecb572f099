//! Functions and methods: their signatures, and what kind of body they have.

use super::*;
use crate::syntax::literal;

impl<'a> Lower<'a> {
    /// `owner` is the kind of type that a method belongs to.
    pub(super) fn function(&mut self, node: ast::Function<'a>, id: FnId, owner: Option<&TypeKind>) -> Option<Function> {
        let (keyword, name) = (node.keyword()?, node.name()?);
        let is_broken = self.is_broken(keyword.range());
        let (decorators, dropped_decorator) = self.decorators(node.decorators(), Some(id));
        if let Some(token) = node.async_token() {
            self.need(Need::Async, token.range());
        }
        let receiver = node.receiver().and_then(|receiver| Some((receiver, receiver.name()?)));
        let mut params = Vec::new();
        let stray_receiver = receiver.filter(|_| owner.is_none());
        if let Some((receiver, token)) = stray_receiver {
            let message = format!("`{}` can be a parameter only of a method", token.text());
            if !is_broken {
                self.invalid_declaration(token.range(), message, "indent the function so that it belongs to a type");
            }
            params.push(self.untyped_param(token, receiver.range()));
        }
        self.params(node, id, &mut params);
        let ret = match node.ret() {
            Some(ty) => Some(self.ty(ty)),
            None => is_broken.then(|| self.invalid_type(name.range())),
        };
        let is_variadic = node.params().any(|param| param.stars().is_some());
        // A `main` that awaits is async whether it says so or not.
        let awaits = || node.syntax().descendants().any(|it| it.into_node().and_then(ast::AwaitExpr::cast).is_some());
        Some(Function {
            name: self.ident(name),
            spot: self.spot(keyword.range()),
            decorators,
            is_async: node.async_token().is_some() || owner.is_none() && name.text() == "main" && awaits(),
            type_params: self.type_params(node.type_params()),
            receiver: receiver.filter(|_| owner.is_some()).map(|(node, token)| self.receiver(node, token)),
            params: compact(params),
            ret,
            body: self.function_body(node, id, name, owner == Some(&TypeKind::Trait)),
            incomplete: is_broken || dropped_decorator || is_variadic || stray_receiver.is_some(),
        })
    }

    fn receiver(&mut self, node: ast::Receiver, name: Token) -> (Receiver, Spot) {
        let kind = match (name.kind(), node.mut_token()) {
            (Kind::Ident, _) => Receiver::Cls,
            (_, Some(_)) => Receiver::Mut,
            (_, None) => Receiver::Plain,
        };
        (kind, self.spot(node.range()))
    }

    fn params(&mut self, function: ast::Function<'a>, id: FnId, params: &mut Vec<Param>) {
        let mut seen = FxHashMap::default();
        for (index, node) in function.params().enumerate() {
            let Some(name) = node.name().filter(|it| self.fits(index, "parameters", it.range())) else { continue };
            if name.text() != "_" {
                self.is_new("parameter", name, &mut seen);
            }
            let Some(ty) = node.ty().filter(|_| node.stars().is_none()) else {
                params.push(self.untyped_param(name, node.range()));
                self.default(node, id, params);
                continue;
            };
            let mut_spot = self.spot(TextRange::empty(name.range().start()));
            let (name, mutable) = (self.ident(name), node.mut_token().is_some());
            params.push(Param { name, mutable, mut_spot, ty: self.ty(ty), has_default: false });
            self.default(node, id, params);
        }
    }

    /// Lowers the default of the last of `params`, if it has one.
    fn default(&mut self, node: ast::Param<'a>, id: FnId, params: &mut [Param]) {
        let index = params.len() - 1;
        if let Some(default) = node.default() {
            params[index].has_default = true;
            self.value_body(BodyId::ParamDefault(id, index as u16), Some(default), node.range());
        }
    }

    /// A parameter that has been reported, and with which the body may do anything.
    fn untyped_param(&mut self, name: Token, range: TextRange) -> Param {
        let (name, ty) = (self.ident(name), self.invalid_type(range));
        Param { name, mutable: true, mut_spot: name.spot, ty, has_default: false }
    }

    fn function_body(&mut self, node: ast::Function<'a>, id: FnId, name: Token, in_trait: bool) -> BodyKind {
        let Some(block) = node.body() else {
            if in_trait && node.colon().is_none() {
                return BodyKind::Absent;
            }
            if !self.parse.has_error_in(node.range()) {
                let message = format!("method `{}` has no body", name.text());
                self.invalid_declaration(name.range(), message, "add `:` and a body; only a trait may leave it out");
            }
            self.out.bodies.insert(BodyId::Function(id), Arc::new(Body { block: Vec::new(), incomplete: true }));
            return BodyKind::Code;
        };
        if let Some(template) = self.is_std.then(|| template(block)).flatten() {
            self.out.templates.insert(id, template);
        }
        self.body(BodyId::Function(id), name.range().cover(block.range()), |this| this.statements(block, false));
        let mut code = block.stmts().filter(|&stmt| stmts::docstring(stmt).is_none());
        let is_stub = matches!(code.next(), Some(ast::Stmt::Pass(pass)) if pass.ellipsis().is_some());
        if is_stub && code.next().is_none() { BodyKind::Stub } else { BodyKind::Code }
    }

    pub(super) fn type_params(&mut self, nodes: impl Iterator<Item = ast::TypeParam<'a>>) -> Vec<TypeParam> {
        let (mut params, mut seen, mut after_bound) = (Vec::new(), FxHashMap::default(), false);
        for node in nodes {
            let Some(name) = node.name() else { continue };
            self.mention(name);
            let bounds: Vec<_> = node.bounds().map(|bound| self.ty(bound)).collect();
            // A bare name after a bound may be one more bound, and those may repeat.
            if (after_bound && bounds.is_empty()) || self.is_new("type parameter", name, &mut seen) {
                after_bound |= !bounds.is_empty();
                params.push(TypeParam { name: self.ident(name), bounds });
            }
        }
        params
    }
}

/// The last string of a body that holds only strings.
fn template(block: ast::Block) -> Option<String> {
    let strings: Option<Vec<_>> = block.stmts().map(stmts::docstring).collect();
    literal::string(*strings?.last()?).ok()
}
