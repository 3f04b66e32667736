//! Fields that share their edges, lines through a reconstructed plane, and what `auto` preserves.

use ringless::basis::range_of;
use ringless::output::snapshots::SnapshotFile;
use serde_json::Value;

use crate::common::Desk;

fn values(desk: &Desk, name: &str) -> Vec<f64> {
    desk.columns(name).into_iter().map(|(_, u)| u).collect()
}

#[test]
fn all_fields_of_a_tube_have_one_shock() {
    let desk = Desk::new();
    desk.succeeds("solve sod --set snapshots=1 --out run");
    let said = desk.succeeds("reconstruct run --field all --json --points 20000 --out all.h5");
    let said: Vec<Value> = serde_json::from_str(&said).unwrap();
    let places = |field: &str| -> Vec<f64> {
        let own = said.iter().find(|frame| frame["field"] == field).unwrap();
        own["jumps"].as_array().unwrap().iter().map(|jump| jump["x"].as_f64().unwrap()).collect()
    };
    let [rho, u, p] = ["rho", "u", "p"].map(places);
    assert_eq!([rho.len(), u.len(), p.len()], [2, 1, 1]);
    assert!((rho[1] - p[0]).abs().max((rho[1] - u[0]).abs()) < 1e-12, "{rho:?}, {u:?}, {p:?}");

    // In the exact solution, p / rho is at most 1.141.
    let file = SnapshotFile::open(&desk.path("all.h5")).unwrap();
    let [rho, p] = ["rho", "p"].map(|name| file.values(name, 0).unwrap());
    assert!(p.iter().zip(rho).all(|(p, rho)| p / rho < 1.17));
    desk.fails(2, "reconstruct run --field rho,e --json", &["`e`", "rho"]);
}

#[test]
fn a_cut_beside_a_shock_is_the_line_through_the_reconstructed_plane() {
    let desk = Desk::new();
    desk.succeeds("solve burgers_plane --set snapshots=1 --out run");
    desk.succeeds("reconstruct run --points 32 --out plane.h5");
    desk.succeeds("reconstruct run --points 32 --cut y=-0.8125 --out cut.csv");
    let plane = SnapshotFile::open(&desk.path("plane.h5")).unwrap().values("u", 0).unwrap();
    let cut = values(&desk, "cut.csv");
    assert!(cut.iter().zip(&plane[3 * 32..]).all(|(a, b)| (a - b).abs() < 1e-12));
    let (low, high) = range_of(&cut);
    assert!(low > -0.2 && high < 0.7, "{low}, {high}");
}

#[test]
fn a_nearly_dry_bed_keeps_a_positive_depth() {
    let desk = Desk::new();
    let settings = "--set initial=if(x<0.5,1,1e-8) --set t_end=0.1 --set scheme=weno5";
    desk.succeeds(&format!("solve dam_break {settings} --set snapshots=1 --out run"));
    desk.succeeds("reconstruct run --out depth.csv");
    assert!(range_of(&values(&desk, "depth.csv")).0 > 0.0);
}
