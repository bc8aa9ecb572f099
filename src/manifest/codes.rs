//! The diagnostic codes of the manifest.

crate::diagnostics::codes! {
    MANIFEST_SYNTAX = "manifest-syntax": "`incan.toml` is not valid TOML.",
    INVALID_MANIFEST = "invalid-manifest": "A value in `incan.toml` has the wrong type or form.",
    UNKNOWN_KEY = "unknown-key": "A key or table means nothing to Incan: an error in a dependency entry, a warning elsewhere.",
    DUPLICATE_TABLE = "duplicate-table": "Two spellings of one dependency table are in use.",
    INVALID_REQUIREMENT = "invalid-requirement": "A version requirement is not in Cargo's syntax.",
    INCOMPATIBLE_INCAN = "incompatible-incan": "`requires-incan` excludes this compiler.",
    UNSUPPORTED_PROJECT = "unsupported-project": "The manifest asks for an Incan library or a workspace.",
    MISSING_PATH_CRATE = "missing-path-crate": "A `path` dependency names a folder without `Cargo.toml`.",
    DUPLICATE_DEPENDENCY = "duplicate-dependency": "One crate is declared twice, in ways that cannot both hold.",
    RENAME_COLLISION = "rename-collision": "Two dependency keys name the same package.",
    UNKNOWN_FEATURE = "unknown-feature": "A feature list or `--features` names something that the project does not have.",
    INVALID_RUST_VERSION = "invalid-rust-version": "`rust-version` is malformed, or lower than the project allows.",
}
