//! From a checked unit to its binary.

use std::fs;

use camino::{Utf8Path, Utf8PathBuf};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticLevel};

use super::check::{Subject, compiler_bug, diagnostics, require_clean};
use super::compile::{compile, generate};
use super::disk;
use super::record::Record;
use super::threads::catch_bug;
use super::workspace::{DIGEST_VARIABLE, Workspace, stem};
use super::{Options, Project, Reporter, Result};
use crate::db::Db;
use crate::deps::{self, Payload, Unit, tools};
use crate::emit::{Entry, RustFile};
use crate::manifest::{Profile, manifest};

/// Integers wrap and faults unwind. The manifest says so too, but Cargo's configuration and environment override a
/// manifest, and only flags override those.
const SEMANTICS: [&str; 3] = ["overflow-checks=false", "package.incan_rt.overflow-checks=false", "panic='unwind'"];

/// A binary that is up to date. No other command can replace it until this is dropped or the process is replaced.
pub struct Program {
    pub binary: Utf8PathBuf,
    pub(super) _held: [fs::File; 2],
}

/// Checks, locks and compiles a unit. `default` is the profile if neither a flag nor the manifest names one.
pub fn build(
    project: &mut Project,
    unit: &Unit,
    default: Profile,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Program> {
    check(project, unit, options, reporter)?;
    build_checked(project, unit, default, options, reporter)
}

/// As [`build`], for a unit in which the caller has found no errors.
pub fn build_checked(
    project: &mut Project,
    unit: &Unit,
    default: Profile,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Program> {
    let mut build = Build::prepare(project, unit, default, options, reporter)?;
    let binary = build.finish(project)?;
    Ok(build.into_program(binary))
}

/// As [`build`], but if nothing has changed since the last time, neither the checker nor Cargo is started.
pub fn runnable(
    project: &mut Project,
    unit: &Unit,
    default: Profile,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Program> {
    let Some(record) = Record::of(project, unit, default, options) else {
        return build(project, unit, default, options, reporter);
    };
    if let Some(program) = record.replay(project, reporter) {
        return Ok(program);
    }
    reporter.take_shown();
    check(project, unit, options, reporter)?;
    let mut build = Build::prepare(project, unit, default, options, reporter)?;
    let binary = build.finish(project)?;
    record.write(project, &build, &binary);
    Ok(build.into_program(binary))
}

/// Checks and locks a unit, and writes its Rust without compiling it. Gives the workspace's folder.
pub fn emit_only(
    project: &mut Project,
    unit: &Unit,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<Utf8PathBuf> {
    check(project, unit, options, reporter)?;
    let mut build = Build::prepare(project, unit, Profile::Release, options, reporter)?;
    build.workspace.verify(&project.db, build.payload.clone())?;
    reporter.phase("generate");
    let program = surviving_bugs(|| generate(&mut project.db, &build))?;
    build.write(&project.db, &program.files)?;
    Ok(build.workspace.dir)
}

fn check(project: &Project, unit: &Unit, options: &Options, reporter: &dyn Reporter) -> Result<()> {
    reporter.phase("check");
    require_clean(&project.db, diagnostics(&project.db, &Subject::Unit(unit.clone()), options), reporter)
}

/// What the emitter calls a unit.
pub fn entry(unit: &Unit) -> Entry {
    match unit.roots.as_slice() {
        &[file] if !unit.with_tests => Entry::Script(file),
        files => Entry::Tests(files.to_vec()),
    }
}

/// A unit without errors, and a locked workspace that is ready for its Rust.
pub(super) struct Build<'a> {
    pub workspace: Workspace<'a>,
    pub unit: Unit,
    pub payload: Payload,
    /// Whether Cargo used a crate from a folder, which its configuration can do behind the lock's back.
    pub used_path_crate: bool,
    profile: Profile,
    /// Of the Rust that was written last.
    digest: String,
}

/// What came of one `cargo build` that got as far as the generated crate.
pub(super) enum Outcome {
    Built(Utf8PathBuf),
    /// rustc's errors. [`Build::generated_file`] says which file a span of theirs lies in.
    Refused(Vec<RustcMessage>),
}

impl<'a> Build<'a> {
    fn prepare(
        project: &mut Project,
        unit: &Unit,
        default: Profile,
        options: &'a Options,
        reporter: &'a dyn Reporter,
    ) -> Result<Self> {
        reporter.phase("prepare");
        let workspace = Workspace::of_unit(project, unit, options, reporter)?;
        let db = &project.db;
        if workspace.manifest_changed {
            drop(workspace);
            let unit = unit.renewed(db);
            check(project, &unit, options, reporter)?;
            return Self::prepare(project, &unit, default, options, reporter);
        }
        if tools::has_requirements(db) || workspace.target(db).is_some() {
            let toolchain = workspace.toolchain(db)?;
            workspace.enforce(db, tools::check(db, unit, &options.selection, Some(&toolchain)))?;
            require_clean(db, tools::check_platform(db, &workspace.scope, unit, &toolchain), reporter)?;
        }
        let profile = options.profile.or(manifest(db).profile).unwrap_or(default);
        let payload = workspace.ensure_lock(db)?;
        Ok(Self { workspace, unit: unit.clone(), payload, used_path_crate: false, profile, digest: String::new() })
    }

    /// Compiles, and gives the binary a name without the hash that Cargo needs.
    fn finish(&mut self, project: &mut Project) -> Result<Utf8PathBuf> {
        self.workspace.reporter.phase("generate");
        let built = surviving_bugs(|| compile(&mut project.db, self))?;
        let db = &project.db;
        let scripts = deps::declared_scripts(db);
        let is_script = |name: &str| scripts.iter().any(|(it, _)| it == name);
        let name = match self.unit.name.as_str() {
            _ if self.unit.with_tests => self.unit.package.name(),
            "main" if is_script("main") && !is_script(&project.name()) => project.name(),
            name if is_script(name) => name.to_owned(),
            _ => stem(db, &self.unit),
        };
        let target = self.workspace.target(db).and_then(|it| Utf8Path::new(it).file_name()).unwrap_or_default();
        let folder = self.workspace.dir.join("bin").join(target).join(self.profile.name());
        let binary = folder.join(built.extension().map_or(name.clone(), |extension| format!("{name}.{extension}")));
        if !same_file::is_same_file(&built, &binary).unwrap_or(false) {
            disk::remove(&binary)?;
            disk::link(&built, &binary)?;
        }
        Ok(binary)
    }

    fn into_program(self, binary: Utf8PathBuf) -> Program {
        self.workspace.cache.prune();
        Program { binary, _held: self.workspace.held }
    }

    /// Writes the files of the generated crate that changed.
    pub fn write(&mut self, db: &dyn Db, files: &[RustFile]) -> Result<()> {
        self.digest = self.workspace.write_program(db, &self.unit, files)?;
        Ok(())
    }

    /// Runs `cargo build` on what was written. Whatever fails outside the generated crate is an error.
    pub fn cargo_build(&mut self, db: &dyn Db) -> Result<Outcome> {
        let name = self.workspace.target_name(&self.unit);
        let mut relocked = false;
        loop {
            self.workspace.reporter.phase("compile");
            let output = self.workspace.run(&mut self.command(db, &name))?;
            let (mut binary, mut ours, mut theirs) = (None, Vec::new(), Vec::new());
            for message in Message::parse_stream(output.stdout.as_bytes()).flatten() {
                match message {
                    Message::CompilerArtifact(it) if it.target.name == name => binary = it.executable,
                    Message::CompilerArtifact(it) if it.package_id.repr.starts_with("path+") => {
                        self.used_path_crate |= !self.workspace.is_generated(&it.manifest_path);
                    }
                    Message::CompilerMessage(it)
                        if matches!(it.message.level, DiagnosticLevel::Error | DiagnosticLevel::Ice) =>
                    {
                        if it.target.name == name { &mut ours } else { &mut theirs }.push(it.message);
                    }
                    _ => {}
                }
            }
            let failure = match (output.failure, binary) {
                (None, Some(binary)) => return Ok(Outcome::Built(binary)),
                (None, None) => return Err(compiler_bug("Cargo succeeded, but named no binary".to_owned()).into()),
                // An error without a place, such as the linker's, is not about the code.
                _ if ours.iter().any(|it| !it.spans.is_empty()) => return Ok(Outcome::Refused(ours)),
                (Some(failure), _) => failure.after(theirs.iter().chain(&ours).filter_map(|it| it.rendered.as_deref())),
            };
            if std::mem::replace(&mut relocked, true) {
                return Err(self.workspace.explain(db, &failure).into());
            }
            self.payload = self.workspace.recover(db, &self.payload, &failure)?;
        }
    }

    /// The path that [`RustFile`] has for a file which rustc names, if it is one of the generated crate's.
    pub fn generated_file<'s>(&self, file_name: &'s str) -> Option<&'s Utf8Path> {
        let dir = self.workspace.source_dir(&self.unit);
        let path = Utf8Path::new(file_name);
        path.strip_prefix(if path.is_absolute() { &dir } else { dir.strip_prefix(&self.workspace.dir).ok()? }).ok()
    }

    fn command(&self, db: &dyn Db, name: &str) -> std::process::Command {
        let (workspace, options) = (&self.workspace, self.workspace.options);
        let mut command = workspace.cargo("build", true);
        command.env(DIGEST_VARIABLE, &self.digest);
        command.args(["--message-format=json", "--package", &self.unit.package.name()]);
        command.args([if self.unit.package.is_for_tests() { "--example" } else { "--bin" }, name]);
        command.args((self.profile != Profile::Debug).then(|| format!("--profile={}", self.profile.name())));
        let profile = if self.profile == Profile::Debug { "dev" } else { self.profile.name() };
        command.args(SEMANTICS.map(|setting| format!("--config=profile.{profile}.{setting}")));
        command.args(workspace.target(db).map(|it| format!("--target={it}")));
        command.args(manifest(db).feature("default").map(|_| "--no-default-features"));
        let features = deps::cargo_features(db, &workspace.scope, &self.unit, &options.selection);
        command.args((!features.is_empty()).then(|| format!("--features={}", features.join(","))));
        let lenient = options.ignore_tool_versions || options.no_msrv_check;
        let flag = "--ignore-rust-version";
        command.args((lenient && !options.cargo_args.iter().any(|it| it == flag)).then_some(flag));
        command
    }
}

fn surviving_bugs<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_bug(work)
        .map_err(|panic| compiler_bug("the compiler crashed while generating Rust".to_owned()).note(panic))?
}
