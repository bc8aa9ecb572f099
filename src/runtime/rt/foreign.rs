//! Values on their way to and from the Rust code that a program calls.

use std::any::type_name;
use std::fmt::{self, Debug, Display, Formatter};

use super::fault;

/// Nothing implements this, so asking for it makes rustc name a type. The compiler reads the message.
#[diagnostic::on_unimplemented(message = "incan probe: {Self}")]
pub trait Probe {}

pub fn probe<T: Probe + ?Sized>(value: &T) -> &T {
    value
}

/// A type that no function gives to a closure, so that rustc says which it does give.
pub enum Unknown {}

#[diagnostic::on_unimplemented(message = "incan: unfinished")]
pub trait Finished {}

/// Stands for the body of a closure whose parameters are not known yet, and never compiles.
pub fn unfinished(_: impl Finished) -> ! {
    unreachable!()
}

/// An error of Incan's, such as a `str`, for Rust code that wants one of its own.
pub struct Message(String);

impl Message {
    pub fn of(error: impl Display) -> Self {
        Self(error.to_string())
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Debug for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.0, f)
    }
}

impl std::error::Error for Message {}

/// An integer as another type of integer. Nothing is ever cut off.
#[inline]
#[track_caller]
pub fn fit<A: Copy + Display, B: TryFrom<A>>(value: A) -> B {
    let Ok(fitted) = B::try_from(value) else { does_not_fit(&value, type_name::<B>()) };
    fitted
}

#[cold]
#[track_caller]
fn does_not_fit(value: &dyn Display, target: &str) -> ! {
    fault(format_args!("ValueError: {value} does not fit in {}", if target == "i64" { "int" } else { target }))
}

#[track_caller]
pub fn found<T>(value: Option<T>) -> T {
    let Some(value) = value else { fault("KeyError: key not found") };
    value
}

#[track_caller]
pub fn character(text: &str) -> char {
    let Ok(character) = text.parse() else { fault(format_args!("ValueError: expected one character, got {text:?}")) };
    character
}

#[track_caller]
pub fn array<T, const N: usize>(items: Vec<T>) -> [T; N] {
    let count = items.len();
    let Ok(array) = items.try_into() else { fault(format_args!("ValueError: expected {N} items, got {count}")) };
    array
}

/// The display form of a Rust value that has only a debug form.
pub fn debugged<T: Debug + ?Sized>(value: &T) -> String {
    format!("{value:?}")
}
