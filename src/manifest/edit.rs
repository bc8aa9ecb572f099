//! Changes to the manifest, as text edits that keep its comments, layout and line endings.
//!
//! Each function gives `None` if the text is not a manifest that it can change.

use rowan::{TextRange, TextSize};
use toml_edit::{Array, Document, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::{DEFAULT_SCRIPT, Dependency, Kind, Request, Source, file, manifest};
use crate::db::Db;
use crate::diagnostics::{Edit, Span};

/// The manifest's text while it is being changed, with `\n` between its lines.
pub struct Draft<'db> {
    db: &'db dyn Db,
    text: String,
}

impl<'db> Draft<'db> {
    pub fn new(db: &'db dyn Db) -> Option<Self> {
        let file = file(db);
        (file.exists(db) && file.problem(db).is_none()).then(|| Self { db, text: file.text(db).replace("\r\n", "\n") })
    }

    /// Adds a key to the table at `path`, which is made if need be, or replaces the key's value.
    pub fn set(mut self, path: &[String], key: &str, mut value: Value) -> Option<Self> {
        let mut document: DocumentMut = self.text.parse().ok()?;
        // Comments at the end of the file stay above a new table.
        let trailing = document.trailing().as_str().unwrap_or_default().to_owned();
        let is_new = find(document.as_item(), path).is_none();
        let table = make_table(document.as_item_mut(), path)?;
        match table.as_table_like_mut()?.get_mut(key) {
            Some(Item::Value(old)) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            Some(Item::Table(old)) => update_table(old, value)?,
            _ => insert(table, key, value)?,
        }
        if let Some(table) = table.as_table_mut().filter(|_| is_new && path.len() == 1 && !trailing.is_empty()) {
            table.decor_mut().set_prefix(format!("{}\n", trailing.trim_end_matches(' ')));
            document.set_trailing("");
        }
        self.text = document.to_string();
        Some(self)
    }

    /// Removes a key, and its table if nothing else is left there. Comments on other lines stay.
    pub fn remove(mut self, path: &[String], key: &str) -> Option<Self> {
        let document = Document::parse(self.text.clone()).ok()?;
        let table = find(document.as_item(), path)?;
        let (name, item) = table.as_table_like()?.get_key_value(key)?;
        if let Some(table) = table.as_table().filter(|it| !it.is_dotted() && item.is_value()) {
            let mut lines = self.lines(name.span()?.start, item.span()?.end);
            if let Some(header) = table.span().filter(|_| table.len() == 1)
                && self.text.get(header.end..lines.start) == Some("\n")
            {
                let start = self.lines(header.start, header.end).start;
                lines.start = start - usize::from(self.text[..start].ends_with("\n\n"));
            }
            self.text.replace_range(lines, "");
            return Some(self);
        }
        let mut document = document.into_mut();
        let table = make_table(document.as_item_mut(), path)?;
        table.as_table_like_mut()?.remove(key);
        if let Some(inline) = table.as_inline_table_mut().filter(|it| is_on_one_line(it)) {
            inline.fmt();
        }
        self.text = document.to_string();
        Some(self)
    }

    /// Moves an entry to the table at `path`, as it is written.
    pub fn move_entry(self, entry: &Dependency, path: &[String]) -> Option<Self> {
        let document: DocumentMut = self.text.parse().ok()?;
        let mut value = find(document.as_item(), &entry.table.path)?.get(&entry.key)?.clone().into_value().ok()?;
        if let Some(table) = value.as_inline_table_mut() {
            table.set_dotted(false);
        }
        self.remove(&entry.table.path, &entry.key)?.set(path, &entry.key, value)
    }

    /// Turns `name = "file"` in `[project.scripts]` into the form that can hold dependencies.
    pub fn expand_script(self, name: &str) -> Option<Self> {
        let document: DocumentMut = self.text.parse().ok()?;
        let scripts = ["project".to_owned(), "scripts".to_owned()];
        let written = find(document.as_item(), &scripts).and_then(|it| it.get(name));
        let Some(path) = written.map_or(Some(DEFAULT_SCRIPT), Item::as_str) else { return Some(self) };
        self.set(&scripts, name, InlineTable::from_iter([("path", path)]).into())
    }

