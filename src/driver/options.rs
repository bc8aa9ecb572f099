//! What the flags and the environment ask of a command.

use crate::deps::{Scope, Selection, tools};
use crate::diagnostics::Diagnostic;
use crate::manifest::Profile;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub strict: Option<Strict>,
    pub offline: bool,
    pub selection: Selection,
    /// This and `target` override `[build]`.
    pub profile: Option<Profile>,
    pub target: Option<String>,
    /// What is left of `--cargo-args` after the flags that mean something to us too.
    pub cargo_args: Vec<String>,
    pub allow_unpinned: bool,
    pub ignore_tool_versions: bool,
    pub no_msrv_check: bool,
}

/// `--locked` or `--frozen`.
#[derive(Clone, Copy, Debug)]
pub struct Strict {
    pub frozen: bool,
    /// The flag or the variable that asked for it, as messages name it.
    pub asked_by: &'static str,
}

/// Flags of `cargo build` that Cargo's other commands refuse, and whether each takes a value.
const BUILD_ONLY: &[(&str, bool)] = &[
    ("-j", true),
    ("--jobs", true),
    ("--profile", true),
    ("--target-dir", true),
    ("--timings", false),
    ("--keep-going", false),
    ("--ignore-rust-version", false),
    ("--future-incompat-report", false),
];

impl Options {
    pub fn make_strict(&mut self, frozen: bool, asked_by: &'static str) {
        self.offline |= frozen;
        if self.strict.is_none_or(|it| frozen && !it.frozen) {
            self.strict = Some(Strict { frozen, asked_by });
        }
    }

    /// Takes arguments that are meant for Cargo. Those that also concern the lock or the profile become options.
    pub fn add_cargo_args(&mut self, args: impl IntoIterator<Item = String>) {
        // No flag has a space in its name, so this is a whole line in quotes, as in `--cargo-args "--features a"`.
        let is_line = |arg: &str| arg.starts_with('-') && arg.split('=').next().is_some_and(|it| it.contains(' '));
        let words =
            |arg: String| if is_line(&arg) { arg.split_whitespace().map(str::to_owned).collect() } else { vec![arg] };
        let mut args = args.into_iter().flat_map(words).peekable();
        while let Some(arg) = args.next() {
            let (flag, attached) = split_flag(&arg);
            let value = attached.or(args.peek().map(String::as_str)).map(str::to_owned);
            let profile = value.as_deref().and_then(|it| Profile::parse(if it == "dev" { "debug" } else { it }));
            match (flag, value) {
                ("--features" | "-F", Some(list)) => self.selection.add(&list),
                ("--target", Some(target)) => self.target = Some(target),
                ("--profile", _) if profile.is_some() => self.profile = profile,
                _ => {
                    self.add_cargo_switch(arg);
                    continue;
                }
            }
            args.next_if(|_| attached.is_none());
        }
    }

    fn add_cargo_switch(&mut self, arg: String) {
        match arg.as_str() {
            "--all-features" => self.selection.all = true,
            "--no-default-features" => self.selection.no_default = true,
            "--release" | "-r" => self.profile = Some(Profile::Release),
            "--offline" => self.offline = true,
            "--locked" => self.make_strict(false, "`--locked`"),
            "--frozen" => self.make_strict(true, "`--frozen`"),
            _ => self.cargo_args.push(arg),
        }
    }

    /// The crates of the project's surface, and no others.
    pub(super) fn project_scope(&self) -> Scope {
        Scope { extra: Vec::new(), allow_unpinned: self.allow_unpinned }
    }

    /// Errors about versions of tools, as warnings if the user asked for that.
    pub(super) fn judge_tools(&self, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if self.ignore_tool_versions { found.into_iter().map(tools::as_warning).collect() } else { found }
    }

    /// The arguments for Cargo that also suit its commands which build nothing.
    pub(super) fn resolver_args(&self) -> Vec<&str> {
        let (mut args, mut kept) = (self.cargo_args.iter(), Vec::new());
        while let Some(arg) = args.next() {
            let (flag, attached) = split_flag(arg);
            match BUILD_ONLY.iter().find(|(name, _)| *name == flag) {
                Some((_, true)) if attached.is_none() => drop(args.next()),
                Some(_) => {}
                None => kept.push(arg.as_str()),
            }
        }
        kept
    }
}

/// Splits `--flag=value` and `-Fvalue`.
fn split_flag(arg: &str) -> (&str, Option<&str>) {
    match arg.split_at_checked(2) {
        Some(("--", _)) => arg.split_once('=').map_or((arg, None), |(flag, value)| (flag, Some(value))),
        Some((flag, value)) if flag.starts_with('-') && !value.is_empty() => {
            (flag, Some(value.trim_start_matches('=')))
        }
        _ => (arg, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_that_concern_the_lock_are_taken_out_of_cargo_args() {
        let mut options = Options::default();
        let args = "--features a,b -Fc --features=d -j 2 --frozen --profile dev --config x=1 --target=t --timings -j3";
        options.add_cargo_args(args.split(' ').map(str::to_owned));
        assert_eq!(options.selection.flags(), " --features a,b,c,d");
        assert_eq!((options.profile, options.target.as_deref()), (Some(Profile::Debug), Some("t")));
        assert!(options.offline && options.strict.is_some_and(|it| it.frozen));
        assert_eq!(options.cargo_args, ["-j", "2", "--config", "x=1", "--timings", "-j3"]);
        assert_eq!(options.resolver_args(), ["--config", "x=1"]);
        options.add_cargo_args(["--all-features -F e", "--features=f g"].map(str::to_owned));
        assert_eq!(options.selection.flags(), " --all-features --features a,b,c,d,e,f,g");
    }
}
