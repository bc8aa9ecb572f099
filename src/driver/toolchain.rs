//! Finding Cargo and rustc, asking them about themselves, and noticing when they change.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use camino::{Utf8Path, Utf8PathBuf};
use cargo_platform::Cfg;
use semver::Version;

use super::cache::Cache;
use super::codes::MISSING_TOOLCHAIN;
use super::save::write_whole;
use super::{Errors, Result};
use crate::deps::sha256;
use crate::diagnostics::Diagnostic;

/// Cargo and the rustc that goes with it.
pub(super) struct Tools {
    cargo: PathBuf,
    rustc: Option<PathBuf>,
    /// They run here, so that the project's toolchain file and Cargo configuration apply.
    root: Utf8PathBuf,
}

/// What `rustc -vV` says.
pub(super) struct Rustc {
    pub version: Version,
    /// Of its last commit, or empty.
    pub date: String,
    pub host: String,
}

impl Tools {
    pub fn find(root: &Utf8Path) -> Result<Self> {
        let Some(cargo) = locate(variable("CARGO").unwrap_or("cargo".into())) else {
            return Err(missing("cargo").into());
        };
        let beside_cargo =
            || Some(cargo.with_file_name(format!("rustc{}", env::consts::EXE_SUFFIX))).filter(|it| it.is_file());
        let rustc = match variable("RUSTC").or_else(|| variable("CARGO_BUILD_RUSTC")) {
            Some(chosen) => Some(locate(chosen).ok_or_else(|| missing("rustc"))?),
            None => beside_cargo().or_else(|| locate("rustc".into())),
        };
        Ok(Self { cargo, rustc, root: root.to_owned() })
    }

    pub fn cargo(&self) -> Command {
        let mut command = Command::new(&self.cargo);
        command.current_dir(&self.root);
        // Left alone, Cargo takes the first rustc on the PATH, which may be another toolchain's.
        if let Some(rustc) =
            self.rustc.as_ref().filter(|&it| variable("RUSTC").is_some() || Some(it) != locate("rustc".into()).as_ref())
        {
            command.env("RUSTC", rustc);
        }
        command
    }

    pub fn rustc_version(&self, cache: &Cache) -> Result<Rustc> {
        let answer = self.ask("rustc", self.rustc()?.arg("-vV"), cache)?;
        let field = |name: &str| answer.lines().find_map(|it| it.strip_prefix(name)).map(str::trim);
        let date = field("commit-date:").filter(|&it| it != "unknown").unwrap_or_default().to_owned();
        let rustc =
            || Some(Rustc { version: field("release:")?.parse().ok()?, date, host: field("host:")?.to_owned() });
        Ok(rustc().ok_or_else(|| unclear("rustc", &answer))?)
    }

    pub fn cargo_version(&self, cache: &Cache) -> Result<Version> {
        let answer = self.ask("cargo", self.cargo().arg("--version"), cache)?;
        Ok(answer.split_whitespace().nth(1).and_then(|it| it.parse().ok()).ok_or_else(|| unclear("cargo", &answer))?)
    }

    /// What `cfg(..)` holds on a target, or `None` if rustc does not know the target.
    pub fn cfgs(&self, target: Option<&str>, cache: &Cache) -> Result<Option<Vec<Cfg>>> {
        let is_about_target = |note: &str| note.contains("target specification");
        let mut command = self.rustc()?;
        command.arg("--print=cfg").args(target.map(|it| format!("--target={it}")));
        match self.ask("rustc", command.args(env::var("RUSTFLAGS").unwrap_or_default().split_whitespace()), cache) {
            Ok(answer) => Ok(Some(answer.lines().filter_map(|it| it.parse().ok()).collect())),
            Err(Errors(errors)) if errors.iter().flat_map(|it| &it.notes).any(|it| is_about_target(it)) => Ok(None),
            Err(errors) => Err(errors),
        }
    }

    fn rustc(&self) -> Result<Command> {
        let mut command = Command::new(self.rustc.as_ref().ok_or_else(|| missing("rustc"))?);
        command.current_dir(&self.root);
        Ok(command)
    }

