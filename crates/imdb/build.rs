//! Finds the folder that has `fixtures` and `ontology`.
//!
//! The crate has links to them, which `cargo package` turns into copies. A checkout on Windows has
//! a text file in place of a link.

fn main() {
    let up = if std::path::Path::new("fixtures").is_dir() { ".." } else { "../../.." };
    println!("cargo::rustc-env=PATHLOOM_DATA_FROM_SRC={up}");
    println!("cargo::rerun-if-changed=build.rs");
}
