//! The pipeline, as a library user calls it.

#[allow(dead_code, reason = "its main is run by the checks")]
#[path = "../../examples/own_equation.rs"]
mod own_equation;

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};

use own_equation::Dye;
use ringless::analysis::{
    AnalysisError, DerivativeOptions, Observer, Options, derive, reconstruct,
};
use ringless::basis::ndarray::Array2;
use ringless::basis::{Axis, BasisError, Cut, Field, Grid, GridKind, Interval, NamedCut};
use ringless::cases::converge::{SweepOptions, converge};
use ringless::cases::{
    Case, Existing, FolderFault, Problem, Quiet, RunError, RunFolder, Schedule, Simulation,
    Snapshot, Stepping,
};
use ringless::input::{Fault, Hints, Source};
use ringless::output::snapshots::{Dataset, Layout};
use ringless::solvers::{Evolution, SolverError, StepSize};
use serde_json::Value;

use crate::common::{Desk, desk_with_data};

fn axis(name: &str, kind: GridKind, points: usize) -> Axis {
    Axis::new(name, Grid::new(kind, points, Interval::REFERENCE).unwrap())
}

fn run(desk: &Desk, case: Case, out: &str, existing: Existing) -> Result<Value, RunError> {
    let run = RunFolder::claim(case, Some(&desk.path(out)), existing)?;
    run.solve(&Quiet).and_then(|()| run.analyse(&Quiet))?;
    Ok(serde_json::from_str(&desk.read(&format!("{out}/summary.json"))).unwrap())
}

#[test]
fn an_equation_of_ones_own_is_solved_resumed_judged_and_refined() {
    let desk = Desk::new();
    let case =
        |points, times: &[f64]| Case::new("dye", "Dye", Dye::new(points, times).unwrap()).unwrap();
    let whole = run(&desk, case(129, &[0.0, 0.4, 0.8]), "whole", Existing::Refuse).unwrap();
    let [raw, ours] =
        ["raw", "reconstruction"].map(|row| whole[row]["mean_error"].as_f64().unwrap());
    assert!(ours < 0.5 * raw, "{raw} became {ours}");
    for (jump, x) in [(0, 0.1), (1, 0.6)] {
        assert!((whole["reconstruction"]["jumps"][jump]["x"].as_f64().unwrap() - x).abs() < 0.015);
    }

    run(&desk, case(129, &[0.0, 0.4]), "parts", Existing::Refuse).unwrap();
    let other = run(&desk, case(65, &[0.0, 0.4, 0.8]), "parts", Existing::Resume);
    assert!(matches!(other, Err(RunError::Folder(_, FolderFault::OtherCase(_)))));
    assert_eq!(run(&desk, case(129, &[0.0, 0.4, 0.8]), "parts", Existing::Resume).unwrap(), whole);

    let filtered = case(33, &[0.1]).with(&["method=filter", "order=4"]).unwrap();
    let filtered = run(&desk, filtered, "filtered", Existing::Refuse).unwrap();
    assert_eq!(filtered["reconstruction"]["parameters"]["order"], 4);
    assert!(case(33, &[0.1]).with(&["points=65"]).is_err());

    let mut request = SweepOptions::default();
    (request.points, request.out) = (vec![33, 129], Some(desk.path("sweep")));
    converge(&case(65, &[0.0, 0.4, 0.8]), &request, &Quiet).unwrap();
    assert!((desk.columns("sweep/convergence.csv")[1].1 / raw - 1.0).abs() < 1e-12);
}

