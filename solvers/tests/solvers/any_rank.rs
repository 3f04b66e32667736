//! Planes and volumes run through the same operator as lines.

use std::f64::consts::PI;

use ringless_basis::Domain;
use ringless_solvers::euler::Gas;
use ringless_solvers::{
    ConservationLaw, Discretisation, End, Ends, Equation, NumericalFlux, Scheme, StepSize, System,
    TimeLoop,
};

use crate::any_pair::{Acoustics, all, periodic};

const ENDS: [fn() -> Ends; 2] = [Ends::periodic, || Ends::new(End::Wall, End::Wall)];

fn solved(
    equation: Equation,
    axes: Vec<(Discretisation, Ends)>,
    q: &[f64],
    step: StepSize,
    t: f64,
) -> Vec<f64> {
    let mut run = TimeLoop::new(System::new(equation, axes, q).unwrap(), 0.0, step);
    run.advance_to(t).unwrap();
    run.state().to_vec()
}

fn domain_of(axes: &[(Discretisation, Ends)]) -> Domain {
    Domain::new(axes.iter().map(|(on, _)| on.grid.clone()).collect::<Vec<_>>())
}

/// The number of a node along an axis.
fn index(domain: &Domain, axis: usize, node: usize) -> usize {
    node / domain.stride(axis) % domain.grids()[axis].points()
}

#[test]
#[ignore = "slow"]
fn a_planar_wave_in_a_volume_equals_the_line_along_any_axis() {
    let (step, sound) =
        (StepSize::Fixed(2e-3), |rank| Equation::of(Acoustics(rank)).with_viscosity(0.01));
    for (ends, axis) in ENDS.into_iter().flat_map(|ends| [0, 1, 2].map(|axis| (ends, axis))) {
        for on in all(20, &ends()) {
            let p = on.grid.nodes().iter().map(|x| (PI * x).sin().exp());
            let start: Vec<f64> = p.chain([0.0; 20]).collect();
            let line = solved(sound(1), vec![(on.clone(), ends())], &start, step, 0.05);

            let mut axes = vec![periodic(15), periodic(18)];
            axes.insert(axis, (on.clone(), ends()));
            let domain = domain_of(&axes);
            let spread = |line: &[f64]| -> Vec<f64> {
                let value = |(i, node): (usize, usize)| match i {
                    0 => line[index(&domain, axis, node)],
                    _ if i == 1 + axis => line[20 + index(&domain, axis, node)],
                    _ => 0.0,
                };
                (0..4)
                    .flat_map(|i| (0..domain.points()).map(move |node| (i, node)))
                    .map(value)
                    .collect()
            };
            let volume = solved(sound(3), axes, &spread(&start), step, 0.05);
            let agree = volume.iter().zip(spread(&line)).all(|(a, b)| (a - b).abs() < 1e-12);
            assert!(agree, "{} on {} along axis {axis}", on.scheme, on.grid);
        }
    }
}

#[test]
fn a_standing_wave_in_a_box_converges_on_every_scheme() {
    for (x, y) in all(40, &ENDS[1]()).into_iter().zip(all(35, &ENDS[1]())) {
        let (scheme, axes) = (x.scheme, vec![(x, ENDS[1]()), (y, ENDS[1]())]);
        let domain = domain_of(&axes);
        let mode = |node| {
            let along =
                |axis: usize| (PI * domain.grids()[axis].nodes()[index(&domain, axis, node)]).cos();
            along(0) * along(1)
        };
        let mut q: Vec<f64> = (0..domain.points()).map(mode).collect();
        q.resize(3 * domain.points(), 0.0);
        let end = solved(Equation::of(Acoustics(2)), axes, &q, StepSize::Cfl(0.5), 0.5);
        let phase = (0.5 * PI * 2f64.sqrt()).cos();
        let error = (0..domain.points()).map(|j| (end[j] - phase * q[j]).abs()).fold(0.0, f64::max);
        assert!(error < 1e-3, "{scheme} errs by {error:e}");
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let q: Vec<f64> = (0..3 * 130 * 101u64).map(|j| ((j * j) as f64).sin()).collect();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let axes = vec![periodic(130), periodic(101)];
        pool.install(|| solved(Equation::of(Acoustics(2)), axes, &q, StepSize::Cfl(1.0), 0.02))
    };
    assert!(on(1) == on(3));
}

/// A gas that moves along x alone.
struct Layers(Gas);

impl ConservationLaw for Layers {
    fn components(&self) -> usize {
        3
    }

    fn rank(&self) -> usize {
        2
    }

    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
        if axis == 0 { self.0.flux_along(0, q, f) } else { f.fill(0.0) }
    }

    fn speed_along(&self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        if axis == 0 { self.0.speed_along(0, q, speeds) } else { speeds.fill(0.0) }
    }

    fn positive_component(&self) -> Option<usize> {
        Some(0)
    }

    fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        self.0.pressures(q, pressures);
    }
}

#[test]
fn the_limiter_keeps_a_blast_on_a_plane_physical() {
    let (gas, axes) = (Gas::new(1.4).unwrap(), vec![periodic(64), periodic(16)]);
    let q = gas.state((0..64 * 16).map(|j| [1.0, 0.0, if j % 64 < 30 { 1000.0 } else { 0.01 }]));
    let end = solved(Equation::of(Layers(gas)), axes, &q, StepSize::Cfl(0.5), 0.01);
    let [rho, _, p] = gas.primitives(&end);
    assert!(rho.iter().chain(&p).all(|&u| u > 0.0));
    assert!((rho.iter().sum::<f64>() - 1024.0).abs() < 1e-10);
}

#[test]
fn what_does_not_fit_together_is_refused() {
    let refusal = |equation: Equation, axes: Vec<_>, values: usize| {
        System::new(equation, axes, &vec![1.0; values]).err().unwrap().to_string()
    };
    let (plane, open) =
        (|| vec![periodic(16), periodic(16)], || Ends::new(End::Inflow, End::Outflow));
    assert!(refusal(Equation::of(Acoustics(1)), plane(), 512).contains("and the domain 2"));
    assert!(refusal(Equation::of(Acoustics(2)), plane(), 512).contains("at each node"));
    let godunov =
        Equation::of(Acoustics(2)).with_numerical_flux(NumericalFlux::Godunov(Vec::new()));
    assert!(refusal(godunov, plane(), 768).contains("scalar law"));
    let weno = all(16, &open()).into_iter().find(|on| on.scheme == Scheme::Weno5).unwrap();
    let axes = || vec![periodic(16), (weno.clone(), open())];
    assert!(refusal(Equation::of(Acoustics(2)), axes(), 768).contains("open side"));
    assert!(
        refusal(Equation::of_velocity(|_, _| {}, &[1.0; 2]), axes(), 256)
            .contains("given velocity")
    );
}
