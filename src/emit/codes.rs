//! The codes of what is found while generating Rust, or by rustc afterwards.

use crate::diagnostics::codes;

codes! {
    USE_AFTER_MOVE = "use-after-move": "A value that cannot be copied, such as a task's handle or a lock's guard, is used after it was given away.",
    NO_MAIN = "no-main": "The file to run or build has no `main` function.",
    RUST_CALL = "rust-call": "rustc refuses a use of a Rust item, however its arguments are passed.",
    RUST_IMPORT = "rust-import": "A crate has no item with the imported name, or keeps it behind a feature.",
    GENERATED_CODE = "generated-code": "rustc refuses code that Incan accepted and that uses no Rust item. This is a bug in the compiler.",
}
