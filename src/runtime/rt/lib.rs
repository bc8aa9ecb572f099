//! What programs written in Incan call at run time.
//!
//! Every first build compiles this crate, so it has no dependencies and stays small. It needs Rust 1.80. Whatever can
//! fault is `#[track_caller]`, so that the fault is located in the generated code and from there in the Incan source.

pub mod assert;
pub mod bytes;
mod cell;
pub mod dict;
mod fault;
pub mod files;
pub mod foreign;
pub mod format;
pub mod frozen;
mod function;
mod index;
mod indexed;
pub mod iter;
mod lens;
pub mod list;
pub mod num;
pub mod output;
mod path;
mod program;
mod range;
pub mod test;
pub mod text;
mod value;

pub use cell::{Shared, Static, Writer};
pub use fault::{Fault, Lines, catch, catch_async, fault};
pub use files::{File, IoError};
pub use function::{Boxed, Fn0, Fn1, Fn2, Fn3, Fn4, Fn5, Fn6, Fn7, Fn8, Future, Teardown, boxed};
pub use index::{At, AtKey};
pub use indexed::{Indexed, Scanned};
pub use lens::Lens;
pub use num::{cmp_ints, div, floor_div, modulo, shl, shr};
pub use path::Path;
pub use program::{Program, STACK_SIZE, exit, fail_main, main};
pub use range::Range;
pub use value::{
    FieldInfo, Key, Show, Value, debug, display, hash, inspect, inspect_err, max, min, no_source, same, show,
};

/// What every generated module imports.
pub mod prelude {
    pub use std::collections::{HashMap, HashSet};

    pub use super::{At as _, AtKey as _};
}
