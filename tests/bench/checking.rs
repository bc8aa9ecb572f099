//! Checking a large project: cold from the command line, and after an edit in an editor.

use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use lsp_server::{Message, Notification, Request};
use serde_json::json;

use crate::{Bench, installed, large, least, row, row_in, time_in_turns};

pub fn measure(bench: &Bench) {
    large::write(bench, "large", 1250, "incn");
    large::write(bench, "small", 125, "incn");
    let check = || bench.incan("large", &["check"]);
    let work = "`incan check`, 100,000 lines";
    if installed("ty") {
        large::write(bench, "python", 1250, "py");
        let ty = || bench.command("python", "ty", &["check"]);
        let [ours, theirs] = time_in_turns(15, [&check, &ty]);
        row(work, ours, "`ty check`", theirs, 0.25);
        if let Some((ours, theirs)) = peak_memory(check()).zip(peak_memory(ty())) {
            row_in("MiB", work, ours, "`ty check`", theirs, 1.0);
        }
    }
    let [cold, small] = time_in_turns(15, [&check, &|| bench.incan("small", &["check"])]);
    row(work, cold, "itself at 10,000 lines", small, 11.0);
    row("an edit until its diagnostics", edit_latency(bench), "the cold check", cold, 0.04);
}

/// The last high-water mark that Linux reports before the command ends, in MiB.
fn peak_memory(mut command: Command) -> Option<f64> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        peak = kib.or(peak);
        thread::sleep(Duration::from_micros(200));
    }
    peak.map(|kib: f64| kib / 1024.0)
}

/// The milliseconds from an edit that puts an unknown name into a body until the server reports that name.
fn edit_latency(bench: &Bench) -> f64 {
    let mut server = bench.incan("large", &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut send = |message: Message| message.write(&mut input).unwrap();
    let mut wait_for = |text: &str| {
        while !serde_json::to_string(&Message::read(&mut output).unwrap().unwrap()).unwrap().contains(text) {}
    };
    let uri = |path| format!("file://{}", bench.path(path).display());
    let notification = |method: &str, params| Notification::new(method.into(), params).into();

    send(Request::new(0.into(), "initialize".into(), json!({ "capabilities": {}, "rootUri": uri("large") })).into());
    wait_for("capabilities");
    send(notification("initialized", json!({})));
    let path = "large/src/depot600.incn";
    let text = fs::read_to_string(bench.path(path)).unwrap();
    let document = json!({ "uri": uri(path), "languageId": "incan", "version": 0, "text": text });
    send(notification("textDocument/didOpen", json!({ "textDocument": document })));

    let latency = least(20, |round| {
        // As between keystrokes.
        thread::sleep(Duration::from_millis(100));
        let name = format!("unknown_{round}");
        let change = json!({ "text": text.replace("return load\n", &format!("return {name}\n")) });
        let params = json!({ "textDocument": { "uri": uri(path), "version": round + 1 }, "contentChanges": [change] });
        let start = Instant::now();
        send(notification("textDocument/didChange", params));
        wait_for(&name);
        start.elapsed().as_secs_f64() * 1000.0
    });
    server.kill().unwrap();
    server.wait().unwrap();
    latency
}
