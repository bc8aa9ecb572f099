//! `check --fix`, `check --watch` and `lsp`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::sandbox::{HELLO, Sandbox, printing};

const MAIN: &str = "src/main.incn";
const USES_ONE: &str = "from other import one\n\ndef main() -> None:\n    println(one())\n";
const ONE: &str = "pub def one() -> int:\n    return 1\n";

/// Only so that a test which would hang fails instead.
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
fn fix_makes_the_safe_edits_and_keeps_the_rest() {
    let before = "\u{feff}import rust::hex @ \"0.4\"  # keep me\r\n\r\ndef main() -> None:\r\n    n = 1  # count\r\n    n += 1\r\n    n += 2\r\n    printn(n)\r\n";
    let sandbox = Sandbox::project("[dependencies]\nhex = \"0.4\"\nitoa = \"==1.0.1\"  # pinned", before);
    sandbox.run("check --fix").refused("printn").says("Fixed 2 problems in src/main.incn");
    assert_eq!(sandbox.read(MAIN), before.replace(" @ \"0.4\"", "").replace("n = 1", "mut n = 1"));
    assert!(sandbox.read("incan.toml").ends_with("itoa = \"=1.0.1\"  # pinned\n"));
    assert_eq!(fs::read_dir(sandbox.root.join("src")).unwrap().count(), 1);
}

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Watch {
    _process: Running,
    lines: Receiver<String>,
}

impl Watch {
    fn start(sandbox: &Sandbox, args: &[&str]) -> Self {
        let mut child = sandbox.command(&["check", "--watch"]).args(args).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        std::thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { _process: Running(child), lines }
    }

    /// Waits for the next line that holds this text.
    fn line_with(&self, text: &str) -> String {
        std::iter::from_fn(|| self.lines.recv_timeout(PATIENCE).ok()).find(|line| line.contains(text)).expect(text)
    }
}

#[test]
fn watch_follows_files_that_change_come_and_go() {
    let sandbox = Sandbox::project("", USES_ONE);
    let watch = Watch::start(&sandbox, &[]);
    let sees = |text: &str| _ = watch.line_with(text);

    sees("Watching");
    sees("cannot find module `other`");
    sandbox.write("src/other/mod.incn", ONE);
    sees("2 files: no problems");
    sandbox.write("src/other/draft", ONE.replace("one", "two"));
    fs::rename(sandbox.root.join("src/other/draft"), sandbox.root.join("src/other/mod.incn")).unwrap();
    sees("has no item `one`");
    fs::remove_dir_all(sandbox.root.join("src/other")).unwrap();
    sees("1 file: 1 error");
    sandbox.write(MAIN, format!("import rust::hex\n{HELLO}"));
    sees("unknown Rust crate `hex`");
    sandbox.edit("incan.toml", "\"demo\"", "\"demo\"\n[dependencies]\nhex = \"0.4\"");
    sees("no problems");
    sandbox.write("incan.lock", "<<<<<<< ours\n");
    sees("incan.lock");

    #[cfg(unix)]
    for name in ["first", "second"] {
        sandbox.write(&format!(".elsewhere/{name}.incn"), format!("def f(): {name}\n"));
        let (target, link) = (format!("../.elsewhere/{name}.incn"), sandbox.root.join("src/draft"));
        std::os::unix::fs::symlink(target, &link).unwrap();
        fs::rename(link, sandbox.root.join("src/link.incn")).unwrap();
        sees(&format!("Unknown symbol '{name}'"));
    }
}

#[test]
fn watch_follows_a_script_without_an_extension() {
    let sandbox = Sandbox::new();
    sandbox.write("tool", HELLO);
    let watch = Watch::start(&sandbox, &["tool"]);
    watch.line_with("no problems");
    for name in ["first", "second"] {
        sandbox.write("tool", printing("", name));
        watch.line_with(&format!("Unknown symbol '{name}'"));
    }
}

#[test]
fn watch_forgets_what_rustc_said_about_code_that_has_changed() {
    let main = |method: &str, usage: &str| {
        format!(
            "from rust::std::path import Path\ndef main():\n    x = Path.new('a').{method}()\n    println({usage})\n"
        )
    };
    let sandbox = Sandbox::project("", &main("to_string_lossy", "x.upper()"));
    sandbox.run("lock").ok();
    let watch = Watch::start(&sandbox, &["--rust"]);
    assert!(watch.line_with("Checked").ends_with("no problems"));
    sandbox.write("draft.txt", main("exists", "x and true"));
    fs::rename(sandbox.root.join("draft.txt"), sandbox.root.join(MAIN)).unwrap();
    assert!(watch.line_with("Checked").ends_with("no problems"));
}

