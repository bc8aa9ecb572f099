//! The minimum Rust version of the locked graph, against the project's.

use super::codes::CRATE_NEEDS_NEWER_RUST;
use super::features::Selection;
use super::origins::label_spec;
use super::payload::Payload;
use super::spec::Scope;
use super::tools::{Toolchain, rust_versions};
use crate::db::Db;
use crate::diagnostics::Diagnostic;
use crate::manifest::{self, Release, Spot};

/// A locked crate that is built for the target and names the Rust that it needs.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// An index into the payload's packages.
    pub package: usize,
    pub rust: Release,
}

/// The newest Rust that a crate may need.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub rust: Release,
    /// Where the project declares it. Otherwise it is the installed version.
    declared: Option<Spot>,
}

impl Limit {
    pub fn installed(toolchain: &Toolchain) -> Self {
        Self { rust: toolchain.release(), declared: None }
    }

    pub fn declared(self) -> Option<Release> {
        self.declared.map(|_| self.rust)
    }
}

pub fn limit(db: &dyn Db, selection: &Selection, toolchain: &Toolchain) -> Limit {
    let declared = rust_versions(db, selection, toolchain).filter_map(|it| Some((it.value.release()?, it.spot)));
    match declared.max_by_key(|&(rust, _)| rust) {
        Some((rust, spot)) => Limit { rust, declared: Some(spot) },
        None => Limit::installed(toolchain),
    }
}

/// An error for each crate of the project that leads to one over the limit, about the worst that it leads to.
pub fn errors(db: &dyn Db, scope: &Scope, payload: &Payload, limit: Limit, over: &[Demand]) -> Vec<Diagnostic> {
    let mut routes: Vec<_> =
        over.iter().map(|it| (it, payload.routes(scope.specs(db), it.package).into_iter().next())).collect();
    routes.sort_by_key(|(it, route)| (std::cmp::Reverse(it.rust), route.as_ref().map(|(_, chain)| chain.len())));
    let mut blamed = Vec::new();
    let mut found = Vec::new();
    for (&Demand { package, rust }, route) in routes {
        let spec = route.as_ref().map(|&(spec, _)| spec);
        if blamed.contains(&spec) {
            continue;
        }
        blamed.push(spec);
        let locked = &payload.packages[package];
        let (but, raise) = match limit.declared {
            Some(_) => (format!("the project declares {}", limit.rust), format!("raise `rust-version` to \"{rust}\"")),
            None => (format!("{} is installed", limit.rust), "upgrade Rust with `rustup update`".to_owned()),
        };
        let message = format!("crate `{}` {} requires Rust {rust}, but {but}", locked.name, locked.version);
        let mut error = Diagnostic::error(CRATE_NEEDS_NEWER_RUST, message);
        error = spec.into_iter().fold(error, |error, spec| label_spec(db, scope, error, spec));
        error = limit.declared.into_iter().fold(error, |error, spot| error.at(manifest::span(db, spot)));
        if let Some((_, chain)) = route.filter(|(_, chain)| chain.len() > 1) {
            error = error.note(format!("it is needed through {}", payload.show_chain(&chain)));
        }
        let name = spec.map_or(&locked.name, |it| &it.key);
        found.push(error.help(format!("{raise}, or ask for an older `{name}`; `--no-msrv-check` takes it anyway")));
    }
    found
}
