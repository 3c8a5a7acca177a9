//! The `strawl` command.

#[global_allocator]
static ALLOCATOR: strawl::cli::Allocator = strawl::cli::Allocator;

fn main() -> std::process::ExitCode {
    strawl::cli::run(std::env::args_os()).into()
}
