//! Finds the page, and makes Cargo notice a file that is added to it.
//!
//! `page` is a link to `web/public`, which `cargo package` turns into a copy. A checkout on Windows
//! has a text file in place of a link.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(without_links)");
    if std::path::Path::new("page").is_dir() {
        println!("cargo::rerun-if-changed=page");
    } else {
        println!("cargo::rerun-if-changed=../../web/public");
        println!("cargo::rustc-cfg=without_links");
    }
}