    /// The one edit that turns the manifest into this draft.
    pub fn finish(self) -> Edit {
        let file = file(self.db);
        let original = file.text(self.db);
        let old: Vec<&str> = original.split_inclusive('\n').collect();
        let new: Vec<&str> = self.text.split_inclusive('\n').collect();
        let same = |(old, new): &(&&str, &&str)| old.replace("\r\n", "\n") == **new;
        let before = old.iter().zip(&new).take_while(same).count();
        let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(same).count();
        let offset = |lines: usize| TextSize::new(old[..lines].iter().map(|it| it.len() as u32).sum());
        let newline = if original.contains("\r\n") { "\r\n" } else { "\n" };
        Edit {
            place: Span { file, range: TextRange::new(offset(before), offset(old.len() - after)) },
            text: new[before..new.len() - after].concat().replace('\n', newline),
        }
    }

    /// The whole lines that hold a range.
    fn lines(&self, start: usize, end: usize) -> std::ops::Range<usize> {
        let start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        start..self.text[end..].find('\n').map_or(self.text.len(), |at| end + at + 1)
    }
}

/// The keys of the project-wide table of a kind, in the spelling that the manifest uses.
pub fn table_path(db: &dyn Db, kind: Kind) -> Vec<String> {
    let name = if kind == Kind::Dev { "dev-dependencies" } else { "dependencies" };
    let document = Document::parse(file(db).text(db)).ok();
    let spellings = [vec![format!("rust-{name}")], vec!["rust".to_owned(), name.to_owned()]];
    let in_use = |path: &Vec<String>| document.as_ref().is_some_and(|it| find(it.as_item(), path).is_some());
    spellings.into_iter().find(in_use).unwrap_or_else(|| vec![name.to_owned()])
}

/// The edit that declares a crate for the whole project.
pub fn add(db: &dyn Db, kind: Kind, key: &str, request: &Request) -> Option<Edit> {
    let draft = Draft::new(db).filter(|_| !manifest(db).incomplete)?;
    Some(draft.set(&table_path(db, kind), key, value(request))?.finish())
}

/// A request in its shortest form. Cargo reads the same form.
pub fn value(request: &Request) -> Value {
    let mut table = InlineTable::new();
    let mut put = |key: &str, value: Value| drop(table.insert(key, value));
    request.package.iter().for_each(|it| put("package", it.into()));
    request.version.iter().for_each(|it| put("version", it.into()));
    match &request.source {
        Source::Registry => {}
        Source::Path(path) => put("path", path.into()),
        Source::Git { url, reference } => {
            put("git", url.into());
            reference.iter().for_each(|(kind, name)| put(kind, name.into()));
        }
    }
    if !request.default_features {
        put("default-features", false.into());
    }
    if !request.features.is_empty() {
        put("features", Array::from_iter(&request.features).into());
    }
    if request.optional {
        put("optional", true.into());
    }
    match &request.version {
        Some(version) if table.len() == 1 => version.into(),
        _ => table.into(),
    }
}

fn find<'a>(item: &'a Item, path: &[String]) -> Option<&'a Item> {
    path.iter().try_fold(item, |item, key| match key.parse::<usize>() {
        Ok(index) if !item.is_table_like() => item.get(index),
        _ => item.get(key),
    })
}

fn make_table<'a>(item: &'a mut Item, path: &[String]) -> Option<&'a mut Item> {
    path.iter().try_fold(item, |item, key| {
        if !item.is_table_like() {
            return item.get_mut(key.parse::<usize>().ok()?);
        }
        if item.get(key).is_none() && item.is_inline_table() {
            insert(item, key, InlineTable::new().into())?;
        }
        let mut table = Table::new();
        table.set_implicit(true);
        Some(item.as_table_like_mut()?.entry(key).or_insert(table.into()))
    })
}

/// Adds a key at the end of a table.
fn insert(table: &mut Item, key: &str, value: Value) -> Option<()> {
    table.as_table_like_mut()?.insert(key, value.into());
    if let Some(inline) = table.as_inline_table_mut().filter(|it| is_on_one_line(it)) {
        inline.fmt();
    }
    Some(())
}

fn is_on_one_line(table: &InlineTable) -> bool {
    !table.to_string().trim().contains('\n')
}

/// Gives a `[dependencies.NAME]` table new contents, key by key so that its comments stay.
fn update_table(old: &mut Table, value: Value) -> Option<()> {
    let new = match value {
        Value::InlineTable(table) => table,
        version => InlineTable::from_iter([("version", version)]),
    };
    old.retain(|key, _| new.contains_key(key));
    for (key, mut value) in new {
        match TableLike::get_mut(old, &key).and_then(Item::as_value_mut) {
            Some(kept) => {
                *value.decor_mut() = kept.decor().clone();
                *kept = value;
            }
            None => drop(old.insert(&key, value.into())),
        }
    }
    Some(())
}
