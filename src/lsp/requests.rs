//! The requests that the server answers, each a thin layer over [`ide`].

use std::panic::AssertUnwindSafe;

use camino::Utf8Path;
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Request};
use rowan::TextSize;
use salsa::Database as _;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::convert;
use super::documents::Documents;
use super::inbox::Pending;
use super::workspace::Workspace;
use crate::db::{Database, Db, File, Source};
use crate::diagnostics::Span;
use crate::driver::{self, Options};
use crate::ide::{self, Role};

pub type Answer<T = Value> = Result<T, (ErrorCode, String)>;

type Mend = fn(&dyn Db, File, TextSize) -> Option<String>;

#[derive(Clone, Copy)]
pub struct Handler {
    answer: fn(&Context) -> Answer,
    /// Makes the line at the cursor parse, although the user is in the middle of typing it.
    mend: Option<Mend>,
}

const TOKEN_TYPES: &[&str] = &[
    "namespace",
    "struct",
    "class",
    "enum",
    "interface",
    "type",
    "typeParameter",
    "function",
    "method",
    "property",
    "enumMember",
    "variable",
    "parameter",
    "keyword",
    "string",
    "number",
    "comment",
];

pub fn capabilities() -> Value {
    let legend = json!({
        "tokenTypes": TOKEN_TYPES,
        "tokenModifiers": ["declaration", "readonly"],
    });
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": { "triggerCharacters": [".", ":"] },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": legend, "full": true },
    })
}

pub fn handler(method: &str) -> Answer<Handler> {
    let handler = |answer, mend| Ok(Handler { answer, mend });
    match method {
        "textDocument/hover" => handler(hover, Some(ide::mend_for_name)),
        "textDocument/definition" => handler(definition, Some(ide::mend_for_name)),
        "textDocument/references" => handler(references, Some(ide::mend_for_name)),
        "textDocument/completion" => handler(completion, Some(ide::mend_for_new_name)),
        "textDocument/documentSymbol" => handler(document_symbols, None),
        "textDocument/semanticTokens/full" => handler(semantic_tokens, None),
        "textDocument/codeAction" => handler(code_actions, None),
        _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    }
}

pub fn parse<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// Answers a request about the file at `path`. A bug or a cancellation fails only this request.
pub fn run(
    handler: Handler,
    workspace: &mut Workspace,
    documents: &Documents,
    path: &Utf8Path,
    request: &Request,
    pending: &Pending,
) -> Answer {
    let file = workspace.db().file(path);
    let cancelled = || Err((ErrorCode::RequestCanceled, "the request was cancelled".to_owned()));
    let mut is_mended = false;
    let answer = driver::catch_bug(|| {
        let db = &mut workspace.project.db;
        let cursor = parse(&request.params["position"])
            .map(|it| convert::offset(file.text(db), convert::line_index(db, file), it));
        if let (Some(mend), Ok(cursor)) = (handler.mend, &cursor)
            && let Some(text) = mend(db, file, *cursor)
        {
            is_mended = true;
            workspace.is_stale |= db.set_source(file, Source::text(text));
        }
        let context = Context { db: db.clone(), documents, file, params: &request.params, cursor };
        if !pending.start(&request.id, context.db.cancellation_token()) {
            return cancelled();
        }
        salsa::Cancelled::catch(AssertUnwindSafe(|| (handler.answer)(&context))).unwrap_or_else(|_| cancelled())
    });
    if is_mended {
        workspace.reload(path);
    }
    answer.unwrap_or_else(|panic| Err(bug(&panic)))
}

pub fn bug(panic: &str) -> (ErrorCode, String) {
    (ErrorCode::InternalError, format!("this is a bug in Incan: {panic}"))
}

struct Context<'a> {
    db: Database,
    documents: &'a Documents,
    file: File,
    params: &'a Value,
    cursor: Answer<TextSize>,
}

impl Context<'_> {
    fn range(&self, range: rowan::TextRange) -> lsp::Range {
        convert::range(&self.db, Span { file: self.file, range })
    }

    fn locations(&self, spans: Vec<Span>) -> Value {
        json!(
            spans.into_iter().filter_map(|span| convert::location(&self.db, self.documents, span)).collect::<Vec<_>>()
        )
    }
}

fn hover(cx: &Context) -> Answer {
    Ok(json!(ide::hover(&cx.db, cx.file, cx.cursor.clone()?).map(|(range, value)| lsp::Hover {
        contents: lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }.into(),
        range: Some(cx.range(range)),
    })))
}

fn definition(cx: &Context) -> Answer {
    Ok(cx.locations(ide::definitions(&cx.db, cx.file, cx.cursor.clone()?)))
}

fn references(cx: &Context) -> Answer {
    let with_declaration = cx.params["context"]["includeDeclaration"] == true;
    Ok(cx.locations(ide::references(&cx.db, cx.file, cx.cursor.clone()?, with_declaration)))
}

