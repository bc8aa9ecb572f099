//! The diagnostic codes of commands and of the world around the compiler.

crate::diagnostics::codes! {
    NO_PROJECT = "no-project": "The command needs an `incan.toml`, and there is none here or above.",
    NOT_FOUND = "not-found": "The command names a script, file or crate that the project does not have.",
    ALREADY_EXISTS = "already-exists": "`init` or `new` would have to overwrite something.",
    CONFLICTING_OPTIONS = "conflicting-options": "A flag or an environment variable cannot be used with this command.",
    IO_ERROR = "io-error": "A file or folder cannot be written or removed, or a program cannot be started.",
    MISSING_TOOLCHAIN = "missing-toolchain": "Cargo or rustc is not installed, or does not start.",
    COMPILER_BUG = "compiler-bug": "The compiler went wrong. The fault is not in your code.",
}
