//! The command line's grammar. The comments here are the text of `--help`.

use std::ffi::OsString;

use camino::Utf8PathBuf;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::manifest::Profile;

/// The Incan compiler: any Rust crate is one import away, and every build is reproducible.
#[derive(Parser)]
#[command(name = "incan", version, arg_required_else_help = true, args_conflicts_with_subcommands = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Check one file, as `incan check FILE` does
    #[arg(long, value_name = "FILE", conflicts_with = "emit_rust")]
    pub check: Option<Utf8PathBuf>,
    /// Print the Rust that is generated for a file
    #[arg(long, value_name = "FILE")]
    pub emit_rust: Option<Utf8PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Make a folder a project, overwriting nothing
    Init {
        /// The folder, which is made if need be
        #[arg(default_value = ".")]
        dir: Utf8PathBuf,
    },
    /// Start a project in a new folder
    New {
        /// The folder, after which the project is named
        dir: Utf8PathBuf,
    },
    /// Report every error that can be found without Cargo
    Check(Check),
    /// Compile a script, and print the path of its binary
    Build(Build),
    /// Compile a script if it changed, and run it
    Run(Run),
    /// Compile the tests in a file or folder, and run them
    Test(Test),
    /// Declare crates in incan.toml, and lock them
    #[command(mut_args = hide_strict_flags)]
    Add(Add),
    /// Remove crates from incan.toml and from the lock
    #[command(mut_args = hide_strict_flags)]
    Remove(Remove),
    /// Write incan.lock, keeping every pinned version that still fits
    #[command(mut_args = hide_strict_flags)]
    Lock(Policy),
    /// Move pinned versions to the newest that fit
    #[command(mut_args = hide_strict_flags)]
    Update(Update),
    /// Show the locked crates and what they depend on
    Tree {
        /// Show this many levels
        #[arg(long, value_name = "N")]
        depth: Option<usize>,
        #[command(flatten)]
        policy: Policy,
    },
    /// Show what brings a crate into the project
    Why {
        /// A crate of the project, or one that such a crate depends on
        #[arg(value_name = "CRATE")]
        name: String,
        #[command(flatten)]
        policy: Policy,
    },
    /// Print the oldest Rust that builds the project, and what needs it
    Msrv {
        /// Record it as `rust-version` in incan.toml
        #[arg(long)]
        write: bool,
        #[command(flatten)]
        policy: Policy,
    },
    /// Remove the project's generated files, or empty the shared cache
    Clean {
        /// Empty the cache that all projects share, and leave the project alone
        #[arg(long)]
        cache: bool,
    },
    /// Print the size and the folder of the shared cache
    Cache,
    /// Serve an editor over the Language Server Protocol
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Default)]
pub struct Check {
    /// A file or a folder [default: the whole project]
    pub path: Option<Utf8PathBuf>,
    /// Check again whenever a source, incan.toml or incan.lock changes
    #[arg(long, conflicts_with = "fix")]
    pub watch: bool,
    /// First apply the fixes that have one right answer
    #[arg(long)]
    pub fix: bool,
    /// Also have Cargo and rustc check the crates and the calls into them
    #[arg(long)]
    pub rust: bool,
    /// How to print diagnostics; JSON is one object a line, on standard output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub struct Build {
    /// A name from [project.scripts], or a file [default: main]
    #[arg(value_name = "SCRIPT|FILE")]
    pub script: Option<String>,
    /// Lock and write the generated Cargo workspace, print its folder, and compile nothing
    #[arg(long)]
    pub emit_only: bool,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Args)]
pub struct Run {
    /// A name from [project.scripts], or a file [default: main]
    #[arg(value_name = "SCRIPT|FILE")]
    pub script: Option<String>,
    /// Run this code instead; statements become the body of `main`
    #[arg(short = 'c', long = "command", value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,
    /// Arguments for the program; after `--`, they may start with a dash
    #[arg(value_name = "ARGS")]
    pub args: Vec<OsString>,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Args)]
pub struct Test {
    /// A file, or a folder to search
    #[arg(default_value = ".")]
    pub path: Utf8PathBuf,
    /// Keep the tests whose id, file::name[case], contains this text
    #[arg(short, long, value_name = "TEXT")]
    pub keyword: Option<String>,
    /// Stop after the first failure
    #[arg(short = 'x', long)]
    pub exitfirst: bool,
    /// Say how long each test took
    #[arg(short, long)]
    pub verbose: bool,
    /// Include the tests marked @slow
    #[arg(long)]
    pub slow: bool,
    /// Fail if no test is collected
    #[arg(long)]
    pub fail_on_empty: bool,
    /// Print the ids, and run nothing
    #[arg(long)]
    pub list: bool,
    /// Show what the tests print, also if they pass
    #[arg(long)]
    pub nocapture: bool,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Args)]
pub struct Add {
    /// A crate, with a version requirement or else at its newest version
    #[arg(value_name = "CRATE[@REQ]", required = true)]
    pub crates: Vec<String>,
    /// Features of the crate to turn on, with commas between them
    #[arg(short = 'F', long)]
    pub features: Vec<String>,
    /// Leave out the crate's default features
    #[arg(long)]
    pub no_default_features: bool,
    /// Build it only when the feature of its name is on
    #[arg(long, conflicts_with = "dev")]
    pub optional: bool,
    /// Import the crate under this name
    #[arg(long, value_name = "NAME")]
    pub rename: Option<String>,
    /// Take it from a folder
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub path: Option<Utf8PathBuf>,
    /// Take it from a git repository
    #[arg(long, value_name = "URL")]
    pub git: Option<String>,
    /// With --git: follow this branch
    #[arg(long, requires = "git", group = "reference")]
    pub branch: Option<String>,
    /// With --git: use this tag
    #[arg(long, requires = "git", group = "reference")]
    pub tag: Option<String>,
    /// With --git: use this commit
    #[arg(long, requires = "git", group = "reference")]
    pub rev: Option<String>,
    #[command(flatten)]
    pub place: Place,
    #[command(flatten)]
    pub resolve: Resolve,
}

