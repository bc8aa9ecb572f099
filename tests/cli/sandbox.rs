//! A scratch folder in which to write a project and run the compiler.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const HELLO: &str = "def main() -> None:\n    println(\"hello\")\n";

/// A `main` that prints the value of an expression, below some imports.
pub fn printing(imports: &str, expression: &str) -> String {
    format!("{imports}\n\ndef main() -> None:\n    println({expression})\n")
}

pub struct Sandbox {
    pub root: PathBuf,
    _folder: tempfile::TempDir,
}

/// A finished command.
#[derive(Debug)]
pub struct Done {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    /// An empty folder outside this repository, whose `src` and `Cargo.toml` would otherwise count as a script's.
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { root: folder.path().canonicalize().unwrap(), _folder: folder }
    }

    /// A project named `demo` with `src/main.incn`. `manifest` follows the name, so it may begin with more keys of
    /// `[project]`.
    pub fn project(manifest: &str, main: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("incan.toml", format!("[project]\nname = \"demo\"\n{manifest}\n"));
        sandbox.write("src/main.incn", main);
        sandbox
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    pub fn exists(&self, path: &str) -> bool {
        self.root.join(path).exists()
    }

    #[track_caller]
    pub fn edit(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} lacks {old:?}:\n{text}");
        self.write(path, text.replace(old, new));
    }

    /// Writes a Rust library of version 1.0.0. `manifest` follows its `[package]` keys.
    pub fn path_crate(&self, folder: &str, name: &str, manifest: &str, code: &str) {
        let package = format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\nedition = \"2021\"\n{manifest}\n");
        self.write(&format!("{folder}/Cargo.toml"), package);
        self.write(&format!("{folder}/src/lib.rs"), code);
    }

    /// Puts a library in a registry of the sandbox's own, which then stands in for the public one. Its `version()`
    /// gives its version. Cargo takes equal names and versions for equal crates, also across sandboxes.
    pub fn publish(&self, name: &str, version: &str, manifest: &str) {
        let folder = format!(".registry/{name}-{version}");
        self.path_crate(&folder, name, manifest, &format!("pub fn version() -> String {{ \"{version}\".into() }}"));
        self.edit(
            &format!("{folder}/Cargo.toml"),
            "version = \"1.0.0\"\nedition",
            &format!("version = \"{version}\"\nedition"),
        );
        self.write(
            &format!("{folder}/.cargo-checksum.json"),
            format!(r#"{{"files":{{}},"package":"{}"}}"#, "0".repeat(64)),
        );
        let config = "[source.crates-io]\nreplace-with = \"local\"\n[source.local]\ndirectory = \".registry\"\n";
        self.write(".cargo/config.toml", config);
        self.write(".cargo-home/config.toml", "");
    }

    /// Commits a folder on the branch `main`, and gives its URL.
    pub fn commit(&self, folder: &str, tag: &str) -> String {
        self.write(".cargo-home/config.toml", "");
        for step in ["init -qb main", "add -A", "commit -qm change", &format!("tag {tag}")] {
            let mut git = Command::new("git");
            git.args("-c user.name=test -c user.email=test@example.com".split(' ')).args(step.split(' '));
            git.current_dir(self.root.join(folder)).env("GIT_CONFIG_GLOBAL", self.root.join(".no-config"));
            Done::of(git.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE")).ok();
        }
        format!("file://{}", self.root.join(folder).display())
    }

    /// Runs each line, and compares what they said with `snapshots/cli/<name>.snap`, below the files named as inputs.
    pub fn assert_transcript(&self, name: &str, inputs: &[&str], lines: &[&str]) {
        let mut text: String = inputs.iter().map(|path| format!("----- {path}\n{}\n", self.read(path))).collect();
        for line in lines {
            let Done { code, stdout, stderr } = self.run(line);
            // How much Cargo has to fetch or compile depends on the other tests.
            let progress = ["Compiling ", "Blocking ", "Updating ", "Waiting "];
            let said = stderr
                .split_inclusive('\n')
                .filter(|it| !progress.iter().any(|verb| it.trim_start().starts_with(verb)));
            text += &format!("$ incan {line}\n{stdout}{}[exit {}]\n", said.collect::<String>(), code.unwrap());
        }
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/cli"));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(name, text.replace(self.root.to_str().unwrap(), "[ROOT]")));
    }

    /// The `incan` command with these arguments, in the sandbox's root. All tests share one build cache.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_incan"));
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("INCAN_")) {
            command.env_remove(name);
        }
        command.args(args).current_dir(&self.root).stdin(Stdio::null()).env("NO_COLOR", "1");
        if self.exists(".cargo-home") {
            command.env("CARGO_HOME", self.root.join(".cargo-home"));
        }
        command.env("INCAN_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command
    }

    /// Runs `incan` with the words of `line` as its arguments.
    pub fn run(&self, line: &str) -> Done {
        self.run_with(line, &[])
    }

    pub fn run_with(&self, line: &str, variables: &[(&str, &str)]) -> Done {
        Done::of(self.command(&line.split_whitespace().collect::<Vec<_>>()).envs(variables.iter().copied()))
    }

    /// The version of each locked crate, with `, ` between several.
    pub fn pins(&self) -> BTreeMap<String, String> {
        let lock: toml::Table = self.read("incan.lock").parse().unwrap();
        let payload: toml::Table = lock["cargo"]["lock"].as_str().unwrap().parse().unwrap();
        let mut pins = BTreeMap::<String, String>::new();
        for package in payload["package"].as_array().unwrap() {
            let [name, version] = ["name", "version"].map(|key| package[key].as_str().unwrap());
            if !name.starts_with("incan") {
                pins.entry(name.into()).and_modify(|it| *it += &format!(", {version}")).or_insert(version.into());
            }
        }
        pins
    }
}

impl Done {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    /// Exits with 1, and says this.
    #[track_caller]
    pub fn refused(self, text: &str) -> Self {
        self.exits(1).says(text)
    }

    /// Succeeds with exactly this on stdout.
    #[track_caller]
    pub fn prints(self, stdout: &str) -> Self {
        let done = self.ok();
        assert_eq!(done.stdout, stdout, "\n{}", done.stderr);
        done
    }

    /// Has this text on stdout or stderr.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }
}
