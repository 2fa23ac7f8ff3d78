//! A set of lines that moves to temporary files as it grows.

use std::collections::BTreeSet;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

const MEMORY: usize = 16 << 20;

/// Lines in order, none twice.
type Run = Box<dyn Iterator<Item = io::Result<String>>>;

#[derive(Default)]
pub(crate) struct Spool {
    held: BTreeSet<String>,
    bytes: usize,
    /// The run at `n` is a merge of 2ⁿ spills, so few files are open and few copies are made.
    runs: Vec<Option<Run>>,
}

impl Spool {
    pub(crate) fn add(&mut self, line: String) -> io::Result<()> {
        let bytes = line.capacity() + 2 * size_of::<String>();
        self.bytes += if self.held.insert(line) { bytes } else { 0 };
        if self.bytes > MEMORY { self.spill() } else { Ok(()) }
    }

    pub(crate) fn into_sorted(mut self) -> Run {
        let held = self.take_held();
        self.runs.into_iter().flatten().fold(held, merge)
    }

    fn take_held(&mut self) -> Run {
        self.bytes = 0;
        Box::new(std::mem::take(&mut self.held).into_iter().map(Ok))
    }

    fn spill(&mut self) -> io::Result<()> {
        let (held, level) = (self.take_held(), self.runs.iter().map_while(Option::as_ref).count());
        let mut merged = self.runs.iter_mut().map_while(Option::take).fold(held, merge);
        let mut file = BufWriter::new(tempfile::tempfile()?);
        merged.try_for_each(|line| writeln!(file, "{}", line?))?;
        let mut file = file.into_inner()?;
        file.rewind()?;
        self.runs.resize_with(self.runs.len().max(level + 1), || None);
        self.runs[level] = Some(Box::new(BufReader::new(file).lines()));
        Ok(())
    }
}

fn merge(a: Run, b: Run) -> Run {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    Box::new(std::iter::from_fn(move || match (a.peek(), b.peek()) {
        (Some(Ok(x)), Some(Ok(y))) if x == y => a.next().and(b.next()),
        (Some(Ok(x)), Some(Ok(y))) if x > y => b.next(),
        (None, _) | (_, Some(Err(_))) => b.next(),
        _ => a.next(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_back_once_and_in_order_after_any_number_of_spills() -> io::Result<()> {
        for spills in 0..10 {
            let (mut spool, mut model) = (Spool::default(), BTreeSet::new());
            for number in 0..spills * 50 + 20 {
                let line = (number * number % 211).to_string();
                model.insert(line.clone());
                spool.add(line)?;
                if number % 50 == 49 {
                    spool.spill()?;
                }
            }
            assert_eq!(spool.runs.iter().flatten().count() as u32, u32::count_ones(spills));
            assert_eq!(spool.into_sorted().collect::<io::Result<Vec<_>>>()?, Vec::from_iter(model));
        }
        Ok(())
    }
}
