//! Every effect: reading the project, writing files, running Cargo.
