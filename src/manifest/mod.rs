//! `incan.toml` as typed values with spans. Knows nothing of `.incn` files.

pub mod codes;
pub mod edit;
mod entry;
mod reader;
pub mod requirement;
mod rules;
mod rust_version;
mod syntax;
mod tables;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fmt;

use rowan::TextRange;

pub use entry::CRATE_KEYS;
pub use rust_version::{Release, RustVersion};
pub use syntax::{conflict_marker, line_with};

use crate::db::{Db, File, file_from_root};
use crate::diagnostics::{Diagnostic, Span, mask_credentials};

pub const FILE_NAME: &str = "incan.toml";

/// The file of `main` in a project that declares no scripts.
pub const DEFAULT_SCRIPT: &str = "src/main.incn";

/// The version of this compiler, against which `requires-incan` and `tool:incan` are checked.
pub const COMPILER_VERSION: &str = env!("CARGO_PKG_VERSION");

/// What the manifest says. It holds no offsets, so an edit to a comment leaves it equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Manifest {
    pub name: Option<String>,
    pub rust_version: Option<At<RustVersion>>,
    /// By platform.
    pub target_rust_versions: Vec<(String, At<RustVersion>)>,
    pub scripts: Vec<Script>,
    pub features: Vec<Feature>,
    /// The paths of the `[[test]]` tables.
    pub tests: Vec<At<String>>,
    pub dependencies: Vec<Dependency>,
    pub tools: Vec<Tool>,
    pub edition: Edition,
    pub profile: Option<Profile>,
    pub target: Option<At<String>>,
    /// Whether a table could not be read, so that a crate may be declared without our knowing.
    pub incomplete: bool,
}

/// A place in the manifest. [`span`] gives its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct At<T> {
    pub value: T,
    pub spot: Spot,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    pub name: String,
    /// From the root, normalized.
    pub path: At<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Feature {
    pub name: String,
    pub entries: Vec<At<String>>,
}

/// One entry of a dependency table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    /// As written, perhaps with `-`.
    pub key: String,
    /// As imports write it.
    pub name: String,
    pub table: Table,
    pub request: Request,
    /// From the key to the end of the value.
    pub spot: Spot,
    pub features: Vec<At<String>>,
    /// Whether the entry has an error, so that nothing more is said about it.
    pub broken: bool,
}

/// A `"tool:NAME"` entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tool {
    /// With its `tool:` prefix.
    pub key: String,
    pub table: Table,
    pub request: Request,
    pub spot: Spot,
}

/// A table of dependencies, and when its entries apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub kind: Kind,
    /// A `cfg(..)` or a target triple, as Cargo prints it.
    pub target: Option<String>,
    pub artifact: Option<Artifact>,
    /// The keys that lead to it. An element of `[[test]]` is named by its index.
    pub path: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    #[default]
    Normal,
    Dev,
}

/// Something that may have dependencies of its own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Artifact {
    /// By name.
    Script(String),
    /// By path from the root.
    Test(String),
}

/// What is asked of Cargo for one crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub source: Source,
    /// With its white space collapsed.
    pub version: Option<String>,
    pub default_features: bool,
    pub features: BTreeSet<String>,
    pub optional: bool,
    pub package: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Registry,
    /// From the root, normalized.
    Path(String),
    Git {
        url: String,
        /// `rev`, `tag` or `branch`, and its value.
        reference: Option<(&'static str, String)>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    #[default]
    E2021,
    E2024,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    Debug,
    Release,
    ReleaseLto,
}

pub fn file(db: &dyn Db) -> File {
    file_from_root(db, FILE_NAME)
}

/// The project's manifest. In single-file mode it is empty.
pub fn manifest(db: &dyn Db) -> &Manifest {
    manifest_values(db)
}

/// The firewall between the manifest's layout and everything that depends on its meaning.
#[salsa::tracked]
fn manifest_values(db: &dyn Db) -> Manifest {
    parse_manifest(db).manifest.clone()
}

/// Everything that is wrong in the manifest itself.
pub fn diagnostics(db: &dyn Db) -> &[Diagnostic] {
    &parse_manifest(db).diagnostics
}

/// Whether `requires-incan` admits this compiler.
pub fn is_for_this_compiler(db: &dyn Db) -> bool {
    diagnostics(db).iter().all(|it| it.code != codes::INCOMPATIBLE_INCAN)
}

pub fn span(db: &dyn Db, spot: Spot) -> Span {
    Span { file: file(db), range: parse_manifest(db).ranges[spot.0] }
}

#[derive(PartialEq, Eq)]
struct Parse {
    manifest: Manifest,
    ranges: Vec<TextRange>,
    diagnostics: Vec<Diagnostic>,
}

#[salsa::tracked]
fn parse_manifest(db: &dyn Db) -> Parse {
    tables::read(db, file(db))
}

/// A dependency key or a package name as imports write it.
pub fn import_name(key: &str) -> String {
    key.replace('-', "_")
}

/// Whether `name` may name a project or a script, and so a folder.
pub fn is_project_name(name: &str) -> bool {
    name.len() <= 100
        && name.starts_with(char::is_alphanumeric)
        && name.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it))
}

