//! Running Cargo on the generated workspace. Its progress is passed on, and the rest of what it says is kept.

use std::io::{self, BufReader, Read};
use std::process::{Command, Stdio};

use toml_edit::Value;

use super::Result;
use super::disk::cannot;
use super::hold::{Access, hold};
use super::toolchain::does_not_start;
use super::workspace::Workspace;
use crate::db::Db;
use crate::deps::failure::{Cause, Failure};
use crate::deps::{RUNTIME, is_generated};
use crate::diagnostics::Diagnostic;
use crate::manifest::Source;

pub(super) struct Output {
    pub stdout: String,
    pub failure: Option<Failure>,
}

impl Output {
    pub fn into_result(self) -> Result<String, Failure> {
        self.failure.map_or(Ok(self.stdout), Err)
    }
}

impl Workspace<'_> {
    /// A Cargo command on this workspace, with the user's policy on the network and the lock.
    pub(super) fn cargo(&self, subcommand: &str, locked: bool) -> Command {
        let mut command = self.tools.cargo();
        command.arg(subcommand).arg("--manifest-path").arg(self.dir.join("Cargo.toml"));
        command.args(self.settings().into_iter().map(|(key, value)| format!("--config={key}={value}")));
        // It would override the setting.
        command.env_remove("CARGO_TARGET_DIR");
        // A long chain or `elif` overflows the stack that rustc gives itself.
        command.env("RUST_MIN_STACK", std::env::var_os("RUST_MIN_STACK").unwrap_or((64 << 20).to_string().into()));
        match (locked, self.options.offline) {
            (true, true) if self.options.strict.is_some_and(|it| it.frozen) => command.arg("--frozen"),
            (locked, offline) => command.args(locked.then_some("--locked")).args(offline.then_some("--offline")),
        };
        match subcommand {
            "build" => command.args(&self.options.cargo_args),
            _ => command.args(self.options.resolver_args()),
        };
        command
    }

    /// They are flags and not `CARGO_*` variables, because sccache makes those part of the key of every crate.
    fn settings(&self) -> Vec<(&'static str, Value)> {
        let rust_versions = if self.options.no_msrv_check { "allow" } else { "fallback" };
        let mut settings = vec![
            ("resolver.incompatible-rust-versions", rust_versions.into()),
            ("term.color", "never".into()),
            ("term.progress.when", if self.reporter.is_terminal() { "always" } else { "never" }.into()),
            ("term.progress.width", 78.into()),
            ("build.target-dir", self.dir.join("target").as_str().into()),
        ];
        // Cargo would read braces in this path as a template.
        if !self.cache.dir.as_str().contains(['{', '}']) {
            settings.push(("build.build-dir", self.cache.build_dir().as_str().into()));
        }
        settings
    }

    pub(super) fn run(&self, command: &mut Command) -> Result<Output> {
        // Cargo inherits this lock, so one that outlives a killed command is waited for by the next.
        let path = self.dir.join(".cargo-running");
        let running = hold(&path, Access::Exclusive, "Cargo", self.reporter).map_err(cannot("write", &path))?;
        let mut run = || {
            let mut child =
                command.stdin(running.try_clone()?).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
            let (stdout, stderr) = std::thread::scope(|scope| {
                let stdout = scope.spawn(|| io::read_to_string(stdout));
                let stderr = self.relay(stderr);
                (stdout.join().expect("reading does not panic"), stderr)
            });
            let status = child.wait()?;
            let failure = || Failure::new(&if stderr.trim().is_empty() { status.to_string() } else { stderr });
            io::Result::Ok(Output { stdout: stdout?, failure: (!status.success()).then(failure) })
        };
        let output = run();
        _ = running.unlock();
        Ok(output.map_err(|reason| does_not_start("cargo", reason))?)
    }

    /// Passes on the lines that explain a wait, and gives all the others.
    fn relay(&self, stderr: impl Read) -> String {
        let (mut kept, mut line) = (String::new(), Vec::new());
        let verbose = self.options.cargo_args.iter().any(|it| it.starts_with("-v") || it == "--verbose");
        for byte in BufReader::new(stderr).bytes().map_while(io::Result::ok).chain([b'\n']) {
            if !matches!(byte, b'\n' | b'\r') {
                line.push(byte);
                continue;
            }
            let text = String::from_utf8_lossy(&line).replace("\x1b[K", "");
            let (verb, rest) = text.trim().split_once(' ').unwrap_or_default();
            match verb {
                "Building" | "Downloading" | "Fetch" if byte == b'\r' => self.reporter.progress(text.trim_end()),
                "Compiling" if rest.starts_with(&format!("{RUNTIME} ")) => {
                    self.reporter.status(verb, "Incan's runtime")
                }
                "Compiling" if rest.split(' ').next().is_some_and(is_generated) => {}
                "Compiling" | "Downloaded" | "Blocking" => self.reporter.status(verb, rest),
                "Updating" if !rest.contains(" -> ") => self.reporter.status(verb, rest),
                "Running" | "Fresh" | "Dirty" | "Timing" if verbose || verb == "Timing" => {
                    self.reporter.status(verb, rest)
                }
                "warning:" if rest.starts_with("spurious network error") => self.reporter.status("Retrying", rest),
                _ if byte == b'\r' && text.trim().is_empty() => {}
                _ => kept.extend([text.trim_end(), "\n"]),
            }
            line.clear();
        }
        self.reporter.progress("");
        kept
    }

    /// A failure of Cargo's in the user's terms.
    pub(super) fn explain(&self, db: &dyn Db, failure: &Failure) -> Diagnostic {
        let from_registry =
            failure.refused_spec(db, &self.scope).is_some_and(|it| it.request.source == Source::Registry);
        let features = match (failure.cause(), failure.newest_candidate()) {
            (Cause::NoFeature { name, .. }, Some(version)) if from_registry => self.published_features(name, version),
            _ => None,
        };
        failure.diagnose(db, &self.scope, features)
    }

    /// When a feature is missing, Cargo lists those of the oldest version that fits. The user wants the newest one's.
    fn published_features(&self, name: &str, version: &str) -> Option<Vec<String>> {
        let mut command = self.tools.cargo();
        command.args(["info", "--registry=crates-io", "--verbose", "--color=never", &format!("{name}@{version}")]);
        let output = command.args(self.options.offline.then_some("--offline")).output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let lines = text.split_once("\nfeatures:\n")?.1.lines().take_while(|it| it.starts_with(' '));
        let mut names: Vec<String> =
            lines.filter_map(|it| Some(it.split_once('=')?.0.trim_matches([' ', '+']).to_owned())).collect();
        names.sort();
        Some(names)
    }
}
