//! The `incan` command.

fn main() -> std::process::ExitCode {
    incan::main()
}
