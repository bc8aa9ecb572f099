//! Failed assertions. An empty message counts as none.

use std::fmt::Debug;

use super::fault::note_compared;
use super::{Fault, fault};

#[cold]
#[track_caller]
pub fn failed(message: &str, detail: &str) -> ! {
    match (message, detail) {
        ("", "") => fault("AssertionError"),
        (text, "") | ("", text) => fault(format_args!("AssertionError: {text}")),
        _ => fault(format_args!("AssertionError: {message}; {detail}")),
    }
}

/// Like [`failed`], and a test's report shows both values.
#[cold]
#[track_caller]
pub fn compared<A: Debug + ?Sized, B: Debug + ?Sized>(message: &str, detail: &str, left: &A, right: &B) -> ! {
    note_compared(format!("{left:?}"), format!("{right:?}"));
    failed(message, detail)
}

/// Fails with the message, or if there is none with what was expected.
#[cold]
#[track_caller]
pub fn unexpected(message: &str, detail: &str) -> ! {
    failed(if message.is_empty() { detail } else { message }, "")
}

#[track_caller]
pub fn that(condition: bool, message: &str) {
    if !condition {
        failed(message, "");
    }
}

#[track_caller]
pub fn eq<A: PartialEq<B> + Debug + ?Sized, B: Debug + ?Sized>(left: &A, right: &B, message: &str) {
    if !left.eq(right) {
        compared(message, "left != right", left, right);
    }
}

#[track_caller]
pub fn ne<A: PartialEq<B> + Debug + ?Sized, B: Debug + ?Sized>(left: &A, right: &B, message: &str) {
    if !left.ne(right) {
        compared(message, "left == right", left, right);
    }
}

#[track_caller]
pub fn some<T>(option: Option<T>, message: &str) -> T {
    let Some(value) = option else { unexpected(message, "expected Some, got None") };
    value
}

#[track_caller]
pub fn none<T>(option: &Option<T>, message: &str) {
    if option.is_some() {
        unexpected(message, "expected None, got Some");
    }
}

#[track_caller]
pub fn ok<T, E>(result: Result<T, E>, message: &str) -> T {
    let Ok(value) = result else { unexpected(message, "expected Ok, got Err") };
    value
}

#[track_caller]
pub fn err<T, E>(result: Result<T, E>, message: &str) -> E {
    let Err(error) = result else { unexpected(message, "expected Err, got Ok") };
    error
}

/// `assert call raises kind, message`, given how the call ended.
#[track_caller]
pub fn raises<T>(kind: &str, message: &str, outcome: Result<T, Fault>) {
    match outcome {
        Ok(_) => unexpected(message, &format!("expected {kind} to be raised")),
        Err(fault) if fault.text.split(':').next() == Some(kind) => {}
        Err(fault) => unexpected(message, &format!("expected {kind} to be raised, got {}", fault.text)),
    }
}
