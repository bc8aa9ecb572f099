//! `incan.toml` as typed values with spans. Knows nothing of `.incn` files.