    /// What a command prints. The answer is kept until [`Self::stamp`] changes.
    fn ask(&self, tool: &str, command: &mut Command, cache: &Cache) -> Result<String> {
        let question = format!("{}{tool}{:?}", self.stamp(), command.get_args().collect::<Vec<_>>());
        let saved = cache.dir.join("toolchains").join(&sha256(question)[..16]);
        if let Some(answer) = fs::read_to_string(&saved).ok().filter(|it| it.ends_with('\n')) {
            return Ok(answer);
        }
        let output = command.output().map_err(|reason| does_not_start(tool, reason))?;
        if !output.status.success() {
            return Err(does_not_start(tool, String::from_utf8_lossy(&output.stderr)).into());
        }
        let answer = String::from_utf8_lossy(&output.stdout).into_owned();
        // If it cannot be kept, it is asked for again.
        _ = write_whole(&saved, &answer);
        Ok(answer)
    }

    /// Text that changes whenever the tools, their configuration or the environment do. It starts no process.
    pub fn stamp(&self) -> String {
        // Any variable can matter to a build script, save those that a shell changes at every step.
        let mut variables: Vec<_> =
            env::vars_os().filter(|(name, _)| !["_", "PWD", "OLDPWD", "SHLVL"].iter().any(|it| name == it)).collect();
        variables.sort();
        let home = |name, default| {
            variable(name).map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(default))).unwrap_or_default()
        };
        let (cargo_home, rustup_home) = (home("CARGO_HOME", ".cargo"), home("RUSTUP_HOME", ".rustup"));

        let names = [".cargo/config.toml", ".cargo/config", "rust-toolchain.toml", "rust-toolchain"];
        let local = self.root.ancestors().flat_map(|folder| names.map(|name| folder.join(name).into()));
        let settings =
            local.chain([cargo_home.join("config.toml"), cargo_home.join("config"), rustup_home.join("settings.toml")]);
        let settings: Vec<_> =
            settings.filter_map(|path: PathBuf| Some((fs::read_to_string(&path).ok()?, path))).collect();

        // Behind rustup's proxies any installed toolchain may be the one that answers.
        let installed = fs::read_dir(rustup_home.join("toolchains")).into_iter().flatten().flatten();
        let installed = installed.map(|it| it.path().join(format!("bin/rustc{}", env::consts::EXE_SUFFIX)));
        let programs: Vec<_> =
            installed.chain(self.rustc.clone()).chain([self.cargo.clone()]).map(|it| identity(&it)).collect();
        // `rustup override` makes the answer depend on the folder.
        let is_overridden = |folder: &&Utf8Path| {
            let name = folder.file_name().unwrap_or_default();
            settings.iter().any(|(text, _)| text.split_once("[overrides]").is_some_and(|(_, list)| list.contains(name)))
        };
        let overridden = self.root.ancestors().find(is_overridden);
        format!("{variables:?}{settings:?}{programs:?}{overridden:?}")
    }
}

/// What tells a large file from its replacement without reading it.
pub(super) fn identity(path: &Path) -> String {
    format!("{path:?}{:?}", fs::metadata(path).map(|it| (it.len(), it.modified().ok(), it.created().ok())).ok())
}

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|it| !it.is_empty())
}

fn locate(program: OsString) -> Option<PathBuf> {
    let mut program = PathBuf::from(program);
    if program.extension().is_none() {
        program.set_extension(env::consts::EXE_EXTENSION);
    }
    let folders = if program.components().count() > 1 {
        vec![PathBuf::new()]
    } else {
        env::split_paths(&variable("PATH")?).collect()
    };
    std::path::absolute(folders.iter().map(|folder| folder.join(&program)).find(|it| it.is_file())?).ok()
}

fn missing(tool: &str) -> Diagnostic {
    let name = tool.to_uppercase();
    let error =
        Diagnostic::error(MISSING_TOOLCHAIN, format!("`{tool}` was not found, and Incan builds programs with it"));
    match variable(&name) {
        Some(path) => error.help(format!("{name} is set to `{}`; correct it or unset it", path.display())),
        None => error.help(format!("install Rust from https://rustup.rs, or put `{tool}` on the PATH")),
    }
}

pub(super) fn does_not_start(tool: &str, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(MISSING_TOOLCHAIN, format!("`{tool}` failed"))
        .note(reason.to_string().trim())
        .help(format!("check `{tool} --version` in the project's folder"))
}

fn unclear(tool: &str, answer: &str) -> Diagnostic {
    does_not_start(tool, format!("it does not say which version it is: {answer}"))
}
