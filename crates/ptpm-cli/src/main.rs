//! The `ptpm` command.

fn main() -> std::process::ExitCode {
    ptpm_cli::run(std::env::args_os()).into()
}