struct Editor<'a> {
    sandbox: &'a Sandbox,
    server: Running,
    messages: Receiver<Message>,
    count: i32,
}

impl<'a> Editor<'a> {
    fn start(sandbox: &'a Sandbox) -> Self {
        let mut server =
            Running(sandbox.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let (sender, messages) = mpsc::channel();
        let mut stdout = BufReader::new(server.0.stdout.take().unwrap());
        std::thread::spawn(move || {
            // The answer to a malformed message has no id, and so cannot be read.
            while let Some(message) = Message::read(&mut stdout).transpose() {
                _ = message.map(|message| sender.send(message).is_ok());
            }
        });
        let mut editor = Self { sandbox, server, messages, count: 0 };
        editor.ask("initialize", json!({ "capabilities": {} })).unwrap();
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            name.to_owned()
        } else {
            format!("file://{}/{name}", self.sandbox.root.display())
        }
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.0.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params).into());
    }

    /// The result, or the code of the error.
    fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.count += 1;
        self.send(Request::new(self.count.into(), method.to_owned(), params).into());
        loop {
            if let Message::Response(Response { response_result, .. }) = self.messages.recv_timeout(PATIENCE).unwrap() {
                return response_result.map_err(|error| error.code);
            }
        }
    }

    fn ask_at(&mut self, feature: &str, name: &str, line: u32, character: u32) -> Value {
        let params =
            json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } });
        self.ask(&format!("textDocument/{feature}"), params).unwrap()
    }

    fn open(&mut self, name: &str, text: &str) {
        let item = json!({ "uri": self.uri(name), "languageId": "incan", "version": 0, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": item }));
    }

    fn replace(&mut self, name: &str, line: u32, columns: [u32; 2], text: &str) {
        self.count += 1;
        let [start, end] = columns.map(|character| json!({ "line": line, "character": character }));
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        let document = json!({ "uri": self.uri(name), "version": self.count });
        self.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    /// Waits until the file has so many diagnostics.
    fn diagnostics(&self, name: &str, count: usize) -> Value {
        loop {
            let Message::Notification(Notification { params, .. }) = self.messages.recv_timeout(PATIENCE).unwrap()
            else {
                continue;
            };
            if params["uri"] == self.uri(name) && params["diagnostics"].as_array().unwrap().len() == count {
                return params["diagnostics"].clone();
            }
        }
    }
}

#[test]
fn diagnostics_follow_unsaved_edits_across_files() {
    let sandbox = Sandbox::project("", USES_ONE);
    sandbox.write("src/other.incn", ONE);
    let mut editor = Editor::start(&sandbox);
    editor.open("src/other.incn", ONE);
    editor.replace("src/other.incn", 1, [11, 12], "len(\"😀\") + nope");
    let found = editor.diagnostics("src/other.incn", 1);
    assert_eq!(
        found[0]["range"],
        json!({ "start": { "line": 1, "character": 23 }, "end": { "line": 1, "character": 27 } })
    );
    editor.replace("src/other.incn", 1, [23, 27], "1");
    editor.diagnostics("src/other.incn", 0);

    editor.replace("src/other.incn", 0, [12, 12], "n: int");
    editor.diagnostics(MAIN, 1);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("src/other.incn") } }));
    editor.diagnostics(MAIN, 0);
}

#[test]
fn the_manifest_counts_saved_or_not() {
    let main = format!("import rust::hex\n{HELLO}");
    let sandbox = Sandbox::project("", &main);
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, &main);
    editor.diagnostics(MAIN, 1);
    sandbox.edit("incan.toml", "\"demo\"", "\"demo\"\n[dependencies]\nhex = \"0.4\"");
    editor.diagnostics(MAIN, 0);

    editor.open("incan.toml", &sandbox.read("incan.toml"));
    editor.replace("incan.toml", 2, [1, 1], "dev-");
    let range = editor.diagnostics(MAIN, 1)[0]["range"].clone();
    let params =
        json!({ "textDocument": { "uri": editor.uri(MAIN) }, "range": range, "context": { "diagnostics": [] } });
    let actions = editor.ask("textDocument/codeAction", params).unwrap();
    assert_eq!(actions[0]["title"], "Move `hex` to [dependencies]");
    assert!(actions[0]["edit"]["changes"][editor.uri("incan.toml")].is_array());
    editor.replace("incan.toml", 3, [7, 7], "oops");
    editor.diagnostics("incan.toml", 1);
}

