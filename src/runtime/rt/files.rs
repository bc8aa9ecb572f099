//! `read_file`, `write_file`, `File` and `IoError`. Few programs use them, so they are `#[inline]`, and compiled only then.

use std::fmt::{self, Display, Formatter};
use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};

use super::{Path, fault, text};

#[inline]
pub fn read(path: &str) -> Result<String, String> {
    fs::read_to_string(path).map_err(|error| error.to_string())
}

#[inline]
pub fn write(path: &str, data: &[u8]) -> Result<(), String> {
    fs::write(path, data).map_err(|error| error.to_string())
}

/// An open file. Nothing is buffered, so nothing is lost if the program stops.
#[derive(Debug)]
pub struct File {
    path: Path,
    file: fs::File,
}

impl File {
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, IoError> {
        Self::with(Path::new(path), OpenOptions::new().read(true))
    }

    pub fn create(path: impl AsRef<std::path::Path>) -> Result<Self, IoError> {
        Self::with(Path::new(path), OpenOptions::new().write(true).create(true).truncate(true))
    }

    pub fn open_append(path: impl AsRef<std::path::Path>) -> Result<Self, IoError> {
        Self::with(Path::new(path), OpenOptions::new().append(true).create(true))
    }

    #[inline]
    fn with(path: Path, options: &OpenOptions) -> Result<Self, IoError> {
        Ok(Self { file: path.blame(options.open(&path))?, path })
    }

    #[inline]
    pub fn read_all(&self) -> Result<String, IoError> {
        self.path.blame(io::read_to_string(&self.file))
    }

    #[inline]
    #[track_caller]
    pub fn lines(&self) -> Vec<String> {
        match self.read_all() {
            Ok(all) => text::lines(&all),
            Err(error) => fault(format_args!("OSError: {error}")),
        }
    }

    #[inline]
    pub fn write(&self, text: &str) -> Result<(), IoError> {
        self.path.blame((&self.file).write_all(text.as_bytes()))
    }

    #[inline]
    pub fn write_line(&self, text: &str) -> Result<(), IoError> {
        self.write(&format!("{text}\n"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IoError {
    NotFound(Path),
    PermissionDenied(Path),
    AlreadyExists(Path),
    IsDirectory(Path),
    NotDirectory(Path),
    Other(String),
}

impl IoError {
    #[inline]
    pub(super) fn new(error: io::Error, path: Path) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::NotFound(path),
            ErrorKind::PermissionDenied => Self::PermissionDenied(path),
            ErrorKind::AlreadyExists => Self::AlreadyExists(path),
            // Rust 1.80 reports these two kinds but does not let code name them.
            kind if format!("{kind:?}") == "IsADirectory" => Self::IsDirectory(path),
            kind if format!("{kind:?}") == "NotADirectory" => Self::NotDirectory(path),
            _ => Self::Other(format!("{path}: {error}")),
        }
    }
}

impl Display for IoError {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (problem, path) = match self {
            Self::NotFound(path) => ("not found", path),
            Self::PermissionDenied(path) => ("permission denied", path),
            Self::AlreadyExists(path) => ("already exists", path),
            Self::IsDirectory(path) => ("is a directory", path),
            Self::NotDirectory(path) => ("not a directory", path),
            Self::Other(text) => return f.pad(text),
        };
        f.pad(&format!("{path}: {problem}"))
    }
}

impl std::error::Error for IoError {}
