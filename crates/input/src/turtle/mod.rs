//! Turtle and TriG.
//!
//! The cutter finds where statements end, follows the directives and the graphs, and cuts blocks
//! of statements that can be parsed on any thread. Plain statements are read by `quick`. The others go
//! to `oxttl`, the parser inside `oxrdfio`, as only its own interface takes the prefixes in force.

mod block;
mod context;
mod cutter;
mod quick;
mod statement;

pub(crate) use cutter::{Cutter, Piece};
pub(crate) use statement::{directive_at, skip_trivia};

use crate::emitter::Emitter;
use crate::{Error, QuadSink};

pub(crate) fn parse<S: QuadSink>(
    pieces: Vec<Piece>,
    out: &mut Emitter<'_, S>,
) -> Result<(), Error> {
    for piece in pieces {
        match piece {
            Piece::Block(block) => block.parse(out)?,
            Piece::Prefix(name, iri) => out.declare_prefix(&name, &iri),
            Piece::Repaired(repairs, fault, text) => out.note_repairs(&repairs, &fault, &text),
            Piece::Rejected(fault, text) => out.reject(fault, &text)?,
            Piece::Failed(error) => return Err(error),
        }
    }
    Ok(())
}
