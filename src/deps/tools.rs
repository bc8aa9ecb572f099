//! What a build asks of the toolchain: `tool:` entries, `rust-version`, and crates that exist on one platform only.

use cargo_platform::{Cfg, Platform};
use semver::Version;

use super::artifact::Unit;
use super::codes::*;
use super::features::Selection;
use super::origins::label_spec;
use super::spec::Scope;
use crate::db::Db;
use crate::diagnostics::{Diagnostic, Severity, closest};
use crate::hir;
use crate::manifest::{self, Artifact, At, COMPILER_VERSION, Kind, Release, RustVersion, Tool, manifest, requirement};

const TOOLS: [&str; 3] = ["tool:rustc", "tool:cargo", "tool:incan"];
const UNSTABLE: &str = "tool:rustc/unstable";

/// What the installed tools said about themselves.
#[derive(Clone, Debug)]
pub struct Toolchain {
    pub rustc: Version,
    /// The date of rustc's last commit, if it knows it.
    pub date: String,
    /// Known if the project [names Cargo](names_cargo).
    pub cargo: Option<Version>,
    /// The triple that is being built for.
    pub target: String,
    /// Known if the project [has platforms](has_platforms).
    pub cfgs: Vec<Cfg>,
}

impl Toolchain {
    pub fn release(&self) -> Release {
        Release::from(&self.rustc)
    }

    fn is_nightly(&self) -> bool {
        ["nightly", "dev"].iter().any(|it| self.rustc.pre.starts_with(it))
    }

    fn builds_for(&self, platform: Option<&str>) -> bool {
        platform.is_none_or(|it| it.parse::<Platform>().is_ok_and(|it| it.matches(&self.target, &self.cfgs)))
    }
}

/// Whether [`check`] could find anything. If not, a build need not ask the tools about themselves.
pub fn has_requirements(db: &dyn Db) -> bool {
    let manifest = manifest(db);
    !manifest.tools.is_empty()
        || has_platforms(db)
        || manifest.rust_version.as_ref().is_some_and(|it| it.value != RustVersion::Stable)
        || manifest.features.iter().flat_map(|it| &it.entries).any(|it| it.value == UNSTABLE)
}

/// Whether anything in the manifest holds on some platforms only.
pub fn has_platforms(db: &dyn Db) -> bool {
    !manifest(db).target_rust_versions.is_empty() || manifest(db).declared().any(|(_, table)| table.target.is_some())
}

pub fn names_cargo(db: &dyn Db) -> bool {
    manifest(db).tools.iter().any(|it| it.key == "tool:cargo")
}

pub fn unknown_target(db: &dyn Db, target: &str) -> Diagnostic {
    let error = Diagnostic::error(UNKNOWN_TARGET, format!("rustc knows no target `{target}`"));
    let places = manifest(db).target.iter().filter(|it| it.value == target).map(|it| manifest::span(db, it.spot));
    places.fold(error, Diagnostic::at).help("`rustc --print target-list` shows those that it knows")
}

/// The requirements that bind a unit and that the toolchain does not meet. Without a toolchain, only those that no
/// toolchain could meet.
pub fn check(db: &dyn Db, unit: &Unit, selection: &Selection, toolchain: Option<&Toolchain>) -> Vec<Diagnostic> {
    let (manifest, enabled) = (manifest(db), selection.enabled(db));
    let binds = |tool: &&Tool| {
        let for_unit = match &tool.table.artifact {
            None => tool.table.kind == Kind::Normal || unit.with_tests,
            Some(Artifact::Script(name)) => !unit.with_tests && *name == unit.name,
            Some(Artifact::Test(path)) => unit.roots.iter().any(|it| it.display_path(db) == *path),
        };
        let platform = tool.table.target.as_deref();
        let for_target = toolchain.map_or(platform.is_none(), |it| it.builds_for(platform));
        for_unit && for_target && (!tool.request.optional || enabled.contains(&tool.key))
    };
    let mut found: Vec<_> =
        manifest.tools.iter().filter(binds).filter_map(|tool| check_tool(db, tool, toolchain)).collect();
    let Some(toolchain) = toolchain else { return found };
    let switched_on = manifest.features.iter().filter(|it| enabled.contains(&it.name)).flat_map(|it| &it.entries);
    for entry in switched_on.filter(|it| it.value == UNSTABLE && !toolchain.is_nightly()) {
        found.push(needs_nightly(toolchain).at(manifest::span(db, entry.spot)));
    }
    let nightly = toolchain.is_nightly().then_some(toolchain.date.as_str());
    let unmet = rust_versions(db, selection, toolchain).filter(|it| !it.value.accepts(toolchain.release(), nightly));
    found.extend(unmet.max_by_key(|it| it.value.release()).map(|wanted| {
        let date = nightly.map(|date| format!(" of {date}")).unwrap_or_default();
        let message = format!("project requires Rust {}, but {}{date} is installed", wanted.value, toolchain.rustc);
        let install = if wanted.value.release().is_some() { "rustup update" } else { "rustup override set nightly" };
        Diagnostic::error(RUST_TOO_OLD, message)
            .at(manifest::span(db, wanted.spot))
            .help(format!("get a toolchain that fits, as with `{install}`; `--ignore-tool-versions` builds anyway"))
    }));
    found
}

