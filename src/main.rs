//! The `cuspmill` command.

fn main() -> std::process::ExitCode {
    cuspmill::run_command_line()
}
