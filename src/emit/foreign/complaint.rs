//! rustc's errors, as far as the search reads them.

use std::ops::Range;

/// An error of rustc's.
#[derive(Clone, Debug, Default)]
pub struct Complaint {
    pub code: Option<String>,
    pub message: String,
    /// Those in generated files. For code that a macro wrote, the macro's call.
    pub spans: Vec<ComplaintSpan>,
    pub notes: Vec<String>,
    /// The text that rustc proposes to put somewhere.
    pub suggestions: Vec<String>,
}

impl Complaint {
    pub(super) fn primary(&self) -> Option<&ComplaintSpan> {
        self.spans.iter().find(|span| span.is_primary)
    }

    pub(super) fn suggested_import(&self) -> Option<String> {
        let mut paths = self.suggestions.iter().filter_map(|it| it.trim().strip_prefix("use ")?.strip_suffix(';'));
        paths
            .find(|path| !path.starts_with("crate::") && !path.starts_with("incan_rt::"))
            .map(|path| format!("::{path}"))
    }

    /// False only if rustc has listed every implementation of the trait, and none mentions the type.
    pub(super) fn may_be_implemented_for(&self, ty: &str) -> bool {
        let list = self.notes.iter().find(|note| note.starts_with("the following other types implement"));
        list.is_none_or(|list| list.ends_with(" others") || list.contains(ty))
    }

    pub(super) fn surrounds(&self, other: &Self) -> bool {
        let [outer, inner] = [self, other].map(Self::primary);
        outer.zip(inner).is_some_and(|(outer, inner)| outer.range.contains(&inner.range.start))
    }
}

#[derive(Clone, Debug)]
pub struct ComplaintSpan {
    /// As in [`RustFile::path`](crate::emit::RustFile::path).
    pub file: String,
    pub range: Range<usize>,
    pub label: Option<String>,
    pub is_primary: bool,
}

/// What is wrong, as far as the remedy goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A value is not of the type that its place wants.
    Mismatch,
    /// A type lacks a trait, an operator, or a way to be indexed or dereferenced.
    Unsatisfied,
    NoMethod,
    /// A name is not what it is used as.
    WrongName,
    Ambiguous,
    /// A value is used after it was moved, or cannot be moved.
    Moved,
    /// A borrow lasts too long.
    Borrowed,
    NotMutable,
    Other,
}

impl Kind {
    pub fn of(complaint: &Complaint) -> Self {
        match complaint.code.as_deref().unwrap_or_default() {
            "E0308" | "E0631" => Self::Mismatch,
            "E0277" | "E0271" | "E0275" | "E0368" | "E0369" | "E0600" | "E0604" | "E0605" | "E0606" | "E0608"
            | "E0614" | "E0610" | "E0063" | "E0161" => Self::Unsatisfied,
            "E0599" | "E0624" => Self::NoMethod,
            "E0423" | "E0425" | "E0433" | "E0061" | "E0533" | "E0573" | "E0574" | "E0618" | "E0223" | "E0782" => {
                Self::WrongName
            }
            "E0282" | "E0283" | "E0284" | "E0790" | "E0034" | "E0689" => Self::Ambiguous,
            "E0382" | "E0505" | "E0507" | "E0508" | "E0509" | "E0525" => Self::Moved,
            "E0373" | "E0499" | "E0501" | "E0502" | "E0503" | "E0506" | "E0515" | "E0521" | "E0597" | "E0716" => {
                Self::Borrowed
            }
            "E0594" | "E0596" => Self::NotMutable,
            "" if ["lifetime", "escape", "general enough", "between threads"]
                .iter()
                .any(|it| complaint.message.contains(it)) =>
            {
                Self::Borrowed
            }
            _ => Self::Other,
        }
    }
}
