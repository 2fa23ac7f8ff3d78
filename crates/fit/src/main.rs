//! `pathloom-fit score|fit WEIGHTS STORES JUDGED...`
//!
//! `score` prints how often search is right with the weights in the file WEIGHTS, and the misses
//! on the graphs that are not set aside. `fit` rewrites that file. Graphs are loaded into the folder
//! STORES, where a later run finds them. `PATHLOOM_CORPORA` names the folder of the corpora.

use pathloom_fit::{Result, fit, read_cases, report, score};
use pathloom_search::Weights;
use std::path::{Path, PathBuf};

const ROUNDS: usize = 2;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [command, file, stores, judged @ ..] = &arguments[..] else {
        return Err("usage: pathloom-fit score|fit WEIGHTS STORES JUDGED...".into());
    };
    let corpora = PathBuf::from(std::env::var_os("PATHLOOM_CORPORA").unwrap_or_default());
    let cases = judged.iter().map(|path| read_cases(Path::new(path), &corpora));
    let (cases, stores) = (cases.collect::<Result<Vec<_>>>()?.concat(), Path::new(stores));
    let weights = Weights::parse(&std::fs::read_to_string(file)?);
    match command.as_str() {
        "score" => {
            let verdicts = score(&cases, stores, &weights)?;
            for miss in verdicts.iter().filter(|each| !each.right && !each.case.is_aside()) {
                let (case, sure) = (miss.case, if miss.sure { "sure" } else { "guess" });
                println!(
                    "{}\t{}\t{}\t{sure}\t{}\t{}",
                    case.file,
                    case.graph_name(),
                    case.kind,
                    case.query,
                    miss.reading
                );
            }
            print!("{}", report(&verdicts));
        }
        "fit" => {
            let fitted = fit(&cases, stores, weights, ROUNDS, |line| eprintln!("{line}"))?;
            std::fs::write(file, fitted.to_string())?;
        }
        other => return Err(format!("{other} is neither score nor fit").into()),
    }
    Ok(())
}
