//! `Path`, which behaves as Python's does. Few programs use it, so it is `#[inline]`, and compiled only then.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::path::{self, Component, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use super::{IoError, fault, text};

/// A path without `.` components or a separator at its end. The empty path is `.`.
pub struct Path {
    path: PathBuf,
    fields: OnceLock<Box<Fields>>,
}

/// What Incan reads as a path's fields. One of them is a path, so they are made on first use and reached by `Deref`.
pub struct Fields {
    pub name: String,
    pub stem: String,
    pub suffix: String,
    pub parent: Path,
    pub parts: Vec<String>,
}

impl Path {
    #[inline]
    pub fn new(path: impl AsRef<path::Path>) -> Self {
        let path: PathBuf = path.as_ref().components().filter(|&part| part != Component::CurDir).collect();
        Self { path: if path.as_os_str().is_empty() { ".".into() } else { path }, fields: OnceLock::new() }
    }

    #[inline]
    pub fn as_std(&self) -> &path::Path {
        &self.path
    }

    #[inline]
    pub fn join(&self, child: impl AsRef<path::Path>) -> Self {
        Self::new(self.path.join(child))
    }

    #[inline]
    pub fn with_name(&self, name: &str) -> Self {
        Self::new(self.path.with_file_name(name))
    }

    #[inline]
    #[track_caller]
    pub fn with_suffix(&self, suffix: &str) -> Self {
        if !suffix.is_empty() && !suffix.starts_with('.') {
            fault(format_args!("ValueError: invalid suffix '{suffix}': it must start with a dot"));
        }
        self.with_name(&format!("{}{suffix}", self.stem))
    }

    #[inline]
    pub fn read_text(&self) -> Result<String, IoError> {
        self.blame(fs::read_to_string(self))
    }

    #[inline]
    pub fn read_bytes(&self) -> Result<Vec<u8>, IoError> {
        self.blame(fs::read(self))
    }

    #[inline]
    pub fn read_lines(&self) -> Result<Vec<String>, IoError> {
        Ok(text::lines(&self.read_text()?))
    }

    /// The entries, sorted.
    #[inline]
    pub fn read_dir(&self) -> Result<Vec<Self>, IoError> {
        let mut entries = std::collections::BTreeSet::new();
        for entry in self.blame(fs::read_dir(self))? {
            entries.insert(self.blame(entry)?.path());
        }
        Ok(entries.into_iter().map(Self::new).collect())
    }

    /// The paths below this one that fit a pattern with `*`, `?`, `[a-z]` and `**`, sorted.
    #[inline]
    pub fn glob(&self, pattern: &str) -> Result<Vec<Self>, IoError> {
        self.blame(fs::read_dir(self))?;
        let mut found = vec![self.clone()];
        for segment in pattern.split('/').filter(|segment| !segment.is_empty()) {
            let folders = std::mem::take(&mut found);
            for folder in folders.into_iter().filter(|it| it.path.is_dir()) {
                folder.expand(segment, &mut found)?;
            }
        }
        found.sort();
        found.dedup();
        Ok(found)
    }

    /// Adds what one segment of a pattern stands for in this folder.
    #[inline]
    fn expand(self, segment: &str, found: &mut Vec<Self>) -> Result<(), IoError> {
        if segment == "**" {
            // Links are not followed, as they may form a loop.
            for entry in self.read_dir()?.into_iter().filter(|it| it.path.is_dir() && !it.path.is_symlink()) {
                entry.expand(segment, found)?;
            }
            found.push(self);
        } else if segment.contains(['*', '?', '[']) {
            let pattern: Vec<char> = segment.chars().collect();
            found.extend(self.read_dir()?.into_iter().filter(|entry| fits(&pattern, &entry.name)));
        } else {
            found.extend(Some(self.join(segment)).filter(|it| it.path.exists()));
        }
        Ok(())
    }

    #[inline]
    pub fn write(&self, data: &[u8]) -> Result<(), IoError> {
        self.blame(fs::write(self, data))
    }

