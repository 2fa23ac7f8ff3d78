//! Converts generated lists and reports speed and peak memory.
//!
//! `cargo bench -p pathloom-imdb -- SCALE`, where 1 is the size of IMDb's last full dump and the
//! default is 0.02. The lists go to a temporary folder, and the triples are counted and dropped.

use std::error::Error;
use std::fmt::{self, Display};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use pathloom_imdb::{Options, convert};
use xxhash_rust::xxh3::xxh3_64;

const TITLES: f64 = 4.4e6;
/// Each list of people with its share of 40 million credits, and the number of its first person.
const CREDITS: [(&str, f64, u64); 5] = [
    ("actors", 17e6, 0),
    ("actresses", 10e6, 10_000_000),
    ("producers", 6e6, 20_000_000),
    ("writers", 4e6, 20_500_000),
    ("directors", 3e6, 21_000_000),
];
/// Each list of values with its lines and its distinct values.
const VALUES: [(&str, f64, u64); 5] = [
    ("countries", 2.2e6, 240),
    ("language", 2.2e6, 350),
    ("genres", 2.7e6, 30),
    ("keywords", 7.5e6, 250_000),
    ("locations", 1.2e6, 250_000),
];

fn main() -> Result<(), Box<dyn Error>> {
    let scale = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"))
        .map_or(Ok(0.02), |scale| scale.parse())?;
    let folder = tempfile::tempdir()?;
    generate(folder.path(), scale)?;
    let bytes: u64 = fs::read_dir(folder.path())?
        .map(|entry| Ok(entry?.metadata()?.len()))
        .sum::<io::Result<_>>()?;

    let mut out = Counter(0);
    let (start, cpu_before) = (Instant::now(), cpu_seconds());
    let report =
        convert(&[folder.path().to_owned()], &Options::default(), &mut out, &mut std::io::sink())?;
    let wall = start.elapsed().as_secs_f64();

    let megabytes = bytes as f64 / 1e6;
    println!("{report}\ninput {megabytes:.0} MB, output {} MB", out.0 / 1_000_000);
    println!("wall {wall:.1} s, {:.0} MB/s", megabytes / wall);
    match (cpu_before, cpu_seconds(), peak_kibibytes()) {
        (Some(before), Some(after), Some(peak)) => {
            println!("CPU {:.1} s, {:.0} MB/s", after - before, megabytes / (after - before));
            println!("peak memory {} MB", peak * 1024 / 1_000_000);
        }
        _ => println!("CPU time and memory are measured on Linux only"),
    }
    Ok(())
}

fn generate(folder: &Path, scale: f64) -> io::Result<()> {
    let titles = ((TITLES * scale) as u64).max(1);
    let create = |name| {
        File::create(folder.join(format!("{name}.list"))).map(|file| BufWriter::new(Latin1(file)))
    };
    let mut movies = create("movies")?;
    (0..titles).try_for_each(|title| writeln!(movies, "{}\t\t\t{}", Title(title), year(title)))?;
    movies.flush()?;
    for (name, credits, first) in CREDITS {
        write_credits(&mut create(name)?, name, first, (credits * scale) as u64, titles)?;
    }
    for (name, lines, distinct) in VALUES {
        let (mut file, lines) = (create(name)?, (lines * scale) as u64);
        for line in 0..lines {
            let value = random(line) % distinct;
            write!(file, "{}\t\t{}", Title(line * titles / lines), Word(value))?;
            if name == "locations" {
                write!(
                    file,
                    ", {}, {}, {}",
                    Word(value / 8),
                    Word(value / 100),
                    Word(value % 240)
                )?;
            }
            writeln!(file)?;
        }
        file.flush()?;
    }
    Ok(())
}

/// A person's titles are drawn at random, which is the worst case for the processor's cache.
fn write_credits(
    file: &mut impl Write,
    list: &str,
    first: u64,
    credits: u64,
    titles: u64,
) -> io::Result<()> {
    let mut person = first;
    for credit in 0..credits {
        let dice = random(first << 32 | credit);
        if credit == 0 || dice.is_multiple_of(6) {
            person += 1;
            write!(file, "\n{}, {}\t", Word(person), Word(random(person) % 5000))?;
        } else {
            write!(file, "\t\t\t")?;
        }
        write!(file, "{}", Title(random(dice) % titles))?;
        match list {
            "producers" => {
                write!(file, "  ({}producer)", ["", "executive ", "co-"][(dice >> 8) as usize % 3])?
            }
            "writers" => write!(file, "  (written by)  <1,1,1>")?,
            "directors" => {}
            _ => {
                let note = if (dice >> 8).is_multiple_of(8) { "  (uncredited)" } else { "" };
                write!(file, "{note}  [{}]", Word(dice >> 44))?;
                if (dice >> 16).is_multiple_of(2) {
                    write!(file, "  <{}>", 1 + (dice >> 24) % 40)?;
                }
            }
        }
        writeln!(file)?;
    }
    file.flush()
}

fn random(seed: u64) -> u64 {
    xxh3_64(&seed.to_le_bytes())
}

fn year(title: u64) -> u64 {
    1920 + random(title / 40) % 98
}

/// A distinct word for each number.
struct Word(u64);

impl Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        loop {
            let (consonant, vowel) = (rest as usize % 16, rest as usize / 16 % 4);
            f.write_str(&"bcdfghklmnprstvz"[consonant..=consonant])?;
            f.write_str(if rest % 251 == 250 { "~" } else { &"aeio"[vowel..=vowel] })?;
            rest /= 64;
            if rest == 0 {
                return Ok(());
            }
        }
    }
}

/// Of each 40 titles, one is a series, 27 are its episodes and 12 are films.
struct Title(u64);

impl Display for Title {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, other, year) = (Word(self.0), Word(random(self.0) % 9999), year(self.0));
        let series = Word(self.0 / 40);
        match self.0 % 40 {
            0 => write!(f, "\"The {series} Show\" ({year})"),
            number @ 1..=27 => {
                write!(f, "\"The {series} Show\" ({year}) {{{name} {other} (#1.{number})}}")
            }
            _ => write!(f, "The {name} of {other} ({year})"),
        }
    }
}

/// Writes `~` as a Latin-1 `é`, so that some lines need decoding.
struct Latin1(File);

impl Write for Latin1 {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(
            &bytes.iter().map(|&byte| if byte == b'~' { 0xe9 } else { byte }).collect::<Vec<_>>(),
        )
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// User and system time of all threads. Linux reports them in hundredths of a second.
fn cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace();
    fields.skip(11).take(2).map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

fn peak_kibibytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}
