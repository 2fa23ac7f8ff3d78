//! The base and prefixes in force, and parsing with them.

use std::collections::HashMap;
use std::sync::Arc;

use memchr::memchr_iter;
use oxrdf::{GraphName, Quad};
use oxttl::{TriGParser, TurtleParser, TurtleSyntaxError};

use crate::position::{Fault, Position};

#[derive(Clone, Default)]
pub(super) struct Context {
    pub(super) base: Option<Arc<str>>,
    pub(super) prefixes: HashMap<Arc<[u8]>, Arc<str>>,
}

#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Validation {
    Strict,
    None,
}

/// The two parsers have the same methods but no common trait.
macro_rules! configure {
    ($parser:ty, $context:expr, $validation:expr) => {{
        let mut parser = <$parser>::new();
        if let Some(base) = &$context.base {
            parser = parser.with_base_iri(&**base).unwrap_or_default();
        }
        // The IRIs were validated when they were declared.
        for (name, iri) in &$context.prefixes {
            parser = parser.with_prefix(String::from_utf8_lossy(name), &**iri).unwrap_or_default();
        }
        if $validation == Validation::None { parser.lenient() } else { parser }
    }};
}

impl Context {
    pub(super) fn turtle(&self, validation: Validation) -> TurtleParser {
        configure!(TurtleParser, self, validation)
    }

    pub(super) fn trig(&self, validation: Validation) -> TriGParser {
        configure!(TriGParser, self, validation)
    }

    /// A context that is enough for `text`. Some dumps declare a new prefix every few lines, and
    /// copying them all for each block would take quadratic time.
    pub(super) fn for_text(&self, text: &[u8]) -> Self {
        if text.len() >= 256 * self.prefixes.len() {
            return self.clone();
        }
        let mut prefixes = HashMap::new();
        for colon in memchr_iter(b':', text) {
            let in_name = |b: &&u8| b.is_ascii_alphanumeric() || **b >= 0x80 || b"_-.".contains(b);
            let word = text[..colon].iter().rev().take_while(in_name).count();
            // A name may follow a number or a dot without a space.
            for length in (0..word.min(64)).chain([word]) {
                if let Some((name, iri)) = self.prefixes.get_key_value(&text[colon - length..colon])
                {
                    prefixes.insert(Arc::clone(name), Arc::clone(iri));
                }
            }
        }
        Self { base: self.base.clone(), prefixes }
    }

    /// The graph that `header` opens. It ends with the brace.
    pub(super) fn graph(
        &self,
        start: Position,
        header: &[u8],
        validation: Validation,
    ) -> Result<GraphName, Fault> {
        if let Some(fault) = Fault::in_encoding(start, header) {
            return Err(fault);
        }
        let text = [header, b" <a:> <a:> <a:> }"].concat();
        let quads = self.for_text(header).trig(validation).for_slice(&text);
        let mut quads: Vec<Quad> =
            quads.collect::<Result<_, _>>().map_err(|error| fault(start, header, 0, &error))?;
        match (quads.pop(), quads.is_empty()) {
            (Some(quad), true) => Ok(quad.graph_name),
            _ => Err(Fault::syntax(start, "expected the name of a graph before the brace")),
        }
    }
}

/// The fault for `error` in `text`, which the parser saw after `lead` other bytes.
pub(super) fn fault(start: Position, text: &[u8], lead: usize, error: &TurtleSyntaxError) -> Fault {
    let offset = (error.location().start.offset as usize).saturating_sub(lead);
    Fault::parsed(start, text, offset.min(text.trim_ascii_end().len()), error.message())
}
