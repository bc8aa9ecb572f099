//! Building the rowan tree, and reading it from the top down.
//!
//! Rowan's own cursors allocate for every node that they visit, to be able to find its parent. Nothing here needs a
//! parent, so a [`Node`] is only a borrowed green node and its offset.

use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken, TextRange, TextSize};

use super::Kind;
use super::lexer::Lexeme;
use super::parser::Event;

pub type Element<'a> = NodeOrToken<Node<'a>, Token<'a>>;

#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    offset: TextSize,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    green: &'a GreenTokenData,
    offset: TextSize,
}

impl<'a> Node<'a> {
    pub(super) fn root(green: &'a GreenNodeData) -> Self {
        Self { green, offset: 0.into() }
    }

    pub fn kind(self) -> Kind {
        Kind::ALL[usize::from(self.green.kind().0)]
    }

    /// It starts at the node's first token, never at a space or a comment.
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }

    pub fn elements(self) -> impl Iterator<Item = Element<'a>> {
        let mut end = self.offset;
        self.green.children().map(move |child| {
            let offset = end;
            end += child.text_len();
            match child {
                NodeOrToken::Node(green) => NodeOrToken::Node(Node { green, offset }),
                NodeOrToken::Token(green) => NodeOrToken::Token(Token { green, offset }),
            }
        })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        self.elements().filter_map(NodeOrToken::into_node)
    }

    /// The tokens that are direct children.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.elements().filter_map(NodeOrToken::into_token)
    }

    /// Everything below the node, in source order.
    pub fn descendants(self) -> impl Iterator<Item = Element<'a>> {
        let mut stack = vec![self.elements()];
        std::iter::from_fn(move || {
            loop {
                let Some(element) = stack.last_mut()?.next() else {
                    stack.pop();
                    continue;
                };
                if let NodeOrToken::Node(node) = element {
                    stack.push(node.elements());
                }
                return Some(element);
            }
        })
    }

    /// Every token below the node, spaces and comments included.
    pub fn all_tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.descendants().filter_map(NodeOrToken::into_token)
    }

    /// The node up to its own `:`, which for a compound statement is its first line.
    pub fn header(self) -> TextRange {
        let colon = self.tokens().find(|token| matches!(token.kind(), Kind::Colon | Kind::Newline));
        colon.map_or(self.range(), |colon| TextRange::new(self.offset, colon.offset))
    }
}

impl<'a> Token<'a> {
    pub fn kind(self) -> Kind {
        Kind::ALL[usize::from(self.green.kind().0)]
    }

    pub fn text(self) -> &'a str {
        self.green.text()
    }

    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }
}

/// The tree for a parser's events. What lies between the tokens comes back in as spaces and comments.
pub(super) fn build(text: &str, tokens: &[Lexeme], events: &[Event]) -> GreenNode {
    let mut builder = Builder { stack: Vec::new(), latest: [const { None }; Kind::ALL.len()] };
    let mut before_token = Vec::with_capacity(tokens.len());
    let mut offset = 0;
    for event in events.iter().map(Some).chain([None]) {
        let end = event.map_or(tokens.len(), |event| event.end as usize);
        for token in &tokens[before_token.len()..end] {
            builder.trivia(&text[offset..token.range.start().into()]);
            before_token.push(builder.stack.len() as u32);
            if !token.range.is_empty() {
                builder.token(token.kind, &text[token.range]);
            }
            offset = token.range.end().into();
        }
        if let Some(event) = event {
            let node =
                GreenNode::new(raw(event.kind), builder.stack.drain(before_token[event.start as usize] as usize..));
            builder.stack.push(node.into());
        }
    }
    builder.trivia(&text[offset..]);
    GreenNode::new(raw(Kind::SourceFile), builder.stack)
}

/// Rowan's own builder looks up every token and small node to share it, which takes more time than it saves.
struct Builder {
    /// The elements that have no parent yet.
    stack: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// The last token of each kind, which the next one mostly repeats.
    latest: [Option<GreenToken>; Kind::ALL.len()],
}

impl Builder {
    fn token(&mut self, kind: Kind, text: &str) {
        let token = match &mut self.latest[kind as usize] {
            Some(token) if token.text() == text => token,
            slot => slot.insert(GreenToken::new(raw(kind), text)),
        };
        self.stack.push(token.clone().into());
    }

    fn trivia(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (kind, stop) = if text.starts_with('#') { (Kind::Comment, b'\n') } else { (Kind::Whitespace, b'#') };
            let (piece, rest) = text.split_at(text.bytes().position(|byte| byte == stop).unwrap_or(text.len()));
            self.token(kind, piece);
            text = rest;
        }
    }
}

fn raw(kind: Kind) -> rowan::SyntaxKind {
    rowan::SyntaxKind(kind as u16)
}