fn document_symbols(cx: &Context) -> Answer {
    fn convert(cx: &Context, entries: Vec<ide::OutlineEntry>) -> Vec<Value> {
        let symbol = |entry: ide::OutlineEntry| {
            json!({
                "name": entry.name,
                "kind": kinds(entry.role).0,
                "range": cx.range(entry.range),
                "selectionRange": cx.range(entry.name_range),
                "children": convert(cx, entry.children),
            })
        };
        entries.into_iter().map(symbol).collect()
    }
    Ok(json!(convert(cx, ide::outline(&cx.db, cx.file))))
}

fn completion(cx: &Context) -> Answer {
    let items = ide::complete(&cx.db, cx.file, cx.cursor.clone()?).into_iter().enumerate();
    let item = |(rank, it): (usize, ide::Completion)| lsp::CompletionItem {
        insert_text: (it.role == Role::Parameter).then(|| format!("{}=", it.name)),
        label: it.name,
        kind: Some(kinds(it.role).1),
        detail: it.detail,
        sort_text: Some(format!("{rank:05}")),
        ..Default::default()
    };
    Ok(json!(items.map(item).collect::<Vec<_>>()))
}

fn kinds(role: Role) -> (lsp::SymbolKind, lsp::CompletionItemKind) {
    use lsp::{CompletionItemKind as Item, SymbolKind as Symbol};
    match role {
        Role::Module => (Symbol::Module, Item::Module),
        Role::Model | Role::Alias => (Symbol::Struct, Item::Struct),
        Role::Class => (Symbol::Class, Item::Class),
        Role::Enum => (Symbol::Enum, Item::Enum),
        Role::Trait => (Symbol::Interface, Item::Interface),
        Role::TypeParam => (Symbol::TypeParameter, Item::TypeParameter),
        Role::Function => (Symbol::Function, Item::Function),
        Role::Method => (Symbol::Method, Item::Method),
        Role::Field => (Symbol::Field, Item::Field),
        Role::Variant => (Symbol::EnumMember, Item::EnumMember),
        Role::Variable | Role::Parameter => (Symbol::Variable, Item::Variable),
        Role::Const => (Symbol::Constant, Item::Constant),
        Role::Keyword | Role::String | Role::Number | Role::Comment => (Symbol::Key, Item::Keyword),
    }
}

fn token_type(role: Role) -> &'static str {
    match role {
        Role::Module => "namespace",
        Role::Model => "struct",
        Role::Class => "class",
        Role::Enum => "enum",
        Role::Trait => "interface",
        Role::Alias => "type",
        Role::TypeParam => "typeParameter",
        Role::Function => "function",
        Role::Method => "method",
        Role::Field => "property",
        Role::Variant => "enumMember",
        Role::Variable | Role::Const => "variable",
        Role::Parameter => "parameter",
        Role::Keyword => "keyword",
        Role::String => "string",
        Role::Number => "number",
        Role::Comment => "comment",
    }
}

fn semantic_tokens(cx: &Context) -> Answer {
    let (text, lines) = (cx.file.text(&cx.db), convert::line_index(&cx.db, cx.file));
    let (mut data, mut previous) = (Vec::new(), lsp::Position::default());
    for highlight in ide::highlights(&cx.db, cx.file) {
        let token_type = TOKEN_TYPES.iter().position(|&it| it == token_type(highlight.role)).unwrap_or(0) as u32;
        let token_modifiers_bitset =
            u32::from(highlight.is_declaration) | u32::from(highlight.role == Role::Const) << 1;
        // A token may not span lines.
        for piece in lines.lines(highlight.range) {
            let length = text[piece].trim_end_matches(['\r', '\n']).encode_utf16().count() as u32;
            let start = cx.range(piece).start;
            let delta_line = start.line - previous.line;
            let delta_start = start.character - if delta_line == 0 { previous.character } else { 0 };
            if length > 0 {
                data.push(lsp::SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset });
                previous = start;
            }
        }
    }
    Ok(json!(lsp::SemanticTokens { result_id: None, data }))
}

/// The fixes of the diagnostics on the lines of the range.
fn code_actions(cx: &Context) -> Answer {
    let (db, wanted) = (&cx.db, parse::<lsp::Range>(&cx.params["range"])?);
    let is_wanted = |place: Span| {
        let range = convert::range(db, place);
        place.file == cx.file && range.start.line <= wanted.end.line && wanted.start.line <= range.end.line
    };
    let mut actions = Vec::new();
    if cx.params["context"]["only"].as_array().is_some_and(|kinds| !kinds.contains(&json!("quickfix"))) {
        return Ok(json!([]));
    }
    for diagnostic in driver::file_diagnostics(db, cx.file, &Options::default()) {
        let Some(label) = diagnostic.labels.iter().find(|label| is_wanted(label.place)) else { continue };
        actions.extend(diagnostic.fixes.iter().map(|fix| lsp::CodeAction {
            title: fix.title.clone(),
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![convert::diagnostic(db, cx.documents, &diagnostic, label.place)]),
            is_preferred: Some(fix.safe),
            edit: Some(convert::workspace_edit(db, cx.documents, fix)),
            ..Default::default()
        }));
    }
    Ok(json!(actions))
}
