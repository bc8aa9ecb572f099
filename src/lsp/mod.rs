//! The language server. Knows nothing of clap.
//!
//! One thread owns the databases and answers requests in order. After an edit it checks the edited file at once, and
//! the rest of the project on another thread, which the next edit cancels. [`crate::ide`] holds the features themselves, and
//! knows nothing of the protocol.

mod convert;
mod documents;
mod inbox;
mod requests;
mod server;
mod workspace;

use lsp_server::Connection;
use serde_json::json;

/// Serves one client on standard input and output. Fails if the client leaves without `shutdown` and `exit`.
pub fn serve_stdio() -> Result<(), String> {
    // The threads that read and write are left to end with the process: one of them waits on standard input.
    let (connection, _threads) = Connection::stdio();
    serve(connection)
}

fn serve(connection: Connection) -> Result<(), String> {
    let (id, _) = connection.initialize_start().map_err(|error| error.to_string())?;
    let info = json!({ "name": "incan", "version": env!("CARGO_PKG_VERSION") });
    let result = json!({ "capabilities": requests::capabilities(), "serverInfo": info });
    connection.initialize_finish(id, result).map_err(|error| error.to_string())?;
    server::run(connection)
}
