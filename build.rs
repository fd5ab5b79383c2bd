//! config/ and assets/ are built into the library, so a file that is added to either must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=config");
    println!("cargo::rerun-if-changed=assets");
}
