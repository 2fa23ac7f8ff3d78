//! Times `read` on one thread against plain `oxrdfio`, on the file that `PATHLOOM_DUMP` names.
//!
//! The sink is a hash table, so each distinct term is validated once, as in a load.

use std::error::Error;
use std::fs::File;
use std::path::PathBuf;
use std::time::Instant;

use oxrdfio::{RdfFormat, RdfParser};
use pathloom_input::{Options, QuadSink, Source, read};

#[derive(Default)]
struct Dictionary(foldhash::HashMap<Box<[u8]>, u32>);

impl QuadSink for Dictionary {
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        if let Some(&id) = self.0.get(spelling) {
            return Some(id);
        }
        let id = u32::try_from(self.0.len()).ok().filter(|_| valid(spelling))?;
        self.0.insert(spelling.into(), id);
        Some(id)
    }

    fn push(&mut self, _: [u32; 3], _: Option<u32>) {}

    fn checkpoint(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Remembers nothing, so every term is validated: an upper bound for this crate's own work.
struct Forgetful;

impl QuadSink for Forgetful {
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        valid(spelling).then_some(0)
    }

    fn push(&mut self, _: [u32; 3], _: Option<u32>) {}

    fn checkpoint(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = PathBuf::from(std::env::var_os("PATHLOOM_DUMP").ok_or("set PATHLOOM_DUMP")?);
    let format = path.extension().and_then(|e| RdfFormat::from_extension(e.to_str()?));
    let mut parser = RdfParser::from_format(format.ok_or("name an uncompressed RDF file")?)
        .for_reader(File::open(&path)?);
    let start = Instant::now();
    let statements = parser.try_fold(0, |count, quad| quad.map(|_| count + 1))?;
    let peer = start.elapsed().as_secs_f64();
    println!("oxrdfio alone: {statements} statements in {peer:.2} s");
    time("read, validating every term", Forgetful, &path, peer)?;
    time("read, into a hash table", Dictionary::default(), &path, peer)
}

fn time(
    label: &str,
    sink: impl QuadSink,
    path: &std::path::Path,
    peer: f64,
) -> Result<(), Box<dyn Error>> {
    let (start, mut sinks) = (Instant::now(), [sink]);
    let report = read(vec![Source::Path(path.into())], &Options::default(), &mut sinks, &|_| ())?;
    let (statements, seconds) = (report.statements, start.elapsed().as_secs_f64());
    println!(
        "{label}: {statements} statements in {seconds:.2} s, {:.2} of oxrdfio",
        seconds / peer
    );
    Ok(())
}