#[test]
fn a_stopped_run_is_judged_at_the_time_that_it_reached() {
    struct Halfway(AtomicBool);
    impl Observer for Halfway {
        fn progress(&self, _: &str, share: f64) {
            self.0.store(share > 0.25, Ordering::Relaxed);
        }

        fn should_stop(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    let desk = Desk::new();
    for name in ["burgers_legendre", "burgers_fd4_wave", "shock_entropy", "dye"] {
        let until = |t: f64| match name {
            "dye" => Case::new("dye", "Dye", Dye::new(65, &[t]).unwrap()).unwrap(),
            _ => Case::open(name, &["points=96".into(), format!("t_end={t}")]).unwrap(),
        };
        let part = RunFolder::claim(until(0.8), Some(&desk.path(name)), Existing::Refuse).unwrap();
        let Err(RunError::Stopped { time, .. }) = part.solve(&Halfway(false.into())) else {
            panic!("{name} ran on");
        };
        assert!(part.analyse(&Quiet).unwrap().warnings[0].contains("unfinished"));
        let part = serde_json::from_str(&desk.read(&format!("{name}/summary.json"))).unwrap();
        let whole = run(&desk, until(time), &format!("{name}_whole"), Existing::Refuse).unwrap();
        let [part, whole] = [part, whole].map(|run| run["raw"]["mean_error"].as_f64().unwrap());
        assert!((part / whole - 1.0).abs() < 0.05, "{name}: {part} against {whole}");
    }
}

#[test]
fn the_spelling_of_the_filter_that_was_set_last_is_the_one_that_is_stored() {
    let dye = Case::new("dye", "Dye", Dye::new(33, &[0.1]).unwrap()).unwrap();
    for case in [Case::open("burgers_legendre", &["points=33"]).unwrap(), dye] {
        for [first, last] in [["filter", "filter_shape"], ["filter_shape", "filter"]] {
            let case = case.with(&["method=filter".into(), format!("{first}=lanczos")]).unwrap();
            let case = case.with(&[format!("{last}=vandeven")]).unwrap();
            assert_eq!(case.options().filter, Some("vandeven".parse().unwrap()));
            assert!(!case.to_toml().contains("lanczos"));
        }
        let slip = case.with(&["filter=8"]).err().unwrap();
        assert!(slip.to_string().contains("filter_order"));
    }
}

/// A step that decays at a rate, on a plane with walls.
struct Salt(f64, Schedule);

impl Evolution for Box<Salt> {
    fn rhs(&mut self, _: f64, u: &[f64], rate: &mut [f64]) {
        rate.iter_mut().zip(u).for_each(|(rate, u)| *rate = -self.0 * u);
    }

    fn stable_step(&mut self, _: &[f64]) -> f64 {
        0.01
    }
}

impl Problem for Salt {
    fn layout(&self) -> Layout {
        let mut layout = Layout::new(
            axis("x", GridKind::ChebyshevGauss, 32).grid().clone(),
            [Dataset::new("salt")],
        );
        layout.y = Some(axis("y", GridKind::Uniform, 12).grid().clone());
        layout
    }

    fn equations(&self) -> Vec<String> {
        vec![format!("rate {}", self.0)]
    }

    fn schedule(&self) -> &Schedule {
        &self.1
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        vec![("the middle".into(), Cut::AtY(0.0))]
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let row: Vec<f64> = self.layout().x.nodes().iter().map(|&x| f64::from(x > 0.0)).collect();
        Ok(Stepping::of_one_field(
            Box::new(Self(self.0, self.1.clone())),
            &row.repeat(12),
            &self.1,
            saved,
        ))
    }
}

#[test]
fn a_plane_of_ones_own_is_reported_under_its_own_name() {
    let desk = Desk::new();
    let case = |rate| {
        Case::new(
            "salt",
            "Salt",
            Salt(rate, Schedule::new(0.0, &[1.0], StepSize::Cfl(1.0)).unwrap()),
        )
        .unwrap()
    };
    let (summary, height) =
        (run(&desk, case(1.0), "run", Existing::Refuse).unwrap(), (-1f64).exp());
    assert!((summary["field"]["mass"].as_f64().unwrap() - 0.5 * height).abs() < 1e-3);
    assert!((summary["cuts"][0]["range"][1].as_f64().unwrap() - height).abs() < 1e-6);
    assert!(
        desk.path("run/figures/salt.png").exists()
            && !desk.read("run/report.html").contains("density")
    );

    let blown_up = run(&desk, case(-1e9), "wild", Existing::Refuse).unwrap_err();
    assert!(matches!(blown_up.source().unwrap().downcast_ref(), Some(SolverError::BlowUp { .. })));
}

#[test]
fn a_field_keeps_its_names_and_units_and_its_axes_in_either_order() {
    let (r, z) =
        (axis("r", GridKind::Uniform, 41).with_units("m"), axis("z", GridKind::ChebyshevGauss, 24));
    let value = |r: f64, z: f64| r.exp() * (1.0 + z * z);
    let at = |(i, j): (usize, usize)| value(r.grid().nodes()[i], z.grid().nodes()[j]);
    let array = Array2::from_shape_fn((41, 24), at);
    for (axes, array) in
        [([r.clone(), z.clone()], array.clone()), ([z.clone(), r.clone()], array.reversed_axes())]
    {
        let field = Field::new("T", axes, array).unwrap().with_units("K");
        let mut options = DerivativeOptions::default();
        options.axis = Some("r".into());
        let slope = derive(&field, &options).unwrap().field;
        assert_eq!((slope.name(), slope.units()), ("dT_dr", Some("(K)/(m)")));
        assert!(slope.values().iter().zip(field.values()).all(|(a, b)| (a - b).abs() < 1e-8));

        let fine = reconstruct(&field, &Options::default()).unwrap().resample(Some(5)).unwrap();
        let line = fine.cut(&NamedCut::new("z", 0.5)).unwrap();
        assert_eq!((line.units(), line.axes()[0].units()), (Some("K"), Some("m")));
        assert!((line.as_slice()[3] - value(0.5, 0.5)).abs() < 1e-12);
    }
}

#[test]
fn what_makes_no_field_or_no_fit_is_refused_by_its_kind() {
    let [x, y, z] = ["x", "y", "z"].map(|name| axis(name, GridKind::Uniform, 3));
    let wide = Field::new("u", [y.clone(), x.clone()], Array2::zeros((1, 9)));
    assert!(matches!(wide, Err(BasisError::Shape { .. })));
    let twice = Field::from_fn("u", [x.clone(), x.clone()], |_| 0.0);
    assert_eq!(twice, Err(BasisError::RepeatedAxis("x".into())));
    let pole = Field::from_fn("u", [y.clone(), x.clone()], |p| 1.0 / (p[0] - p[1] - 2.0));
    assert_eq!(pole, Err(BasisError::NotFiniteAt { index: vec![2, 0], value: f64::INFINITY }));
    let volume = Field::from_fn("u", [z, y, x], |p| p[0]).unwrap();
    let filter = Options::new(ringless::reconstruct::Method::Filter);
    assert!(matches!(reconstruct(&volume, &filter), Err(AnalysisError::Rank(3))));
    assert!(matches!(volume.cut(&NamedCut::new("z", 2.0)), Err(BasisError::OutsideAxis { .. })));
    let at_x = NamedCut::new("x", 0.0);
    assert!(matches!(volume.cut(&at_x).unwrap().cut(&at_x), Err(BasisError::UnknownAxis { .. })));
}

#[test]
fn a_dedalus_file_gives_its_field() {
    let desk = desk_with_data();
    let source = Source::open(&desk.path("dedalus_mpi"), &Hints::default()).unwrap();
    let data = source.data(Some("f")).unwrap();
    for cuts in [vec![], vec![NamedCut::new("y", 0.0)], vec![NamedCut::new("y", 0.3)]] {
        let (field, y) = (data.field(0, &cuts).unwrap(), cuts.first().map(|cut| cut.position));
        let truth = |p: &[f64]| 2.0 + p[p.len() - 1].sin() * (2.0 * y.unwrap_or(p[0])).cos();
        let truth = Field::from_fn("f", field.axes(), truth).unwrap();
        assert!(field.values().iter().zip(truth.values()).all(|(a, b)| (a - b).abs() < 1e-12));
    }
    assert!(matches!(*data.field(99, &[]).unwrap_err().fault, Fault::NoSuchFrame(99)));
    let missing = Source::open(&desk.path("none.h5"), &Hints::default()).err().unwrap();
    assert!(
        matches!(*missing.fault, Fault::Io(cause) if cause.kind() == std::io::ErrorKind::NotFound)
    );
}
