//! Typed views of the tree's nodes, generated from `grammar/incan.ungram`.

#[cfg(test)]
mod codegen;
#[rustfmt::skip]
#[expect(clippy::enum_variant_names, reason = "variants are named as their nodes")]
mod generated;

pub use generated::*;

use super::{Kind, Node, Token};

pub trait AstNode<'a>: Copy {
    fn cast(node: Node<'a>) -> Option<Self>;

    fn syntax(self) -> Node<'a>;

    fn range(self) -> rowan::TextRange {
        self.syntax().range()
    }
}

fn children<'a, N: AstNode<'a>>(parent: Node<'a>) -> impl Iterator<Item = N> {
    parent.children().filter_map(N::cast)
}

fn tokens<'a>(parent: Node<'a>, kinds: &'static [Kind]) -> impl Iterator<Item = Token<'a>> {
    parent.tokens().filter(move |token| kinds.contains(&token.kind()))
}
