//! Serves a store: `serve STORE ADDRESS [DUMP...]`. The dumps are loaded first, and writes are on
//! if `PATHLOOM_TOKEN` is set.

use pathloom::{Input, LoadOptions, Store};
use pathloom_server::{Options, serve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [store, address, dumps @ ..] = &arguments[..] else {
        return Err("usage: serve STORE ADDRESS [DUMP...]".into());
    };
    let store = Store::open(store)?;
    if !dumps.is_empty() {
        store.load(dumps.iter().map(Input::path), &LoadOptions::default())?;
    }
    let mut options = Options::default();
    options.bind.clone_from(address);
    options.write_token = std::env::var("PATHLOOM_TOKEN").ok();
    Ok(serve(store, options, |address| println!("http://{address}/"))?)
}
