//! @generated from `grammar/incan.ungram` by `cargo test generated`. Do not edit.

use super::{AstNode, Kind, Node, Token, children, tokens};

#[derive(Clone, Copy, Debug)]
pub struct SourceFile<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SourceFile<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SourceFile).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SourceFile<'a> {
    pub fn decls(self) -> impl Iterator<Item = Decl<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub enum Decl<'a> {
    Import(Import<'a>),
    FromImport(FromImport<'a>),
    TestsBlock(TestsBlock<'a>),
    When(When<'a>),
    Function(Function<'a>),
    TypeDecl(TypeDecl<'a>),
    Alias(Alias<'a>),
    ValueDecl(ValueDecl<'a>),
    Docstring(Docstring<'a>),
    Refused(Refused<'a>),
}
impl<'a> AstNode<'a> for Decl<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::Import => Some(Self::Import(Import(node))),
            Kind::FromImport => Some(Self::FromImport(FromImport(node))),
            Kind::TestsBlock => Some(Self::TestsBlock(TestsBlock(node))),
            Kind::When => Some(Self::When(When(node))),
            Kind::Function => Some(Self::Function(Function(node))),
            Kind::TypeDecl => Some(Self::TypeDecl(TypeDecl(node))),
            Kind::Alias => Some(Self::Alias(Alias(node))),
            Kind::ValueDecl => Some(Self::ValueDecl(ValueDecl(node))),
            Kind::Docstring => Some(Self::Docstring(Docstring(node))),
            Kind::Refused => Some(Self::Refused(Refused(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::Import(it) => it.0,
            Self::FromImport(it) => it.0,
            Self::TestsBlock(it) => it.0,
            Self::When(it) => it.0,
            Self::Function(it) => it.0,
            Self::TypeDecl(it) => it.0,
            Self::Alias(it) => it.0,
            Self::ValueDecl(it) => it.0,
            Self::Docstring(it) => it.0,
            Self::Refused(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Import<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Import<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Import).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Import<'a> {
    pub fn path(self) -> Option<ModulePath<'a>> { children(self.0).next() }
    pub fn version(self) -> Option<Version<'a>> { children(self.0).next() }
    pub fn python(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PythonKw]).next() }
    pub fn rename(self) -> Option<Rename<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct FromImport<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for FromImport<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::FromImport).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> FromImport<'a> {
    pub fn public(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PubKw]).next() }
    pub fn path(self) -> Option<ModulePath<'a>> { children(self.0).next() }
    pub fn version(self) -> Option<Version<'a>> { children(self.0).next() }
    pub fn items(self) -> impl Iterator<Item = ImportItem<'a>> { children(self.0) }
    pub fn star(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Star]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TestsBlock<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TestsBlock<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TestsBlock).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TestsBlock<'a> {
    pub fn decls(self) -> impl Iterator<Item = Decl<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct When<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for When<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::When).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> When<'a> {
    pub fn decls(self) -> impl Iterator<Item = Decl<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Function<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Function).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Function<'a> {
    pub fn decorators(self) -> impl Iterator<Item = Decorator<'a>> { children(self.0) }
    pub fn public(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PubKw]).next() }
    pub fn async_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::AsyncKw]).next() }
    pub fn keyword(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::DefKw]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn type_params(self) -> impl Iterator<Item = TypeParam<'a>> { children(self.0) }
    pub fn receiver(self) -> Option<Receiver<'a>> { children(self.0).next() }
    pub fn params(self) -> impl Iterator<Item = Param<'a>> { children(self.0) }
    pub fn ret(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn colon(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Colon]).next() }
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TypeDecl<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TypeDecl<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TypeDecl).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TypeDecl<'a> {
    pub fn decorators(self) -> impl Iterator<Item = Decorator<'a>> { children(self.0) }
    pub fn public(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PubKw]).next() }
    pub fn keyword(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::ModelKw, Kind::ClassKw, Kind::TraitKw, Kind::EnumKw, Kind::TypeKw, Kind::NewtypeKw]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn type_params(self) -> impl Iterator<Item = TypeParam<'a>> { children(self.0) }
    pub fn base(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn extends(self) -> Option<Extends<'a>> { children(self.0).next() }
    pub fn adopts(self) -> Option<Adopts<'a>> { children(self.0).next() }
    pub fn members(self) -> impl Iterator<Item = Member<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Alias<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Alias<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Alias).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Alias<'a> {
    pub fn decorators(self) -> impl Iterator<Item = Decorator<'a>> { children(self.0) }
    pub fn public(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PubKw]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn type_params(self) -> impl Iterator<Item = TypeParam<'a>> { children(self.0) }
    pub fn target(self) -> Option<Type<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct ValueDecl<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ValueDecl<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ValueDecl).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ValueDecl<'a> {
    pub fn decorators(self) -> impl Iterator<Item = Decorator<'a>> { children(self.0) }
    pub fn public(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PubKw]).next() }
    pub fn static_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::StaticKw]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Docstring<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Docstring<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Docstring).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct Refused<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Refused<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Refused).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Refused<'a> {
    pub fn blocks(self) -> impl Iterator<Item = Block<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Decorator<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Decorator<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Decorator).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Decorator<'a> {
    pub fn path(self) -> Option<Path<'a>> { children(self.0).next() }
    pub fn args(self) -> impl Iterator<Item = Arg<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Block<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Block<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Block).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Block<'a> {
    pub fn stmts(self) -> impl Iterator<Item = Stmt<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct StringExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for StringExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::StringExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub enum Expr<'a> {
    Literal(Literal<'a>),
    StringExpr(StringExpr<'a>),
    NameExpr(NameExpr<'a>),
    SuperExpr(SuperExpr<'a>),
    ParenExpr(ParenExpr<'a>),
    TupleExpr(TupleExpr<'a>),
    ListExpr(ListExpr<'a>),
    SetExpr(SetExpr<'a>),
    DictExpr(DictExpr<'a>),
    Comprehension(Comprehension<'a>),
    MemberExpr(MemberExpr<'a>),
    SubscriptExpr(SubscriptExpr<'a>),
    SliceExpr(SliceExpr<'a>),
    CallExpr(CallExpr<'a>),
    TryExpr(TryExpr<'a>),
    AwaitExpr(AwaitExpr<'a>),
    UnaryExpr(UnaryExpr<'a>),
    BinaryExpr(BinaryExpr<'a>),
    CompareExpr(CompareExpr<'a>),
    IsExpr(IsExpr<'a>),
    LetExpr(LetExpr<'a>),
    RangeExpr(RangeExpr<'a>),
    ConditionalExpr(ConditionalExpr<'a>),
    Closure(Closure<'a>),
    IfExpr(IfExpr<'a>),
    MatchExpr(MatchExpr<'a>),
    LoopExpr(LoopExpr<'a>),
    RefusedExpr(RefusedExpr<'a>),
}
impl<'a> AstNode<'a> for Expr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::Literal => Some(Self::Literal(Literal(node))),
            Kind::StringExpr => Some(Self::StringExpr(StringExpr(node))),
            Kind::NameExpr => Some(Self::NameExpr(NameExpr(node))),
            Kind::SuperExpr => Some(Self::SuperExpr(SuperExpr(node))),
            Kind::ParenExpr => Some(Self::ParenExpr(ParenExpr(node))),
            Kind::TupleExpr => Some(Self::TupleExpr(TupleExpr(node))),
            Kind::ListExpr => Some(Self::ListExpr(ListExpr(node))),
            Kind::SetExpr => Some(Self::SetExpr(SetExpr(node))),
            Kind::DictExpr => Some(Self::DictExpr(DictExpr(node))),
            Kind::Comprehension => Some(Self::Comprehension(Comprehension(node))),
            Kind::MemberExpr => Some(Self::MemberExpr(MemberExpr(node))),
            Kind::SubscriptExpr => Some(Self::SubscriptExpr(SubscriptExpr(node))),
            Kind::SliceExpr => Some(Self::SliceExpr(SliceExpr(node))),
            Kind::CallExpr => Some(Self::CallExpr(CallExpr(node))),
            Kind::TryExpr => Some(Self::TryExpr(TryExpr(node))),
            Kind::AwaitExpr => Some(Self::AwaitExpr(AwaitExpr(node))),
            Kind::UnaryExpr => Some(Self::UnaryExpr(UnaryExpr(node))),
            Kind::BinaryExpr => Some(Self::BinaryExpr(BinaryExpr(node))),
            Kind::CompareExpr => Some(Self::CompareExpr(CompareExpr(node))),
            Kind::IsExpr => Some(Self::IsExpr(IsExpr(node))),
            Kind::LetExpr => Some(Self::LetExpr(LetExpr(node))),
            Kind::RangeExpr => Some(Self::RangeExpr(RangeExpr(node))),
            Kind::ConditionalExpr => Some(Self::ConditionalExpr(ConditionalExpr(node))),
            Kind::Closure => Some(Self::Closure(Closure(node))),
            Kind::IfExpr => Some(Self::IfExpr(IfExpr(node))),
            Kind::MatchExpr => Some(Self::MatchExpr(MatchExpr(node))),
            Kind::LoopExpr => Some(Self::LoopExpr(LoopExpr(node))),
            Kind::RefusedExpr => Some(Self::RefusedExpr(RefusedExpr(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::Literal(it) => it.0,
            Self::StringExpr(it) => it.0,
            Self::NameExpr(it) => it.0,
            Self::SuperExpr(it) => it.0,
            Self::ParenExpr(it) => it.0,
            Self::TupleExpr(it) => it.0,
            Self::ListExpr(it) => it.0,
            Self::SetExpr(it) => it.0,
            Self::DictExpr(it) => it.0,
            Self::Comprehension(it) => it.0,
            Self::MemberExpr(it) => it.0,
            Self::SubscriptExpr(it) => it.0,
            Self::SliceExpr(it) => it.0,
            Self::CallExpr(it) => it.0,
            Self::TryExpr(it) => it.0,
            Self::AwaitExpr(it) => it.0,
            Self::UnaryExpr(it) => it.0,
            Self::BinaryExpr(it) => it.0,
            Self::CompareExpr(it) => it.0,
            Self::IsExpr(it) => it.0,
            Self::LetExpr(it) => it.0,
            Self::RangeExpr(it) => it.0,
            Self::ConditionalExpr(it) => it.0,
            Self::Closure(it) => it.0,
            Self::IfExpr(it) => it.0,
            Self::MatchExpr(it) => it.0,
            Self::LoopExpr(it) => it.0,
            Self::RefusedExpr(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ModulePath<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ModulePath<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ModulePath).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ModulePath<'a> {
    pub fn root(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::CrateKw, Kind::RustKw, Kind::PubKw]).next() }
    pub fn segments(self) -> impl Iterator<Item = Token<'a>> { tokens(self.0, &[Kind::Ident]) }
}

#[derive(Clone, Copy, Debug)]
pub struct Version<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Version<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Version).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Version<'a> {
    pub fn requirement(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Str]).next() }
    pub fn features(self) -> Option<Features<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Rename<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Rename<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Rename).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Rename<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct ImportItem<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ImportItem<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ImportItem).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ImportItem<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn version(self) -> Option<Version<'a>> { children(self.0).next() }
    pub fn rename(self) -> Option<Rename<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Features<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Features<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Features).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Features<'a> {
    pub fn names(self) -> impl Iterator<Item = Token<'a>> { tokens(self.0, &[Kind::Str]) }
}

#[derive(Clone, Copy, Debug)]
pub struct Path<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Path<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Path).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Path<'a> {
    pub fn segments(self) -> impl Iterator<Item = Token<'a>> { tokens(self.0, &[Kind::Ident]) }
}

#[derive(Clone, Copy, Debug)]
pub struct Arg<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Arg<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Arg).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Arg<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TypeParam<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TypeParam<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TypeParam).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TypeParam<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn bounds(self) -> impl Iterator<Item = Type<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Receiver<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Receiver<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Receiver).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Receiver<'a> {
    pub fn mut_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::MutKw]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::SelfKw, Kind::Ident]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Param<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Param<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Param).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Param<'a> {
    pub fn mut_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::MutKw]).next() }
    pub fn stars(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Star, Kind::StarStar]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn default(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub enum Type<'a> {
    PathType(PathType<'a>),
    NoneType(NoneType<'a>),
    ParenType(ParenType<'a>),
    TupleType(TupleType<'a>),
    FunctionType(FunctionType<'a>),
    RefusedType(RefusedType<'a>),
}
impl<'a> AstNode<'a> for Type<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::PathType => Some(Self::PathType(PathType(node))),
            Kind::NoneType => Some(Self::NoneType(NoneType(node))),
            Kind::ParenType => Some(Self::ParenType(ParenType(node))),
            Kind::TupleType => Some(Self::TupleType(TupleType(node))),
            Kind::FunctionType => Some(Self::FunctionType(FunctionType(node))),
            Kind::RefusedType => Some(Self::RefusedType(RefusedType(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::PathType(it) => it.0,
            Self::NoneType(it) => it.0,
            Self::ParenType(it) => it.0,
            Self::TupleType(it) => it.0,
            Self::FunctionType(it) => it.0,
            Self::RefusedType(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Extends<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Extends<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Extends).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Extends<'a> {
    pub fn parent(self) -> Option<Type<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Adopts<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Adopts<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Adopts).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Adopts<'a> {
    pub fn traits(self) -> impl Iterator<Item = Type<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    Field(Field<'a>),
    Variant(Variant<'a>),
    Function(Function<'a>),
    Docstring(Docstring<'a>),
    Refused(Refused<'a>),
}
impl<'a> AstNode<'a> for Member<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::Field => Some(Self::Field(Field(node))),
            Kind::Variant => Some(Self::Variant(Variant(node))),
            Kind::Function => Some(Self::Function(Function(node))),
            Kind::Docstring => Some(Self::Docstring(Docstring(node))),
            Kind::Refused => Some(Self::Refused(Refused(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::Field(it) => it.0,
            Self::Variant(it) => it.0,
            Self::Function(it) => it.0,
            Self::Docstring(it) => it.0,
            Self::Refused(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Field<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Field).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Field<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn metadata(self) -> impl Iterator<Item = Metadata<'a>> { children(self.0) }
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn default(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Variant<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Variant<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Variant).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Variant<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn payload(self) -> impl Iterator<Item = Type<'a>> { children(self.0) }
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Metadata<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Metadata<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Metadata).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Metadata<'a> {
    pub fn key(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn value(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Str]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct PathType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for PathType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::PathType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> PathType<'a> {
    pub fn path(self) -> Option<Path<'a>> { children(self.0).next() }
    pub fn args(self) -> impl Iterator<Item = Type<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct NoneType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for NoneType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::NoneType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct ParenType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ParenType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ParenType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ParenType<'a> {
    pub fn inner(self) -> Option<Type<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TupleType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TupleType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TupleType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TupleType<'a> {
    pub fn elements(self) -> impl Iterator<Item = Type<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct FunctionType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for FunctionType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::FunctionType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> FunctionType<'a> {
    pub fn params(self) -> Option<Type<'a>> { children(self.0).next() }
    pub fn params_expr(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn ret(self) -> Option<ReturnType<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct RefusedType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for RefusedType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::RefusedType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct ReturnType<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ReturnType<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ReturnType).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ReturnType<'a> {
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub enum Stmt<'a> {
    ExprStmt(ExprStmt<'a>),
    Assign(Assign<'a>),
    Update(Update<'a>),
    While(While<'a>),
    For(For<'a>),
    Return(Return<'a>),
    Break(Break<'a>),
    Continue(Continue<'a>),
    Pass(Pass<'a>),
    Yield(Yield<'a>),
    Assert(Assert<'a>),
    Refused(Refused<'a>),
}
impl<'a> AstNode<'a> for Stmt<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::ExprStmt => Some(Self::ExprStmt(ExprStmt(node))),
            Kind::Assign => Some(Self::Assign(Assign(node))),
            Kind::Update => Some(Self::Update(Update(node))),
            Kind::While => Some(Self::While(While(node))),
            Kind::For => Some(Self::For(For(node))),
            Kind::Return => Some(Self::Return(Return(node))),
            Kind::Break => Some(Self::Break(Break(node))),
            Kind::Continue => Some(Self::Continue(Continue(node))),
            Kind::Pass => Some(Self::Pass(Pass(node))),
            Kind::Yield => Some(Self::Yield(Yield(node))),
            Kind::Assert => Some(Self::Assert(Assert(node))),
            Kind::Refused => Some(Self::Refused(Refused(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::ExprStmt(it) => it.0,
            Self::Assign(it) => it.0,
            Self::Update(it) => it.0,
            Self::While(it) => it.0,
            Self::For(it) => it.0,
            Self::Return(it) => it.0,
            Self::Break(it) => it.0,
            Self::Continue(it) => it.0,
            Self::Pass(it) => it.0,
            Self::Yield(it) => it.0,
            Self::Assert(it) => it.0,
            Self::Refused(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ExprStmt<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ExprStmt<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ExprStmt).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ExprStmt<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Assign<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Assign<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Assign).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Assign<'a> {
    pub fn let_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::LetKw]).next() }
    pub fn mut_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::MutKw]).next() }
    pub fn parts(self) -> impl Iterator<Item = Expr<'a>> { children(self.0) }
    pub fn ty(self) -> Option<Type<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Update<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Update<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Update).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Update<'a> {
    pub fn target(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn op(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::PlusEq, Kind::MinusEq, Kind::StarEq, Kind::SlashEq, Kind::SlashSlashEq, Kind::PercentEq, Kind::StarStarEq, Kind::AtEq, Kind::AmpEq, Kind::PipeEq, Kind::CaretEq, Kind::ShlEq, Kind::ShrEq]).next() }
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub struct While<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for While<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::While).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> While<'a> {
    pub fn condition(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct For<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for For<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::For).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> For<'a> {
    pub fn target(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn source(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Return<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Return<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Return).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Return<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Break<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Break<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Break).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Break<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Continue<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Continue<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Continue).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct Pass<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Pass<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Pass).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Pass<'a> {
    pub fn ellipsis(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ellipsis]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Yield<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Yield<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Yield).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Yield<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Assert<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Assert<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Assert).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Assert<'a> {
    pub fn condition(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn raises(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn message(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub struct Literal<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Literal<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Literal).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Literal<'a> {
    pub fn token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Int, Kind::Float, Kind::TrueKw, Kind::FalseKw, Kind::NoneKw]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct NameExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for NameExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::NameExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> NameExpr<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct SuperExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SuperExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SuperExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct ParenExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ParenExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ParenExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ParenExpr<'a> {
    pub fn inner(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TupleExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TupleExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TupleExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TupleExpr<'a> {
    pub fn elements(self) -> impl Iterator<Item = Expr<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct ListExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ListExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ListExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ListExpr<'a> {
    pub fn elements(self) -> impl Iterator<Item = Expr<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct SetExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SetExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SetExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SetExpr<'a> {
    pub fn elements(self) -> impl Iterator<Item = Expr<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct DictExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for DictExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::DictExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> DictExpr<'a> {
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct Comprehension<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Comprehension<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Comprehension).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Comprehension<'a> {
    pub fn open(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::LBracket, Kind::LBrace]).next() }
    pub fn element(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn entry(self) -> Option<Entry<'a>> { children(self.0).next() }
    pub fn clauses(self) -> impl Iterator<Item = Clause<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct MemberExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for MemberExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::MemberExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> MemberExpr<'a> {
    pub fn base(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn colons(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::ColonColon]).next() }
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident, Kind::Int]).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct SubscriptExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SubscriptExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SubscriptExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SubscriptExpr<'a> {
    pub fn parts(self) -> impl Iterator<Item = Expr<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct SliceExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SliceExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SliceExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SliceExpr<'a> {
    pub fn base(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn start(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
    pub fn stop(self) -> Option<SliceStop<'a>> { children(self.0).next() }
    pub fn step(self) -> Option<SliceStep<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct CallExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for CallExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::CallExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> CallExpr<'a> {
    pub fn callee(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn args(self) -> impl Iterator<Item = Arg<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct TryExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TryExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TryExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TryExpr<'a> {
    pub fn operand(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct AwaitExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for AwaitExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::AwaitExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> AwaitExpr<'a> {
    pub fn keyword(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::AwaitKw]).next() }
    pub fn operand(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct UnaryExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for UnaryExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::UnaryExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> UnaryExpr<'a> {
    pub fn op(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::NotKw, Kind::Minus, Kind::Tilde]).next() }
    pub fn operand(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct BinaryExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for BinaryExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::BinaryExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> BinaryExpr<'a> {
    pub fn lhs(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn op(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::OrKw, Kind::AndKw, Kind::PipeForward, Kind::PipeBackward, Kind::Pipe, Kind::Caret, Kind::Amp, Kind::Shl, Kind::Shr, Kind::Plus, Kind::Minus, Kind::Star, Kind::Slash, Kind::SlashSlash, Kind::Percent, Kind::At, Kind::StarStar]).next() }
    pub fn rhs(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub struct CompareExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for CompareExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::CompareExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> CompareExpr<'a> {
    pub fn first(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn rest(self) -> impl Iterator<Item = Comparison<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct IsExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for IsExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::IsExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> IsExpr<'a> {
    pub fn subject(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn not_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::NotKw]).next() }
    pub fn pattern(self) -> Option<Pat<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct LetExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for LetExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::LetExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> LetExpr<'a> {
    pub fn pattern(self) -> Option<Pat<'a>> { children(self.0).next() }
    pub fn subject(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct RangeExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for RangeExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::RangeExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> RangeExpr<'a> {
    pub fn start(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn inclusive(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::DotDotEq]).next() }
    pub fn end(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub struct ConditionalExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ConditionalExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ConditionalExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ConditionalExpr<'a> {
    pub fn then(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn condition(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
    pub fn otherwise(self) -> Option<Expr<'a>> { children(self.0).nth(2) }
}

#[derive(Clone, Copy, Debug)]
pub struct Closure<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Closure<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Closure).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Closure<'a> {
    pub fn params(self) -> impl Iterator<Item = Param<'a>> { children(self.0) }
    pub fn body(self) -> Option<Stmt<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct IfExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for IfExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::IfExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> IfExpr<'a> {
    pub fn branches(self) -> impl Iterator<Item = Branch<'a>> { children(self.0) }
    pub fn otherwise(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct MatchExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for MatchExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::MatchExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> MatchExpr<'a> {
    pub fn subject(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn arms(self) -> impl Iterator<Item = Arm<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct LoopExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for LoopExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::LoopExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> LoopExpr<'a> {
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct RefusedExpr<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for RefusedExpr<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::RefusedExpr).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}

#[derive(Clone, Copy, Debug)]
pub struct Hole<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Hole<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Hole).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Hole<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Entry<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Entry<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Entry).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Entry<'a> {
    pub fn key(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub enum Clause<'a> {
    ForClause(ForClause<'a>),
    Guard(Guard<'a>),
}
impl<'a> AstNode<'a> for Clause<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::ForClause => Some(Self::ForClause(ForClause(node))),
            Kind::Guard => Some(Self::Guard(Guard(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::ForClause(it) => it.0,
            Self::Guard(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ForClause<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ForClause<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ForClause).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ForClause<'a> {
    pub fn target(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn source(self) -> Option<Expr<'a>> { children(self.0).nth(1) }
}

#[derive(Clone, Copy, Debug)]
pub struct Guard<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Guard<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Guard).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Guard<'a> {
    pub fn condition(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct SliceStop<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SliceStop<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SliceStop).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SliceStop<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct SliceStep<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for SliceStep<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::SliceStep).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> SliceStep<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Comparison<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Comparison).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Comparison<'a> {
    pub fn not_token(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::NotKw]).next() }
    pub fn op(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::EqEq, Kind::NotEq, Kind::Lt, Kind::LtEq, Kind::Gt, Kind::GtEq, Kind::InKw, Kind::IsKw]).next() }
    pub fn operand(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub enum Pat<'a> {
    LiteralPat(LiteralPat<'a>),
    PathPat(PathPat<'a>),
    ParenPat(ParenPat<'a>),
    TuplePat(TuplePat<'a>),
    OrPat(OrPat<'a>),
}
impl<'a> AstNode<'a> for Pat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> {
        match node.kind() {
            Kind::LiteralPat => Some(Self::LiteralPat(LiteralPat(node))),
            Kind::PathPat => Some(Self::PathPat(PathPat(node))),
            Kind::ParenPat => Some(Self::ParenPat(ParenPat(node))),
            Kind::TuplePat => Some(Self::TuplePat(TuplePat(node))),
            Kind::OrPat => Some(Self::OrPat(OrPat(node))),
            _ => None,
        }
    }
    fn syntax(self) -> Node<'a> {
        match self {
            Self::LiteralPat(it) => it.0,
            Self::PathPat(it) => it.0,
            Self::ParenPat(it) => it.0,
            Self::TuplePat(it) => it.0,
            Self::OrPat(it) => it.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Branch<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Branch<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Branch).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Branch<'a> {
    pub fn condition(self) -> Option<Expr<'a>> { children(self.0).next() }
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct Arm<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for Arm<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::Arm).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> Arm<'a> {
    pub fn pattern(self) -> Option<Pat<'a>> { children(self.0).next() }
    pub fn guard(self) -> Option<Guard<'a>> { children(self.0).next() }
    pub fn body(self) -> Option<Block<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct LiteralPat<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for LiteralPat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::LiteralPat).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> LiteralPat<'a> {
    pub fn value(self) -> Option<Expr<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct PathPat<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for PathPat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::PathPat).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> PathPat<'a> {
    pub fn path(self) -> Option<Path<'a>> { children(self.0).next() }
    pub fn open(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::LParen]).next() }
    pub fn args(self) -> impl Iterator<Item = PatArg<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct ParenPat<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for ParenPat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::ParenPat).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> ParenPat<'a> {
    pub fn inner(self) -> Option<Pat<'a>> { children(self.0).next() }
}

#[derive(Clone, Copy, Debug)]
pub struct TuplePat<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for TuplePat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::TuplePat).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> TuplePat<'a> {
    pub fn elements(self) -> impl Iterator<Item = Pat<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct OrPat<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for OrPat<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::OrPat).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> OrPat<'a> {
    pub fn alternatives(self) -> impl Iterator<Item = Pat<'a>> { children(self.0) }
}

#[derive(Clone, Copy, Debug)]
pub struct PatArg<'a>(pub(in crate::syntax) Node<'a>);
impl<'a> AstNode<'a> for PatArg<'a> {
    fn cast(node: Node<'a>) -> Option<Self> { (node.kind() == Kind::PatArg).then_some(Self(node)) }
    fn syntax(self) -> Node<'a> { self.0 }
}
impl<'a> PatArg<'a> {
    pub fn name(self) -> Option<Token<'a>> { tokens(self.0, &[Kind::Ident]).next() }
    pub fn pattern(self) -> Option<Pat<'a>> { children(self.0).next() }
}