/// What an entry of `[project.features]` turns on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch<'a> {
    Feature(&'a str),
    /// An optional crate or tool, by its key.
    Optional(&'a str),
    /// `crate/feature`, or `crate?/feature` if `weak`.
    Of {
        key: &'a str,
        feature: &'a str,
        weak: bool,
    },
}

impl Manifest {
    pub fn entries<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Dependency> + Clone {
        self.dependencies.iter().filter(move |it| it.name == name)
    }

    /// The key and the table of each crate and tool.
    pub fn declared(&self) -> impl Iterator<Item = (&String, &Table)> {
        let crates = self.dependencies.iter().map(|it| (&it.key, &it.table));
        crates.chain(self.tools.iter().map(|it| (&it.key, &it.table)))
    }

    pub fn feature(&self, name: &str) -> Option<&Feature> {
        self.features.iter().find(|it| it.name == name)
    }

    /// The keys of the optional crates and tools. Each is also the name of a feature.
    pub fn optional_keys(&self) -> impl Iterator<Item = &str> {
        let crates = self.dependencies.iter().map(|it| (&it.key, &it.request));
        let tools = self.tools.iter().map(|it| (&it.key, &it.request));
        crates.chain(tools).filter(|(_, request)| request.optional).map(|(key, _)| key.as_str())
    }

    /// The meaning of a feature entry, if it has one.
    pub fn switch<'a>(&'a self, entry: &'a str) -> Option<Switch<'a>> {
        if let Some((key, feature)) = entry.split_once('/') {
            let (key, weak) = key.strip_suffix('?').map_or((key, false), |key| (key, true));
            if (key, feature) == ("tool:rustc", "unstable") {
                return Some(Switch::Of { key, feature, weak });
            }
            let name = import_name(key);
            let key = &self.dependencies.iter().find(|it| it.name == name)?.key;
            return entry::is_feature_name(feature).then_some(Switch::Of { key, feature, weak });
        }
        if self.feature(entry).is_some() {
            return Some(Switch::Feature(entry));
        }
        let name = import_name(entry.strip_prefix("dep:").unwrap_or(entry));
        self.optional_keys().find(|key| import_name(key) == name).map(Switch::Optional)
    }
}

impl Dependency {
    /// The package that it names, in the spelling that does not tell `-` from `_`.
    pub fn package_id(&self) -> String {
        import_name(self.request.package.as_ref().unwrap_or(&self.key))
    }
}

impl Request {
    pub fn registry(version: &str, features: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let features = features.into_iter().map(Into::into).collect();
        Self { version: Some(requirement::collapse(version)), features, ..Self::default() }
    }
}

impl Default for Request {
    fn default() -> Self {
        Self {
            source: Source::Registry,
            version: None,
            default_features: true,
            features: BTreeSet::new(),
            optional: false,
            package: None,
        }
    }
}

impl Artifact {
    pub fn name(&self) -> &str {
        let (Self::Script(name) | Self::Test(name)) = self;
        name
    }
}

impl fmt::Display for Artifact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Script(name) => write!(f, "script `{name}`"),
            Self::Test(path) => write!(f, "test `{path}`"),
        }
    }
}

/// As messages name it. A URL's credentials are masked.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Registry => write!(f, "the registry"),
            Self::Path(path) => write!(f, "the path `{path}`"),
            Self::Git { url, .. } => write!(f, "the git repository `{}`", mask_credentials(url)),
        }
    }
}

impl Edition {
    pub fn year(self) -> &'static str {
        match self {
            Self::E2021 => "2021",
            Self::E2024 => "2024",
        }
    }

    /// The oldest Rust that builds generated code in this edition.
    pub fn oldest_rust(self) -> Release {
        match self {
            Self::E2021 => Release::new(1, 80),
            Self::E2024 => Release::new(1, 85),
        }
    }
}

impl Profile {
    pub const ALL: [Self; 3] = [Self::Debug, Self::Release, Self::ReleaseLto];

    pub fn name(self) -> &'static str {
        match self {
            Self::Debug => "debug",
            Self::Release => "release",
            Self::ReleaseLto => "release-lto",
        }
    }

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.name() == name)
    }
}
