//! The main loop: edits in, diagnostics out.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use camino::{Utf8Path, Utf8PathBuf};
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, from_value, json};

use super::documents::Documents;
use super::inbox::{Event, Pending};
use super::requests;
use super::workspace::{Checked, Workspace};
use crate::driver::{self, Project, Watcher};

/// How long the editor must be quiet before whole projects are checked.
const IDLE: Duration = Duration::from_millis(40);

/// Serves one client on standard input and output. Fails if the client leaves without `shutdown` and `exit`.
pub fn serve_stdio() -> Result<(), String> {
    let (events, inbox) = mpsc::channel();
    let pending = Pending::default();
    pending.listen(BufReader::new(io::stdin()), events.clone());
    let disk_events = events.clone();
    let mut server = Server {
        phase: Phase::Starting,
        watcher: Watcher::new(move || _ = disk_events.send(Event::DiskChanged)),
        events,
        pending,
        documents: Arc::default(),
        workspaces: BTreeMap::new(),
        edited: Vec::new(),
        disk_changed: false,
        idle_at: None,
        checks: 0,
        published: BTreeMap::new(),
    };
    loop {
        // Edits that are already waiting go in together, before any of them is checked.
        let event = inbox.try_recv().or_else(|_| {
            server.guarded(Server::check_edited);
            server.time_until_idle_work().map_or_else(|| Ok(inbox.recv()?), |wait| inbox.recv_timeout(wait))
        });
        match event {
            Ok(Event::Message(Message::Notification(note))) if note.method == "exit" => break,
            Ok(Event::Message(Message::Notification(note))) => server.guarded(|it| _ = it.notification(note)),
            Ok(Event::Message(Message::Request(request))) => server.request(request),
            Ok(Event::Message(Message::Response(_))) => {}
            Ok(Event::Malformed) => refuse_malformed(),
            Ok(Event::DiskChanged) => server.disk_changed = true,
            Ok(Event::Checked(checked)) => server.publish_all(checked),
            Err(RecvTimeoutError::Timeout) => server.guarded(Server::do_idle_work),
            Ok(Event::Disconnected) | Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if server.phase == Phase::ShutDown {
        Ok(())
    } else {
        Err("the editor left without asking for a shutdown".to_owned())
    }
}

/// A client that has gone away is noticed by the thread that reads.
fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

/// The answer has no id, which [`Response`] cannot express.
fn refuse_malformed() {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": "this is not a JSON-RPC message" });
    let text = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    _ = write!(io::stdout(), "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| io::stdout().flush());
}

fn notify(method: &str, params: impl serde::Serialize) {
    send(Notification::new(method.to_owned(), params));
}

fn log(kind: lsp::MessageType, message: String) {
    notify("window/logMessage", json!({ "type": kind, "message": message }));
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    events: Sender<Event>,
    pending: Pending,
    watcher: Watcher,
    documents: Arc<Documents>,
    /// By root. One lives for as long as a document of it is open.
    workspaces: BTreeMap<Utf8PathBuf, Workspace>,
    /// The documents whose latest text has not been checked.
    edited: Vec<Utf8PathBuf>,
    disk_changed: bool,
    /// When the work that waits for a pause in typing is due. An edit puts it off, and a request does not.
    idle_at: Option<Instant>,
    /// How many checks have been started in the background.
    checks: u64,
    /// What the editor shows for each file that has diagnostics, with the root of the workspace that found them.
    published: BTreeMap<Utf8PathBuf, (Utf8PathBuf, Vec<lsp::Diagnostic>)>,
}

impl Server {
    fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(panic) = driver::catch_bug(|| work(self)) {
            let (_, message) = requests::bug(&panic);
            log(lsp::MessageType::Error, message);
        }
    }

    /// `None` if the parameters are malformed, about which a notification cannot complain.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        match method.as_str() {
            _ if self.phase != Phase::Serving => {}
            // Editors and shells can find different binaries, so the log says which this is.
            "initialized" => {
                let path = std::env::current_exe().unwrap_or_default();
                log(lsp::MessageType::Info, format!("incan {} at {}", env!("CARGO_PKG_VERSION"), path.display()));
            }
            "textDocument/didOpen" => {
                let item = from_value::<lsp::DidOpenTextDocumentParams>(params).ok()?.text_document;
                let path = self.documents.open(item.uri, item.version, item.text);
                self.assign_documents();
                self.take_edit(path);
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = from_value(params).ok()?;
                let (uri, version) = (&params.text_document.text_document_identifier.uri, params.text_document.version);
                self.take_edit(self.documents.change(uri, version, params.content_changes)?);
            }
            "textDocument/didClose" => {
                let params: lsp::DidCloseTextDocumentParams = from_value(params).ok()?;
                let path = self.documents.close(&params.text_document.uri);
                self.workspaces.values_mut().for_each(|workspace| workspace.reload(&path));
                self.assign_documents();
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.disk_changed = true,
            _ => {}
        }
        Some(())
    }

    fn take_edit(&mut self, path: Utf8PathBuf) {
        self.idle_at = None;
        self.workspaces.values_mut().for_each(|workspace| workspace.reload(&path));
        if !self.edited.contains(&path) {
            self.edited.push(path);
        }
    }

    /// Gives each open document the workspace of its project, which changes when a manifest comes or goes.
    fn assign_documents(&mut self) {
        let mut by_root = BTreeMap::<_, Vec<_>>::new();
        for path in self.documents.paths() {
            by_root.entry(Project::find_root(&*self.documents, &path)).or_default().push(path);
        }
        self.workspaces.retain(|root, _| by_root.contains_key(root));
        for (root, mut open) in by_root {
            open.sort();
            let workspace = self.workspaces.entry(root).or_insert_with(|| Workspace::new(&self.documents, &open[0]));
            workspace.is_stale |= workspace.open != open;
            workspace.open = open;
        }
        let orphans = self.published.iter().filter(|(_, (root, _))| !self.workspaces.contains_key(root));
        for (path, root) in orphans.map(|(path, (root, _))| (path.clone(), root.clone())).collect::<Vec<_>>() {
            self.publish(&root, path, Vec::new());
        }
        self.watch_folders();
    }

    fn watch_folders(&mut self) {
        self.watcher.follow(self.workspaces.values().map(|workspace| &workspace.project));
    }

    fn root_of(&self, path: &Utf8Path) -> Option<&Utf8PathBuf> {
        let mut workspaces = self.workspaces.iter();
        workspaces.find(|(_, workspace)| workspace.open.iter().any(|open| open == path)).map(|(root, _)| root)
    }

    fn check_edited(&mut self) {
        while let Some(path) = self.edited.pop() {
            let Some(root) = self.root_of(&path).cloned() else { continue };
            let diagnostics = self.workspaces[&root].check_file(&self.documents, &path);
            self.publish(&root, path, diagnostics);
        }
    }

    /// `None` if there is none.
    fn time_until_idle_work(&mut self) -> Option<Duration> {
        let has_work = self.disk_changed || self.workspaces.values().any(|workspace| workspace.is_stale);
        let now = Instant::now();
        self.idle_at = has_work.then(|| self.idle_at.unwrap_or(now + IDLE));
        Some(self.idle_at? - now)
    }

    fn do_idle_work(&mut self) {
        self.idle_at = None;
        self.take_disk_changes();
        for workspace in self.workspaces.values_mut().filter(|workspace| workspace.is_stale) {
            self.checks += 1;
            workspace.start_check(self.checks, &self.documents, &self.events);
        }
    }

    fn take_disk_changes(&mut self) {
        if std::mem::take(&mut self.disk_changed) {
            self.workspaces.values_mut().for_each(|workspace| workspace.is_stale |= workspace.project.refresh());
            self.watcher.forget_folders();
            self.assign_documents();
        }
    }

    fn publish_all(&mut self, Checked { check, mut diagnostics }: Checked) {
        let current = self.workspaces.iter().find(|(_, workspace)| workspace.check == check && !workspace.is_stale);
        let Some(root) = current.map(|(root, _)| root.clone()) else { return };
        for (path, _) in self.published.iter().filter(|(_, (owner, _))| *owner == root) {
            diagnostics.entry(path.clone()).or_default();
        }
        for (path, found) in diagnostics {
            let is_ours = self.root_of(&path).is_none_or(|owner| *owner == root);
            if is_ours && self.published.get(&path).map_or(&[][..], |(_, shown)| shown) != found {
                self.publish(&root, path, found);
            }
        }
        // The check may have followed imports into further folders.
        self.watch_folders();
    }

    fn publish(&mut self, root: &Utf8Path, path: Utf8PathBuf, diagnostics: Vec<lsp::Diagnostic>) {
        let (uri, version) = (self.documents.uri(&path), self.documents.version(&path));
        let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
        notify("textDocument/publishDiagnostics", &params);
        if params.diagnostics.is_empty() {
            self.published.remove(&path);
        } else {
            self.published.insert(path, (root.to_owned(), params.diagnostics));
        }
    }

    fn request(&mut self, request: Request) {
        // Diagnostics come before whatever the editor asks after each keystroke.
        self.guarded(Self::check_edited);
        self.guarded(Self::take_disk_changes);
        let id = request.id.clone();
        let answer = driver::catch_bug(|| self.answer(request));
        self.pending.finish(&id);
        send(match answer.unwrap_or_else(|panic| Err(requests::bug(&panic))) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, request: Request) -> requests::Answer {
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                let info = json!({ "name": "incan", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": info }))
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned())),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => self.answer_about_file(request),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned())),
        }
    }

    fn answer_about_file(&mut self, request: Request) -> requests::Answer {
        let handler = requests::handler(&request.method)?;
        let uri: lsp::Uri = requests::parse(&request.params["textDocument"]["uri"])?;
        let path = self.documents.path(&uri);
        // A file that is not open can still be asked about, in the project that holds it.
        let root = self.root_of(&path).cloned().unwrap_or_else(|| Project::find_root(&*self.documents, &path));
        let workspace = self.workspaces.entry(root).or_insert_with(|| Workspace::new(&self.documents, &path));
        requests::run(handler, workspace, &self.documents, &path, &request, &self.pending)
    }
}
