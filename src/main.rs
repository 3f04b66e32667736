//! The `ringless` command.

fn main() -> std::process::ExitCode {
    ringless::run_command(std::env::args_os()).into()
}