/// An error about versions of tools as `--ignore-tool-versions` has it.
pub fn as_warning(mut error: Diagnostic) -> Diagnostic {
    error.notes.retain(|it| !it.starts_with("help:"));
    Diagnostic { severity: Severity::Warning, ..error }
}

/// The `rust-version` entries that apply to the target.
pub(super) fn rust_versions<'db>(
    db: &'db dyn Db,
    selection: &Selection,
    toolchain: &Toolchain,
) -> impl Iterator<Item = &'db At<RustVersion>> + use<'db> {
    let mut toolchain = toolchain.clone();
    toolchain.cfgs.extend(selection.enabled(db).iter().filter_map(|it| format!("feature = \"{it}\"").parse().ok()));
    let for_target = manifest(db).target_rust_versions.iter().filter(move |(it, _)| toolchain.builds_for(Some(it)));
    manifest(db).rust_version.iter().chain(for_target.map(|(_, version)| version))
}

fn check_tool(db: &dyn Db, tool: &Tool, toolchain: Option<&Toolchain>) -> Option<Diagnostic> {
    let (key, place) = (tool.key.as_str(), manifest::span(db, tool.spot));
    let installed = match key {
        "tool:rustc" => toolchain?.rustc.clone(),
        "tool:cargo" => toolchain?.cargo.clone()?,
        "tool:incan" => COMPILER_VERSION.parse().ok()?,
        _ => {
            let error = Diagnostic::error(UNKNOWN_TOOL, format!("unknown tool `{key}`")).at(place);
            let near = closest(&key["tool:".len()..], TOOLS.map(|it| &it["tool:".len()..]));
            let error = near.into_iter().fold(error, |error, near| error.help(format!("did you mean `tool:{near}`?")));
            return Some(error.note(format!("the tools are {}", TOOLS.join(", "))));
        }
    };
    let release = Version::new(installed.major, installed.minor, installed.patch);
    if let Some(wanted) = tool.request.version.as_ref().filter(|it| !requirement::matches(it, &release)) {
        let error =
            Diagnostic::error(TOOL_VERSION, format!("project requires `{key}` {wanted}, but {installed} is installed"));
        return Some(error.at(place).help("install a version that fits; `--ignore-tool-versions` builds anyway"));
    }
    toolchain
        .filter(|it| tool.request.features.contains("unstable") && !it.is_nightly())
        .map(|it| needs_nightly(it).at(place))
}

fn needs_nightly(toolchain: &Toolchain) -> Diagnostic {
    let message =
        format!("project requires `tool:rustc` with feature `unstable`, but {} is installed", toolchain.rustc);
    Diagnostic::error(TOOL_VERSION, message).help("only a nightly rustc has it: `rustup override set nightly`")
}

/// The imports of crates that are declared only for other platforms than the target.
pub fn check_platform(db: &dyn Db, scope: &Scope, unit: &Unit, toolchain: &Toolchain) -> Vec<Diagnostic> {
    let member = unit.member(db, scope);
    let errors = unit.sites(db).into_iter().filter_map(|site| {
        let specs = member.all_specs().filter(|it| it.name == site.name.as_str());
        if specs.clone().next().is_none() || specs.clone().any(|it| toolchain.builds_for(it.target.as_deref())) {
            return None;
        }
        let message = format!("Rust crate `{}` is not declared for the target `{}`", site.name, toolchain.target);
        let error = Diagnostic::error(CRATE_OF_OTHER_PLATFORM, message).at(hir::span(db, site.loc));
        let error = specs.fold(error, |error, spec| label_spec(db, scope, error, spec));
        Some(error.help("move the entry to `[dependencies]`, or import the crate only from a script for its platform"))
    });
    errors.collect()
}
