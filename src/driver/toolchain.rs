//! Finding Cargo and rustc, asking them about themselves, and noticing when they change.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use camino::{Utf8Path, Utf8PathBuf};

use super::Result;
use super::cache::Cache;
use super::codes::MISSING_TOOLCHAIN;
use super::disk::write_if_changed;
use crate::deps::sha256;
use crate::deps::tools::Toolchain;
use crate::diagnostics::Diagnostic;

/// Cargo and the rustc that goes with it.
pub(super) struct Tools {
    cargo: PathBuf,
    rustc: Option<PathBuf>,
    /// They run here, so that the project's toolchain file and Cargo configuration apply.
    root: Utf8PathBuf,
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

    /// What the tools say about themselves and about the target. The answer is kept until [`Self::stamp`] changes.
    pub fn describe(&self, target: Option<&str>, cache: &Cache) -> Result<Toolchain> {
        let saved = cache.dir.join("toolchains").join(&sha256(format!("{}{target:?}", self.stamp()))[..16]);
        if let Some(toolchain) = fs::read_to_string(&saved).ok().and_then(|it| parse(&it, target)) {
            return Ok(toolchain);
        }
        let rustc = |args: &[&str]| {
            let mut command = Command::new(self.rustc.as_ref().ok_or_else(|| missing("rustc"))?);
            ask("rustc", command.current_dir(&self.root).args(args))
        };
        let flags = env::var("RUSTFLAGS").unwrap_or_default();
        let for_target = target.map(|it| format!("--target={it}"));
        let print: Vec<&str> =
            ["--print=cfg"].into_iter().chain(for_target.as_deref()).chain(flags.split_whitespace()).collect();
        let answers =
            [rustc(&["-vV"])?, rustc(&print)?, ask("cargo", self.cargo().arg("-V"))?, String::new()].join("\0");
        write_if_changed(&saved, &answers)?;
        let unclear = || Diagnostic::error(MISSING_TOOLCHAIN, "cargo and rustc do not say which version they are");
        Ok(parse(&answers, target).ok_or_else(|| unclear().note(answers.replace('\0', "")))?)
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
        format!("{variables:?}{settings:?}{programs:?}")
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
        .help(format!("check `{tool} --version` in the project's folder, and the build's target if one is set"))
}

fn ask(tool: &str, command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|reason| does_not_start(tool, reason))?;
    if !output.status.success() {
        return Err(does_not_start(tool, String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn parse(answers: &str, target: Option<&str>) -> Option<Toolchain> {
    let [rustc, cfgs, cargo, ""] = *answers.split('\0').collect::<Vec<_>>() else { return None };
    let field = |name: &str| rustc.lines().find_map(|it| it.strip_prefix(name)).map(str::trim);
    Some(Toolchain {
        rustc: field("release:")?.parse().ok()?,
        date: field("commit-date:").filter(|&it| it != "unknown").unwrap_or_default().to_owned(),
        cargo: cargo.split_whitespace().nth(1)?.parse().ok()?,
        target: target.or(field("host:"))?.to_owned(),
        cfgs: cfgs.lines().filter_map(|it| it.parse().ok()).collect(),
    })
}