#[test]
fn conflicting_imports_are_shown_and_mended_in_each_file() {
    let (main, other) = (format!("\u{feff}import rust::hex @ \"0.4\"\n{HELLO}"), "import rust::hex @ \"0.4.3\"\n");
    let sandbox = Sandbox::project("", &main);
    sandbox.write("src/other.incn", other);
    let mut editor = Editor::start(&sandbox);
    // The editor counts the byte-order mark as a column.
    for (name, text, column) in [("src/other.incn", other, 0), (MAIN, &main, 1)] {
        editor.open(name, text);
        let range = editor.diagnostics(name, 1)[0]["range"].clone();
        assert_eq!(range["start"]["character"], column);
        let params = json!({ "textDocument": { "uri": editor.uri(name) }, "range": range, "context": {} });
        let actions = editor.ask("textDocument/codeAction", params).unwrap();
        assert_eq!(actions[0]["title"], "Declare `hex = \"0.4.3\"` in incan.toml");
        assert_eq!(actions[0]["edit"]["changes"].as_object().unwrap().len(), 3);
    }
}

#[test]
fn a_misspelt_module_can_be_corrected() {
    let sandbox = Sandbox::project("", HELLO);
    sandbox.write("src/tools/other.incn", ONE);
    let mut editor = Editor::start(&sandbox);
    for (import, columns, text) in [
        ("from .tools.othre import one", [6, 17], "tools.other"),
        ("from tools import other, othre", [25, 30], "other"),
        ("import std::maht", [7, 16], "std.math"),
    ] {
        editor.open(MAIN, &format!("{import}\n{HELLO}"));
        let range = editor.diagnostics(MAIN, 1)[0]["range"].clone();
        let params = json!({ "textDocument": { "uri": editor.uri(MAIN) }, "range": range, "context": {} });
        let actions = editor.ask("textDocument/codeAction", params).unwrap();
        let [start, end] = columns.map(|character| json!({ "line": 0, "character": character }));
        let edit = json!({ "range": { "start": start, "end": end }, "newText": text });
        assert_eq!(actions[0]["edit"]["changes"][editor.uri(MAIN)], json!([edit]), "{import}");
    }
}

#[test]
fn a_loose_file_joins_a_project_that_appears_above_it() {
    let (sandbox, main) = (Sandbox::new(), format!("import rust::hex\n{HELLO}"));
    sandbox.write(MAIN, &main);
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, &main);
    editor.diagnostics(MAIN, 1);
    sandbox.write("incan.toml", "[dependencies]\nhex = \"0.4\"\n");
    editor.diagnostics(MAIN, 0);
}

#[test]
fn files_outside_a_project_are_served() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.open("never%20saved.incn", USES_ONE);
    editor.diagnostics("never%20saved.incn", 1);
    sandbox.write("other.incn", ONE);
    editor.diagnostics("never%20saved.incn", 0);
    assert_eq!(editor.ask_at("definition", "never%20saved.incn", 3, 13)[0]["uri"], editor.uri("other.incn"));

    editor.open("untitled:1", "def f(name: str):\n    name.\n");
    editor.diagnostics("untitled:1", 1);
    assert!(
        editor.ask_at("completion", "untitled:1", 1, 9).as_array().unwrap().iter().any(|it| it["label"] == "upper")
    );
    let tokens =
        editor.ask("textDocument/semanticTokens/full", json!({ "textDocument": { "uri": "untitled:1" } })).unwrap();
    assert_eq!(tokens["data"].as_array().unwrap()[..10], [0, 0, 3, 13, 0, 0, 4, 1, 7, 1]);
}

#[test]
fn a_bad_request_fails_alone() {
    let sandbox = Sandbox::project("", HELLO);
    let mut editor = Editor::start(&sandbox);
    editor.tell("textDocument/didChange", json!({ "nonsense": 1 }));
    editor.server.0.stdin.as_mut().unwrap().write_all(b"Content-Length: 5\r\n\r\n{oops").unwrap();
    assert_eq!(editor.ask("no/such/method", json!({})), Err(-32601));
    assert_eq!(editor.ask("textDocument/hover", json!({ "textDocument": { "uri": editor.uri(MAIN) } })), Err(-32602));
    assert_eq!(editor.ask_at("hover", MAIN, 99, 99), Value::Null);
    assert!(editor.ask_at("hover", MAIN, 0, 5).to_string().contains("def main() -> None"));
    assert_eq!(editor.ask("shutdown", Value::Null), Ok(Value::Null));
    editor.tell("exit", Value::Null);
    assert!(editor.server.0.wait().unwrap().success());
}
