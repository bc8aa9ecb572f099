//! What all values can do: be shown, hashed and compared.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Debug, Display, Formatter};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::format;

/// What every type parameter is.
pub trait Value: Clone + Debug + Send + Sync + 'static {}
impl<T: Clone + Debug + Send + Sync + 'static> Value for T {}

/// What a dict's key is. A `KeyError` shows it.
pub trait Key: Eq + Hash + Show {}
impl<T: Eq + Hash + Show + ?Sized> Key for T {}

/// The display form. It is not Rust's `Display`, which lists, tuples and Options lack.
pub trait Show {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result;

    /// Whether `show` heeds the formatter's width and precision itself.
    fn pads(&self) -> bool {
        false
    }

    /// The display form under a spec of Python's format language.
    fn formatted(&self, spec: &str) -> String {
        format::text(&display(self), spec)
    }
}

/// The display form as a `Display` that heeds width and precision.
pub fn show<T: Show + ?Sized>(value: &T) -> impl Display + '_ {
    Shown(value)
}

struct Shown<'a, T: ?Sized>(&'a T);

impl<T: Show + ?Sized> Display for Shown<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.pads() || (f.width().is_none() && f.precision().is_none()) {
            return self.0.show(f);
        }
        f.pad(&show(self.0).to_string())
    }
}

macro_rules! show_as_display {
    ($($ty:ty $(as $wide:ty: $format:ident)?),*) => {$(
        impl Show for $ty {
            #[inline]
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }

            #[inline]
            fn pads(&self) -> bool {
                true
            }

            $(#[inline]
            fn formatted(&self, spec: &str) -> String {
                format::$format(*self as $wide, spec)
            })?
        }
    )*};
}

macro_rules! show_integers {
    ($($ty:ty)*) => { show_as_display!($($ty as i128: int),*); };
}

show_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
show_as_display!(f32 as f32: float32, f64 as f64: float, bool, char, str, String, super::Path, super::IoError);

macro_rules! show_as_debug {
    ($(<$($param:ident)*> $ty:ty),*) => {$(
        impl<$($param: Debug),*> Show for $ty {
            #[inline]
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "{self:?}")
            }
        }
    )*};
}

show_as_debug!(<T> Vec<T>, <T> [T], <T> HashSet<T>, <K V> HashMap<K, V>, <T> Option<T>, <T E> Result<T, E>);
show_as_debug!(<> FieldInfo, <> super::File, <> super::Range, <T> super::Future<T>, <T> std::vec::IntoIter<T>);

macro_rules! show_tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        show_as_debug!(<$first $($rest)*> ($first, $($rest),*));
        show_tuples!($($rest)*);
    };
}

show_tuples!(A B C D E F G H I J K L);

impl Show for () {
    fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("None")
    }
}

macro_rules! show_target {
    ($($ty:ty),*) => {$(
        impl<T: Show + ?Sized> Show for $ty {
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                T::show(self, f)
            }

            fn pads(&self) -> bool {
                T::pads(self)
            }
        }
    )*};
}

show_target!(&T, &mut T, Box<T>);

/// What `__fields__()` tells of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldInfo {
    pub name: String,
    pub alias: Option<String>,
    pub description: Option<String>,
    pub wire_name: String,
    pub type_name: String,
    pub has_default: bool,
    pub extra: HashMap<String, String>,
}

pub fn display<T: Show + ?Sized>(value: &T) -> String {
    show(value).to_string()
}

pub fn debug<T: Debug + ?Sized>(value: &T) -> String {
    format!("{value:?}")
}

pub fn hash<T: Hash + ?Sized>(value: &T) -> i64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish() as i64
}

/// Its argument as a temporary, which a caller may change.
#[inline]
pub fn same<T>(value: T) -> T {
    value
}

/// The lesser, or `a` if neither is.
#[inline]
pub fn min<T: PartialOrd>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

/// The greater, or `a` if neither is.
#[inline]
pub fn max<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { b } else { a }
}

pub fn inspect<T, E, U>(result: Result<T, E>, look: impl FnOnce(&T) -> U) -> Result<T, E> {
    result.inspect(|value| drop(look(value)))
}

pub fn inspect_err<T, E, U>(result: Result<T, E>, look: impl FnOnce(&E) -> U) -> Result<T, E> {
    result.inspect_err(|error| drop(look(error)))
}

/// `source()` of the standard library's errors, none of which has a cause.
pub fn no_source<E>(_: &E) -> Option<String> {
    None
}
