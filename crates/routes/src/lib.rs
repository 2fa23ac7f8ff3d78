//! Internal to Pathloom: the routes that match a property path or join two nodes.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A [`Query`] is two ends and an automaton that says which sequences of edges may join them.
//! A ball grows around each end, the part of the balls that joins the ends becomes a corridor,
//! and a walk through the corridor lists the routes in order.

mod automaton;
mod ball;
mod budget;
mod corridor;
mod names;
mod pattern;
mod query;
mod terrain;
mod walk;

pub use pattern::Naming;
pub use query::{Connection, Ending, Query, Route};
