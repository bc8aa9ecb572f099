//! Arguments and output.

/// Runs the `incan` command with the arguments of this process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
