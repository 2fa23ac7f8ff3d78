//! The store that `PATHLOOM_STORE` names, which `fuzz/run` makes from `graph.trig`.

use std::sync::{Arc, LazyLock};

use pathloom_store::{Backend, Embedded, Snapshot};

static STORE: LazyLock<Embedded> = LazyLock::new(|| {
    let folder = std::env::var_os("PATHLOOM_STORE").expect("PATHLOOM_STORE names a store");
    Embedded::new(folder.as_ref())
});

/// The store's triples.
pub static GRAPH: LazyLock<Arc<Snapshot>> =
    LazyLock::new(|| STORE.snapshot().expect("the store opens").expect("the store exists"));
