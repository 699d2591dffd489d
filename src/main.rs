//! The `tqe-smt` command.

/// Elimination makes and frees many small rows, on which this allocator is much the faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tqe_smt::main()
}
