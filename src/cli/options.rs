//! From flags and environment variables to the driver's options.

use std::env;

use super::args::{Compile, Policy, Resolve};
use crate::diagnostics::Diagnostic;
use crate::driver::codes::CONFLICTING_OPTIONS;
use crate::driver::{Options, Result};
use crate::manifest::Profile;

impl Compile {
    pub fn options(&self) -> Result<Options> {
        let options = self.policy.options()?;
        let profile = self.release.then_some(Profile::Release).or(self.profile).or(options.profile);
        Ok(Options { profile, ..options })
    }
}

impl Policy {
    pub fn options(&self) -> Result<Options> {
        let mut options = self.resolve.options()?;
        self.features.iter().for_each(|list| options.selection.add(list));
        options.selection.all |= self.all_features;
        options.selection.no_default |= self.no_default_features;
        options.target = self.target.clone().or(options.target);
        Ok(options)
    }
}

impl Resolve {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options {
            offline: self.offline || switch("INCAN_OFFLINE")?,
            allow_unpinned: self.allow_unpinned,
            ignore_tool_versions: self.ignore_tool_versions,
            no_msrv_check: self.no_msrv_check,
            ..Options::default()
        };
        let strict = [
            (self.locked, false, "`--locked`"),
            (self.frozen, true, "`--frozen`"),
            (switch("INCAN_LOCKED")?, false, "INCAN_LOCKED"),
            (switch("INCAN_FROZEN")?, true, "INCAN_FROZEN"),
        ];
        strict.into_iter().filter(|(given, ..)| *given).for_each(|(_, frozen, name)| options.make_strict(frozen, name));
        options.add_cargo_args(self.cargo_args.iter().take_while(|it| *it != "--").cloned());
        // The command line's arguments replace the variable's, since Cargo refuses most flags when given twice.
        if self.cargo_args.is_empty() {
            let lenient = options.strict.is_none();
            options
                .add_cargo_args(env::var("INCAN_CARGO_ARGS").unwrap_or_default().split_whitespace().map(str::to_owned));
            options.strict.iter_mut().filter(|_| lenient).for_each(|it| it.asked_by = "INCAN_CARGO_ARGS");
        }
        if let Some(strict) = options.strict.filter(|_| options.allow_unpinned) {
            let error = Diagnostic::error(
                CONFLICTING_OPTIONS,
                format!("`--allow-unpinned` cannot be used with {}", strict.asked_by),
            );
            return Err(error.help("a reproducible build needs a version for every crate").into());
        }
        Ok(options)
    }
}

/// The options of a command whose very job is to change the lock.
pub fn for_changing_the_lock(options: Options, command: &str) -> Result<Options> {
    let Some(strict) = options.strict else { return Ok(options) };
    let message = format!("`incan {command}` changes the lock, which {} forbids", strict.asked_by);
    let undo = if strict.asked_by.starts_with("INCAN") { "unset the variable" } else { "drop the flag" };
    Err(Diagnostic::error(CONFLICTING_OPTIONS, message)
        .help(format!("{undo}; `incan check --locked` only verifies the lock"))
        .into())
}

fn switch(name: &str) -> Result<bool> {
    match env::var_os(name).unwrap_or_default().to_string_lossy().trim().to_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Ok(true),
        "" | "0" | "false" | "no" | "off" => Ok(false),
        other => Err(Diagnostic::error(CONFLICTING_OPTIONS, format!("{name} is set to `{other}`"))
            .help("set it to 1 or 0")
            .into()),
    }
}
