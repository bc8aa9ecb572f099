//! Which crates a project needs, and what locks them. Knows nothing of expressions or of processes.
