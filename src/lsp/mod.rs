//! The language server. Knows nothing of clap.
//!
//! One thread owns the databases and answers requests in order. After an edit it checks the edited file at once, and
//! the rest of the project on another thread, which the next edit cancels. [`crate::ide`] holds the features
//! themselves, and knows nothing of the protocol.

mod convert;
mod documents;
mod inbox;
mod requests;
mod server;
mod workspace;

pub use server::serve_stdio;