#[derive(Args)]
pub struct Remove {
    /// A key in incan.toml
    #[arg(value_name = "CRATE", required = true)]
    pub crates: Vec<String>,
    #[command(flatten)]
    pub place: Place,
    #[command(flatten)]
    pub resolve: Resolve,
}

#[derive(Args)]
pub struct Place {
    /// In [dev-dependencies], for tests only
    #[arg(long, conflicts_with = "script")]
    pub dev: bool,
    /// Among the dependencies of this script only
    #[arg(long, value_name = "NAME")]
    pub script: Option<String>,
}

#[derive(Args)]
pub struct Update {
    /// The crates to move [default: all]
    #[arg(value_name = "CRATE")]
    pub crates: Vec<String>,
    /// Move the crate to exactly this version or commit
    #[arg(long, value_name = "VERSION", requires = "crates")]
    pub precise: Option<String>,
    /// Print what would move, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub policy: Policy,
}

/// The flags of every command that may compile.
#[derive(Args, Default)]
#[command(next_help_heading = "Compiling")]
pub struct Compile {
    /// Optimize: the same as --profile release
    #[arg(long, conflicts_with = "profile")]
    pub release: bool,
    /// debug, release or release-lto [default: that of [build]; else release for `build`, and debug otherwise]
    #[arg(long, hide_possible_values = true, value_parser = PossibleValuesParser::new(Profile::ALL.map(Profile::name)).try_map(|it| Profile::parse(&it).ok_or("unknown")))]
    pub profile: Option<Profile>,
    /// Say where the time went
    #[arg(long)]
    pub timings: bool,
    #[command(flatten)]
    pub policy: Policy,
}

/// The flags of every command that reads the lock.
#[derive(Args, Default)]
#[command(next_help_heading = "Features and platform")]
pub struct Policy {
    /// Features of the project to turn on, with commas between them
    #[arg(short = 'F', long, alias = "cargo-features")]
    pub features: Vec<String>,
    /// Turn on all features and optional crates
    #[arg(long, alias = "cargo-all-features")]
    pub all_features: bool,
    /// Leave out the `default` feature
    #[arg(long, alias = "cargo-no-default-features")]
    pub no_default_features: bool,
    /// The platform to build for [default: that of [build], or else this one]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    #[command(flatten)]
    pub resolve: Resolve,
}

/// The flags of every command that may start Cargo.
#[derive(Args, Default)]
#[command(next_help_heading = "Locking")]
pub struct Resolve {
    /// Fail if the lock would have to change [env: INCAN_LOCKED=1]
    #[arg(long)]
    pub locked: bool,
    /// Both --locked and --offline [env: INCAN_FROZEN=1]
    #[arg(long)]
    pub frozen: bool,
    /// Use only crates that are cached [env: INCAN_OFFLINE=1]
    #[arg(long)]
    pub offline: bool,
    /// Take an unknown crate at any version, with a warning
    #[arg(long)]
    pub allow_unpinned: bool,
    /// Only warn about `tool:` requirements and `rust-version`
    #[arg(long)]
    pub ignore_tool_versions: bool,
    /// Lock crates whatever Rust they need
    #[arg(long)]
    pub no_msrv_check: bool,
    /// Pass the rest of the line, up to `--`, to Cargo [env: INCAN_CARGO_ARGS]
    #[arg(long, value_name = "ARGS", num_args = 0.., allow_hyphen_values = true)]
    pub cargo_args: Vec<String>,
}

/// Exits as clap does, for a mistake that its grammar cannot describe.
pub fn usage_error(message: &str) -> ! {
    Cli::command().error(ErrorKind::InvalidValue, message).exit()
}

/// A command that changes the lock takes these only to say why it refuses them.
fn hide_strict_flags(arg: Arg) -> Arg {
    if matches!(arg.get_long(), Some("locked" | "frozen")) { arg.hide(true) } else { arg }
}

impl Cli {
    /// Parses the process's arguments, or exits with help or a usage error.
    pub fn from_process() -> Self {
        let mut args: Vec<OsString> = std::env::args_os().collect();
        if let Some(file) =
            args.get(1).and_then(|it| it.to_str()).filter(|it| it.ends_with(".incn") && !it.starts_with('-'))
        {
            usage_error(&format!("`{file}` is not a command; `incan run {file}` runs the file"));
        }
        // Left in, what follows `--` would be taken for Cargo's arguments, or for the script's name.
        let dashes = args.iter().position(|it| it == "--").filter(|_| args.get(1).is_some_and(|it| it == "run"));
        let for_program = dashes.map(|at| args.split_off(at)).unwrap_or_default();
        let mut cli = Self::parse_from(args);
        if let Some(Command::Run(run)) = &mut cli.command {
            // With `-c` there is no script to name.
            run.args.splice(..0, run.script.take_if(|_| run.code.is_some()).map(OsString::from));
            run.args.extend(for_program.into_iter().skip(1));
        }
        cli
    }
}
