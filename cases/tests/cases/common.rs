use ringless_cases::{Case, Existing, Quiet, RunFolder};
use serde_json::Value;
use tempfile::TempDir;

/// Runs a case, and returns its folder.
pub fn run(name: &str, settings: &[&str]) -> TempDir {
    let (folder, case) = (tempfile::tempdir().unwrap(), Case::open(name, settings).unwrap());
    let run = RunFolder::claim(case, Some(folder.path()), Existing::Refuse).unwrap();
    run.solve(&Quiet).and_then(|()| run.analyse(&Quiet)).unwrap();
    folder
}

pub fn summary(name: &str, settings: &[&str]) -> Value {
    serde_json::from_slice(&std::fs::read(run(name, settings).path().join("summary.json")).unwrap())
        .unwrap()
}

/// The summary of a run that stores only its last snapshot.
pub fn last_only(name: &str, settings: &[&str]) -> Value {
    summary(name, &[&["snapshots=1"], settings].concat())
}

/// A measure of the raw data and of the main reconstruction.
pub fn before_and_after(summary: &Value, measure: &str) -> (f64, f64) {
    ["raw", "reconstruction"].map(|row| summary[row][measure].as_f64().unwrap()).into()
}
