//! The main loop: edits in, diagnostics out.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use camino::{Utf8Path, Utf8PathBuf};
use gen_lsp_types as lsp;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, from_value, json};

use super::documents::Documents;
use super::inbox::{Event, Pending};
use super::requests;
use super::workspace::{Checked, Workspace};
use crate::driver::{self, Project, Watcher};

/// How long the editor must be quiet before whole projects are checked.
const IDLE: Duration = Duration::from_millis(40);

pub fn run(Connection { sender, receiver }: Connection) -> Result<(), String> {
    let (events, inbox) = mpsc::channel();
    let pending = Pending::default();
    pending.listen(receiver.into_iter(), events.clone());
    let disk_events = events.clone();
    let mut server = Server {
        send: Box::new(move |message| _ = sender.send(message)),
        watcher: Watcher::new(move || _ = disk_events.send(Event::DiskChanged)),
        events,
        pending,
        documents: Arc::default(),
        workspaces: BTreeMap::new(),
        edited: Vec::new(),
        disk_changed: false,
        checks: 0,
        published: BTreeMap::new(),
        is_shut_down: false,
    };
    server.announce();
    loop {
        // Edits that are already waiting go in together, before any of them is checked.
        let event = inbox.try_recv().or_else(|_| {
            server.guarded(Server::check_edited);
            if server.has_idle_work() { inbox.recv_timeout(IDLE) } else { inbox.recv().map_err(Into::into) }
        });
        match event {
            Ok(Event::Message(Message::Notification(note))) if note.method == "exit" => break,
            Ok(Event::Message(Message::Notification(note))) => server.guarded(|it| _ = it.notification(note)),
            Ok(Event::Message(Message::Request(request))) => server.request(request),
            Ok(Event::Message(Message::Response(_))) => {}
            Ok(Event::DiskChanged) => server.disk_changed = true,
            Ok(Event::Checked(checked)) => server.publish_all(checked),
            Err(RecvTimeoutError::Timeout) => server.guarded(Server::do_idle_work),
            Ok(Event::Disconnected) | Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if server.is_shut_down { Ok(()) } else { Err("the editor left without asking for a shutdown".to_owned()) }
}

struct Server {
    send: Box<dyn Fn(Message)>,
    events: Sender<Event>,
    pending: Pending,
    watcher: Watcher,
    documents: Arc<Documents>,
    /// By root. One lives for as long as a document of it is open.
    workspaces: BTreeMap<Utf8PathBuf, Workspace>,
    /// The documents whose latest text has not been checked.
    edited: Vec<Utf8PathBuf>,
    disk_changed: bool,
    /// How many checks have been started in the background.
    checks: u64,
    /// What the editor shows for each file that has diagnostics, with the root of the workspace that found them.
    published: BTreeMap<Utf8PathBuf, (Utf8PathBuf, Vec<lsp::Diagnostic>)>,
    is_shut_down: bool,
}

impl Server {
    /// Editors and shells can find different binaries, so the log says which this is.
    fn announce(&self) {
        let path = std::env::current_exe().unwrap_or_default();
        self.log(3, format!("incan {} at {}", env!("CARGO_PKG_VERSION"), path.display()));
    }

    fn log(&self, level: u8, message: String) {
        self.notify("window/logMessage", json!({ "type": level, "message": message }));
    }

    fn notify(&self, method: &str, params: impl serde::Serialize) {
        (self.send)(Notification::new(method.to_owned(), params).into());
    }

    fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(panic) = driver::catch_bug(|| work(self)) {
            self.log(1, format!("this is a bug in Incan: {panic}"));
        }
    }

    /// `None` if the parameters are malformed, about which a notification cannot complain.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        match method.as_str() {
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

    fn has_idle_work(&self) -> bool {
        self.disk_changed || self.workspaces.values().any(|workspace| workspace.is_stale)
    }

    fn do_idle_work(&mut self) {
        if std::mem::take(&mut self.disk_changed) {
            self.assign_documents();
            self.workspaces.values_mut().for_each(|workspace| workspace.is_stale |= workspace.project.refresh());
            self.watcher.forget_folders();
        }
        for workspace in self.workspaces.values_mut().filter(|workspace| workspace.is_stale) {
            self.checks += 1;
            workspace.start_check(self.checks, &self.documents, &self.events);
        }
        self.watcher.follow(self.workspaces.values().map(|workspace| &workspace.project));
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
        self.watcher.follow(self.workspaces.values().map(|workspace| &workspace.project));
    }

    fn publish(&mut self, root: &Utf8Path, path: Utf8PathBuf, diagnostics: Vec<lsp::Diagnostic>) {
        let (uri, version) = (self.documents.uri(&path), self.documents.version(&path));
        let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
        self.notify("textDocument/publishDiagnostics", &params);
        if params.diagnostics.is_empty() {
            self.published.remove(&path);
        } else {
            self.published.insert(path, (root.to_owned(), params.diagnostics));
        }
    }

    fn request(&mut self, request: Request) {
        // Diagnostics come before whatever the editor asks after each keystroke.
        self.guarded(Self::check_edited);
        let id = request.id.clone();
        let response = match self.answer(request) {
            Ok(result) => Response::new_ok(id.clone(), result),
            Err((code, message)) => Response::new_err(id.clone(), code as i32, message),
        };
        self.pending.finish(&id);
        (self.send)(response.into());
    }

    fn answer(&mut self, request: Request) -> requests::Answer {
        if self.is_shut_down {
            return Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned()));
        }
        if request.method == "shutdown" {
            self.is_shut_down = true;
            return Ok(Value::Null);
        }
        let handler = requests::handler(&request.method)?;
        let uri: lsp::Uri = requests::parse(&request.params["textDocument"]["uri"])?;
        let path = self.documents.path(&uri);
        // A file that is not open can still be asked about, in the project that holds it.
        let root = self.root_of(&path).cloned().unwrap_or_else(|| Project::find_root(&*self.documents, &path));
        let workspace = self.workspaces.entry(root).or_insert_with(|| Workspace::new(&self.documents, &path));
        requests::run(handler, workspace, &self.documents, &path, &request, &self.pending)
    }
}
