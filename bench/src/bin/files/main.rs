//! Files in and results out: archives, compressed files, and the shapes of results.

mod archives;
mod compressed;
mod inputs;
mod results;

fn main() {
    archives::run();
    compressed::run();
    results::run();
}
