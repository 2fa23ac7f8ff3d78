//! Blank node labels that belong to one document and are the same on every run.
//!
//! In document 7, `_:b` becomes `_:d7_b`, a label that N-Triples cannot spell becomes `_:d7x` and
//! its bytes in hexadecimal, and a node without a label becomes `_:d7-OFFSET-COUNT`.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use memchr::memmem;
use oxrdf::BlankNodeRef;

/// The parsers give unlabelled nodes 128 random bits. One in 2^64 has fewer digits than this.
const RANDOM_DIGITS: usize = 16;

pub(crate) struct BlankNodes {
    document: u64,
    /// What replaces the `_:` of a written label.
    prefix: String,
    /// The offset of the text being read, or `None` if every label in it is written.
    offset: Option<u64>,
    /// The labels of that text that look random.
    written: HashSet<u128>,
    unlabelled: HashMap<u128, usize>,
    /// The nodes without a label so far.
    count: usize,
}

impl BlankNodes {
    pub(crate) fn new(document: u64, keep_labels: bool) -> Self {
        let prefix = if keep_labels { "_:".to_owned() } else { format!("_:d{document}_") };
        Self {
            document,
            prefix,
            offset: None,
            written: HashSet::new(),
            unlabelled: HashMap::new(),
            count: 0,
        }
    }

    pub(crate) fn prefix(&self) -> &str {
        &self.prefix
    }

    /// Starts on `text`, found at `offset`, which shares no unlabelled node with other text.
    pub(crate) fn enter(&mut self, offset: u64, text: &[u8]) {
        self.offset = Some(offset);
        self.unlabelled.clear();
        self.count = 0;
        self.written.clear();
        self.written.extend(memmem::find_iter(text, "_:").filter_map(|at| {
            let label = &text[at + 2..];
            let digits = label.iter().take_while(|b| b.is_ascii_hexdigit()).count();
            let digits = str::from_utf8(&label[..digits]).ok()?;
            u128::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= RANDOM_DIGITS)
        }));
    }

    /// The spelling of another node without a label.
    pub(crate) fn fresh(&mut self) -> String {
        self.count += 1;
        format!("_:d{}-{}-{}", self.document, self.offset.unwrap_or_default(), self.count - 1)
    }

    pub(crate) fn spell(&mut self, node: BlankNodeRef<'_>, out: &mut String) {
        let label = node.as_str();
        let random = node
            .unique_id()
            .filter(|id| label.len() >= RANDOM_DIGITS && !self.written.contains(id));
        if let (Some(offset), Some(id)) = (self.offset, random) {
            let count = *self.unlabelled.entry(id).or_insert(self.count);
            self.count = self.count.max(count + 1);
            _ = write!(out, "_:d{}-{offset}-{count}", self.document);
        } else if is_label(label) {
            out.push_str(&self.prefix);
            out.push_str(label);
        } else {
            _ = write!(out, "_:d{}x", self.document);
            label.bytes().for_each(|byte| _ = write!(out, "{byte:02x}"));
        }
    }
}

/// Whether N-Triples can spell `label`. `oxrdf` also allows colons, which its parsers do not.
pub(crate) fn is_label(label: &str) -> bool {
    !label.contains(':') && BlankNodeRef::new(label).is_ok()
}
