//! Text to a lossless tree. Knows nothing of salsa or of files.
