//! The Rust source that generated programs link, embedded as text. Knows nothing of the compiler.

/// The files of the `incan_rt` crate, by path from the crate's folder, `Cargo.toml` included.
pub const CRATE: &[(&str, &str)] = &[
    ("Cargo.toml", "[package]\nname = \"incan_rt\"\nversion = \"0.0.0\"\nedition = \"2021\"\n\n[workspace]\n"),
    ("src/lib.rs", ""),
];
