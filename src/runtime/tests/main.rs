//! Compiles the runtime as generated programs see it, so that it is linted against the oldest Rust it must build with.
//!
//! What a program can observe in its output is tested by the programs in `tests/programs/`.

extern crate self as incan_rt;

#[clippy::msrv = "1.80"]
#[path = "../rt/lib.rs"]
mod rt;

#[clippy::msrv = "1.80"]
#[path = "../support/json.rs"]
pub mod json;

#[clippy::msrv = "1.80"]
#[path = "../support/task.rs"]
pub mod task;

mod collections;
mod faults;
mod numbers;
mod tasks;
mod texts;

pub use rt::*;

/// The text of the fault that `work` raises.
fn raised<T: std::fmt::Debug>(work: impl FnOnce() -> T) -> String {
    catch(work).unwrap_err().text
}