    #[inline]
    pub fn mkdir(&self) -> Result<(), IoError> {
        self.blame(fs::create_dir(self))
    }

    #[inline]
    pub fn mkdir_all(&self) -> Result<(), IoError> {
        self.blame(fs::create_dir_all(self))
    }

    #[inline]
    pub fn remove(&self) -> Result<(), IoError> {
        self.blame(fs::remove_file(self))
    }

    #[inline]
    pub fn rmdir(&self) -> Result<(), IoError> {
        self.blame(fs::remove_dir(self))
    }

    #[inline]
    pub fn remove_all(&self) -> Result<(), IoError> {
        if self.path.is_dir() { self.blame(fs::remove_dir_all(self)) } else { self.remove() }
    }

    #[inline]
    pub fn rename(&self, to: impl AsRef<path::Path>) -> Result<(), IoError> {
        let culprit = if self.path.exists() { Self::new(&to) } else { self.clone() };
        culprit.blame(fs::rename(self, to))
    }

    #[inline]
    pub(super) fn blame<T>(&self, outcome: io::Result<T>) -> Result<T, IoError> {
        outcome.map_err(|error| IoError::new(error, self.clone()))
    }
}

/// Whether a file's name fits one segment of a pattern.
#[inline]
fn fits(mut pattern: &[char], mut name: &str) -> bool {
    // What follows the last `*`, and the text that it has not taken yet. Going back to an earlier one never helps.
    let mut star = None;
    while let Some(c) = name.chars().next() {
        if let ['*', rest @ ..] = pattern {
            pattern = rest;
            star = Some((pattern, name.chars()));
        } else if let Some(rest) = take(pattern, c) {
            (pattern, name) = (rest, &name[c.len_utf8()..]);
        } else if let Some((after, untaken)) = &mut star {
            untaken.next();
            (pattern, name) = (after, untaken.as_str());
        } else {
            return false;
        }
    }
    pattern.iter().all(|&c| c == '*')
}

/// The rest of a pattern, if its first element fits the character.
#[inline]
fn take(pattern: &[char], c: char) -> Option<&[char]> {
    let (&first, rest) = pattern.split_first()?;
    let Some(end) = rest.iter().position(|&it| it == ']').filter(|_| first == '[') else {
        return (first == '?' || first == c).then_some(rest);
    };
    let negated = rest[0] == '!';
    let mut class = &rest[usize::from(negated)..end];
    let mut found = false;
    while let [low, '-', high, more @ ..] | [low @ high, more @ ..] = class {
        found |= (low..=high).contains(&&c);
        class = more;
    }
    (found != negated).then_some(&rest[end + 1..])
}

impl Deref for Path {
    type Target = Fields;

    #[inline]
    fn deref(&self) -> &Fields {
        self.fields.get_or_init(|| {
            let parts = self.path.iter().map(|part| part.to_string_lossy().into_owned());
            let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let dot = name.rfind('.').filter(|&dot| dot > 0 && dot + 1 < name.len());
            let (stem, suffix) = name.split_at(dot.unwrap_or(name.len()));
            Box::new(Fields {
                stem: stem.into(),
                suffix: suffix.into(),
                parent: Self::new(self.path.parent().unwrap_or(&self.path)),
                parts: parts.filter(|part| part != ".").collect(),
                name,
            })
        })
    }
}

impl AsRef<path::Path> for Path {
    #[inline]
    fn as_ref(&self) -> &path::Path {
        &self.path
    }
}

impl Clone for Path {
    #[inline]
    fn clone(&self) -> Self {
        Self { path: self.path.clone(), fields: OnceLock::new() }
    }
}

impl PartialEq for Path {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Path {}

impl PartialOrd for Path {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Path {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl Hash for Path {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.path.hash(hasher);
    }
}

impl Display for Path {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&self.path.to_string_lossy())
    }
}

impl Debug for Path {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Path({:?})", self.path)
    }
}
