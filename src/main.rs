//! The `tqe-smt` command.

fn main() -> std::process::ExitCode {
    tqe_smt::main()
}
