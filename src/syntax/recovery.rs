//! What can still be learned from a line that did not parse.

use super::{Element, Kind, Node, Token};

/// The names that the first line of a broken or refused construct probably declares, so that their uses can be silent.
pub fn declared_names(node: Node<'_>) -> Vec<Token<'_>> {
    use Kind::*;
    let line = first_line(node);
    let kind = |index: usize| line.get(index).map_or(Newline, |token| token.kind());
    let targets_end = match kind(0) {
        ForKw => line.iter().position(|token| token.kind() == InKw).unwrap_or(line.len()),
        _ if node.kind() == Arm => line.iter().position(|token| token.kind() == IfKw).unwrap_or(line.len()),
        _ => end_of_targets(&line),
    };
    let imported_from = line.iter().position(|token| token.kind() == ImportKw).unwrap_or(line.len());
    let declares = |index: usize| {
        let (before, after) = (kind(index.wrapping_sub(1)), kind(index + 1));
        let introduced = matches!(
            before,
            AsKw | DefKw
                | ClassKw
                | ModelKw
                | EnumKw
                | TraitKw
                | TypeKw
                | NewtypeKw
                | ConstKw
                | StaticKw
                | LetKw
                | MutKw
        );
        let stands_alone = !before.is_separator() && !after.is_separator() && !matches!(after, LParen | LBracket);
        introduced
            || (index == 1 && before == Ident)
            || (index > imported_from && !after.is_separator())
            || (index < targets_end && stands_alone)
            || (after == Colon && kind(index + 2) == Eq)
    };
    (0..line.len()).filter(|&index| kind(index) == Ident && declares(index)).map(|index| line[index]).collect()
}

/// Where the part of a line that an assignment would bind ends; 0 if it assigns nothing.
fn end_of_targets(line: &[Token]) -> usize {
    let mut depth = 0;
    let end = line.iter().position(|token| {
        depth += i32::from(token.kind().is_opener()) - i32::from(token.kind().is_closer());
        depth == 0 && matches!(token.kind(), Kind::Eq | Kind::Colon)
    });
    let is_condition = matches!(line, [first, second, ..]
        if matches!(first.kind(), Kind::IfKw | Kind::ElifKw | Kind::WhileKw) && second.kind() != Kind::LetKw);
    let assigns = |end: usize| (end == 1 && line.len() > 2) || line[end..].iter().any(|token| token.kind() == Kind::Eq);
    end.filter(|&end| !is_condition && assigns(end)).unwrap_or(0)
}

/// The tokens after any decorators and `pub`, up to the end of the logical line.
fn first_line(node: Node<'_>) -> Vec<Token<'_>> {
    let is_decoration = |element: &Element| match element {
        Element::Node(node) => node.kind() == Kind::Decorator,
        Element::Token(token) => token.kind().is_trivia() || matches!(token.kind(), Kind::Newline | Kind::PubKw),
    };
    let Some(first) = node.elements().find(|element| !is_decoration(element)) else { return Vec::new() };
    let start = match first {
        Element::Node(node) => node.range().start(),
        Element::Token(token) => token.range().start(),
    };
    let tokens = node.all_tokens().filter(|token| token.range().start() >= start && !token.kind().is_trivia());
    tokens.take_while(|token| token.kind() != Kind::Newline).collect()
}
