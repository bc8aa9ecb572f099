//! Where crates come from and what is locked for them, for `incan tree`, `incan why` and the editor.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::lock::saved_lock;
use super::origins::origins;
use super::payload::Payload;
use super::spec::{Origin, Scope, Spec};
use crate::db::Db;
use crate::diagnostics::Span;
use crate::manifest::{Kind, Source, import_name};

/// What an editor shows about an imported crate.
pub struct About {
    /// One fact a line: the requirement, where it comes from, the features and the locked version.
    pub lines: Vec<String>,
    /// The manifest entry or the annotated import that gives the requirement.
    pub definition: Option<Span>,
}

/// Describes the crate that `rust::name` imports, once for each entry that declares it.
pub fn about(db: &dyn Db, scope: &Scope, name: &str) -> Vec<About> {
    let payload = saved_lock(db).lock().map(|it| &it.payload);
    let about = |spec: &Spec| {
        let locked = payload.and_then(|payload| Some(payload.packages[payload.locked(spec)?].pin()));
        let mut lines = facts(spec);
        lines.push(locked.map_or("not locked yet".to_owned(), |pin| format!("locked at {pin}")));
        let declared = matches!(spec.origin, Origin::Manifest | Origin::Inline);
        About { lines, definition: origins(db, scope, spec).iter().find(|it| declared && it.decides).map(|it| it.span) }
    };
    scope.specs(db).iter().filter(|it| it.name == name).map(about).collect()
}

fn facts(spec: &Spec) -> Vec<String> {
    let request = &spec.request;
    let origin = match spec.origin {
        Origin::Manifest => "from incan.toml",
        Origin::Inline => "from an import",
        Origin::KnownGood => "the known-good default",
        Origin::Unpinned => "unpinned",
        Origin::Language => "the default for generated code",
    };
    let mut lines =
        vec![format!("requirement: {} ({origin}){}", request.version.as_deref().unwrap_or("any"), conditions(spec))];
    match &request.source {
        Source::Registry => {}
        source @ Source::Git { reference: Some((kind, name)), .. } => {
            lines.push(format!("source: {source}, {kind} `{name}`"))
        }
        source => lines.push(format!("source: {source}")),
    }
    let features =
        request.default_features.then_some("default").into_iter().chain(request.features.iter().map(String::as_str));
    let features = features.collect::<Vec<_>>().join(", ");
    lines.push(format!("features: {}", if features.is_empty() { "none" } else { &features }));
    lines
}

/// When and under what name a crate is built, as a suffix.
fn conditions(spec: &Spec) -> String {
    let conditions = [
        (!spec.is_package(&spec.name)).then(|| format!("as {}", spec.name)),
        (spec.kind == Kind::Dev && spec.artifact.is_none()).then(|| "dev".to_owned()),
        spec.request.optional.then(|| "optional".to_owned()),
        spec.target.clone(),
        spec.artifact.as_ref().map(ToString::to_string),
    ];
    conditions.into_iter().flatten().map(|it| format!(" [{it}]")).collect()
}

/// Each chain from the project to the locked packages of that name, and the places at its start. `None` if there are none.
pub fn why(db: &dyn Db, scope: &Scope, payload: &Payload, name: &str) -> Option<String> {
    let (specs, name) = (scope.specs(db), import_name(name));
    let by_key: Vec<usize> = specs.iter().filter(|it| it.name == name).filter_map(|it| payload.locked(it)).collect();
    let mut text = String::new();
    for (index, locked) in
        payload.crates().filter(|(index, it)| import_name(&it.name) == name || by_key.contains(index))
    {
        _ = writeln!(text, "{locked}");
        for (spec, chain) in payload.routes(specs, index) {
            let indent = if chain.len() > 1 { "    " } else { "  " };
            if chain.len() > 1 {
                _ = writeln!(text, "  through {}", payload.show_chain(&chain));
            }
            facts(spec).iter().for_each(|line| _ = writeln!(text, "{indent}{line}"));
            for place in origins(db, scope, spec) {
                _ = writeln!(
                    text,
                    "{indent}{}:{}: {}",
                    place.span.file.display_path(db),
                    place.span.line(db),
                    place.role
                );
            }
        }
    }
    (!text.is_empty()).then_some(text)
}

/// The locked graph, for every platform. A crate's dependencies are shown once, and marked `(*)` after that.
pub fn tree(db: &dyn Db, scope: &Scope, payload: &Payload, project: &str, max_depth: usize) -> String {
    let roots: Vec<_> =
        scope.specs(db).iter().filter_map(|spec| Some((payload.locked(spec)?, conditions(spec)))).collect();
    let mut tree = Tree { payload, text: format!("{project}\n"), shown: BTreeSet::new() };
    tree.branches(&roots, "", max_depth);
    tree.text
}

struct Tree<'a> {
    payload: &'a Payload,
    text: String,
    shown: BTreeSet<usize>,
}

impl Tree<'_> {
    fn branches(&mut self, branches: &[(usize, String)], indent: &str, depth: usize) {
        let Some(depth) = depth.checked_sub(1) else { return };
        for (position, (package, suffix)) in branches.iter().enumerate() {
            let (branch, below) =
                if position + 1 == branches.len() { ("└── ", "    ") } else { ("├── ", "│   ") };
            let children: Vec<_> = self.payload.edges[*package].iter().map(|&it| (it, String::new())).collect();
            let repeated = depth > 0 && !children.is_empty() && !self.shown.insert(*package);
            let mark = if repeated { " (*)" } else { "" };
            _ = writeln!(self.text, "{indent}{branch}{}{suffix}{mark}", self.payload.packages[*package]);
            if !repeated {
                self.branches(&children, &format!("{indent}{below}"), depth);
            }
        }
    }
}
