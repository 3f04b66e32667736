use ringless_cases::{Case, Existing, Quiet, Run};
use serde_json::Value;

/// Runs a case to its last snapshot alone, unless the settings ask for more, and returns its summary.
pub fn summary(name: &str, settings: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let case = Case::load(name, &[&["snapshots=1"], settings].concat()).unwrap();
    let run = Run::begin(case, Some(folder.path()), Existing::Refuse).unwrap();
    run.solve(&Quiet).unwrap();
    run.analyse(&Quiet).unwrap();
    serde_json::from_slice(&std::fs::read(folder.path().join("summary.json")).unwrap()).unwrap()
}

/// A measure of the raw data and of the main reconstruction.
pub fn before_and_after(summary: &Value, measure: &str) -> (f64, f64) {
    ["raw", "reconstruction"]
        .map(|row| summary[row][measure].as_f64().unwrap())
        .into()
}
