//! Any equation on any scheme: orders of convergence, conservation, ends and stiff steps.

use std::f64::consts::PI;

use ringless_basis::{Grid, GridKind, Interval};
use ringless_solvers::euler::Gas;
use ringless_solvers::shallow_water::ShallowWater;
use ringless_solvers::{
    ConservationLaw, Discretisation, End, Ends, Equation, Scheme, SolverError, StepSize, System,
    TimeLoop, at_nodes,
};

/// f = eᵘ, which no case uses.
pub struct Exponential;

impl ConservationLaw for Exponential {
    fn components(&self) -> usize {
        1
    }

    fn flux_along(&self, _: usize, u: &[f64], f: &mut [f64]) {
        at_nodes(u, f, |[u]: [f64; 1]| [u.exp()]);
    }

    fn speed_along(&self, axis: usize, u: &[f64], speeds: &mut [f64]) {
        self.flux_along(axis, u, speeds);
    }
}

/// pₜ + ∇·u = 0, uₜ + ∇p = 0, in any number of dimensions.
pub struct Acoustics(pub usize);

impl ConservationLaw for Acoustics {
    fn components(&self) -> usize {
        1 + self.0
    }

    fn rank(&self) -> usize {
        self.0
    }

    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
        let points = q.len() / self.components();
        let along = (1 + axis) * points..(2 + axis) * points;
        f.fill(0.0);
        f[..points].copy_from_slice(&q[along.clone()]);
        f[along].copy_from_slice(&q[..points]);
    }

    fn speed_along(&self, _: usize, _: &[f64], speeds: &mut [f64]) {
        speeds.fill(1.0);
    }

    fn parities_along(&self, axis: usize) -> Option<Vec<f64>> {
        Some((0..=self.0).map(|i| if i == 1 + axis { -1.0 } else { 1.0 }).collect())
    }
}

pub fn on_line(
    equation: Equation,
    on: &Discretisation,
    ends: Ends,
    initial: &[f64],
) -> Result<System, SolverError> {
    System::new(equation, [(on.clone(), ends)], initial)
}

/// The five schemes, and elements of five points.
pub fn all(points: usize, ends: &Ends) -> Vec<Discretisation> {
    let on = |&scheme| Discretisation::new(scheme, points, Interval::REFERENCE, ends).unwrap();
    let elements = Discretisation::of_elements(points / 5, points, Interval::REFERENCE).unwrap();
    Scheme::ALL.iter().map(on).chain([elements]).collect()
}

fn solved(mut system: System, initial: Vec<f64>, cfl: f64, t: f64) -> (Vec<f64>, u64) {
    system.set_state(0.0, initial);
    let mut run = TimeLoop::new(system, 0.0, StepSize::Cfl(cfl));
    run.advance_to(t).unwrap();
    (run.state().to_vec(), run.steps())
}

pub fn periodic(points: usize) -> (Discretisation, Ends) {
    (all(points, &Ends::periodic()).swap_remove(0), Ends::periodic())
}

fn on_nodes(grid: &Grid, u: impl Fn(f64) -> f64) -> Vec<f64> {
    grid.nodes().iter().map(|&x| u(x)).collect()
}

fn mean_error(grid: &Grid, u: &[f64], exact: impl Fn(f64) -> f64) -> f64 {
    let errors: Vec<f64> = u.iter().zip(grid.nodes()).map(|(u, &x)| (u - exact(x)).abs()).collect();
    0.5 * grid.integrate(&errors)
}

/// Along the characteristics, before they cross.
fn steepening(x: f64, t: f64) -> f64 {
    (0..300).fold(0.0, |u: f64, _| 0.3 * (PI * (x - t * u.exp())).sin())
}

/// Spectral schemes must reach a bound on 80 points, and the others an order from there to 160.
fn assert_converges(
    ends: impl Fn() -> Ends,
    bound: f64,
    orders: [f64; 3],
    error: impl Fn(&Discretisation) -> Option<f64>,
) {
    for (coarse, fine) in all(80, &ends()).iter().zip(&all(160, &ends())) {
        let Some(first) = error(coarse) else { continue };
        let least = match (coarse.scheme, coarse.grid.kind()) {
            (Scheme::Fd4, _) => orders[0],
            (Scheme::Weno5, _) => orders[1],
            (_, GridKind::Elements) => orders[2],
            _ => {
                println!("{}: {first:.1e}", coarse.scheme);
                assert!(first < bound, "{} errs by {first:e}", coarse.scheme);
                continue;
            }
        };
        let order = (first / error(fine).unwrap()).log2();
        println!("{} on {}: order {order:.2}", coarse.scheme, coarse.grid);
        assert!(order > least, "{} on {} has the order {order}", coarse.scheme, coarse.grid);
    }
}

#[test]
fn each_scheme_has_its_order_and_conserves() {
    assert_converges(Ends::periodic, 1e-7, [3.7, 4.6, 4.6], |on| {
        let u0 = on_nodes(&on.grid, |x| steepening(x, 0.0));
        let line = on_line(Equation::of(Exponential), on, Ends::periodic(), &u0).unwrap();
        let (u, _) = solved(line, u0.clone(), 0.2, 0.3);
        assert!((on.grid.integrate(&u) - on.grid.integrate(&u0)).abs() < 1e-13, "{}", on.scheme);
        Some(mean_error(&on.grid, &u, |x| steepening(x, 0.3)))
    });
}

#[test]
fn an_inflow_keeps_the_orders() {
    let ends = || {
        Ends::new(End::Inflow, End::Outflow).with_data(|t, left, _| left[0] = steepening(-1.0, t))
    };
    assert_converges(ends, 1e-6, [3.5, 3.5, 3.5], |on| {
        let u0 = on_nodes(&on.grid, |x| steepening(x, 0.0));
        let line = on_line(Equation::of(Exponential), on, ends(), &u0);
        (on.scheme != Scheme::Fourier).then(|| {
            mean_error(&on.grid, &solved(line.unwrap(), u0, 0.2, 0.3).0, |x| steepening(x, 0.3))
        })
    });
}

#[test]
fn a_wave_enters_and_leaves_the_fourier_scheme_at_second_order() {
    let ends = || {
        Ends::new(End::Inflow, End::Outflow).with_data(|t, left, _| left[0] = steepening(-1.0, t))
    };
    let [coarse, fine] = [100, 400].map(|points| {
        let on = all(points, &ends()).swap_remove(0);
        let u0 = on_nodes(&on.grid, |x| steepening(x, 0.0));
        let line = on_line(Equation::of(Exponential), &on, ends(), &u0).unwrap();
        mean_error(&on.grid, &solved(line, u0, 0.5, 0.3).0, |x| steepening(x, 0.3))
    });
    assert!(fine < 1e-4 && coarse > 4f64.powf(1.5) * fine, "{coarse:e}, {fine:e}");
}

#[test]
fn a_large_implicit_step_is_prepared_in_parts() {
    let on = all(700, &Ends::periodic()).swap_remove(1);
    let u0 = on_nodes(&on.grid, |x| 0.3 * (PI * x).sin());
    let line = on_line(forced(1.0, 0.0), &on, Ends::periodic(), &u0).unwrap();
    let (mut run, mut calls) = (TimeLoop::new(line.with_stiff_steps(), 0.0, StepSize::Cfl(1.0)), 0);
    while run.time() == 0.0 {
        run.step_toward(1.0).unwrap();
        calls += 1;
    }
    assert!(
        calls > 10
            && mean_error(&on.grid, run.state(), |x| 0.3 * (PI * (x - run.time())).sin()) < 1e-9
    );
}

#[test]
fn a_system_of_ones_own_reflects_from_walls() {
    let (walls, wave) =
        (|| Ends::new(End::Wall, End::Wall), |x: f64| (0.5 * PI * (x + 1.0)).cos().exp());
    assert_converges(walls, 1e-6, [3.7, 4.5, 4.6], |on| {
        let q0 = [on_nodes(&on.grid, wave), on_nodes(&on.grid, |_| 0.0)].concat();
        let line = on_line(Equation::of(Acoustics(1)), on, walls(), &q0).unwrap();
        let (q, _) = solved(line, q0, 0.05, 1.3);
        Some(mean_error(&on.grid, &q, |x| 0.5 * (wave(x - 1.3) + wave(x + 1.3))))
    });
}

/// u = 0.3 sin π(x − t), with the source that makes it a solution.
pub fn forced(viscosity: f64, dispersion: f64) -> Equation {
    let equation = Equation::of(Exponential).with_viscosity(viscosity).with_dispersion(dispersion);
    equation.with_source(move |t, x, _, rate| {
        for (rate, x) in rate.iter_mut().zip(x) {
            let (u, slope) = (0.3 * (PI * (x - t)).sin(), 0.3 * PI * (PI * (x - t)).cos());
            *rate += (u.exp() - 1.0 - dispersion * PI * PI) * slope + viscosity * PI * PI * u;
        }
    })
}

#[test]
fn stiff_steps_converge_at_the_step_that_the_flux_allows() {
    let exact = |x: f64, t: f64| 0.3 * (PI * (x - t)).sin();
    let inflow = || {
        Ends::new(End::Inflow, End::Inflow)
            .with_data(move |t, left, right| (left[0], right[0]) = (exact(-1.0, t), exact(1.0, t)))
    };
    let cases: [(&dyn Fn() -> Ends, f64, f64); 3] =
        [(&Ends::periodic, 1.0, 0.0), (&Ends::periodic, 0.0, 0.05), (&inflow, 1.0, 0.0)];
    for (ends, viscosity, dispersion) in cases {
        assert_converges(ends, 1e-6, [2.0, 2.0, 2.0], |on| {
            let u0 = on_nodes(&on.grid, |x| exact(x, 0.0));
            let mut line = on_line(forced(viscosity, dispersion), on, ends(), &u0).ok()?;
            assert!(line.is_stiff(StepSize::Cfl(1.0)));
            let (u, steps) = solved(line.with_stiff_steps(), u0, 1.0, 0.3);
            assert!((steps as f64) < 6.0 / on.grid.least_spacing());
            Some(mean_error(&on.grid, &u, |x| exact(x, 0.3)))
        });
    }
}

#[test]
fn stiff_steps_agree_with_ssprk3_and_conserve() {
    let (water, walls) = (ShallowWater::new(1.0).unwrap(), || Ends::new(End::Wall, End::Wall));
    for mut on in all(30, &walls()) {
        on.filter_order = 0;
        let q0 = water.state(on.grid.nodes().iter().map(|x| [2.0 + (0.5 * PI * x).sin(), 0.0]));
        let line = || on_line(Equation::of(water).with_viscosity(0.2), &on, walls(), &q0).unwrap();
        let [(explicit, _), (stiff, _)] =
            [line(), line().with_stiff_steps()].map(|line| solved(line, q0.clone(), 0.2, 0.3));
        assert!(explicit.iter().zip(&stiff).all(|(a, b)| (a - b).abs() < 1e-5), "{}", on.grid);
        assert!((on.grid.integrate(&stiff) - on.grid.integrate(&q0)).abs() < 1e-12, "{}", on.grid);
    }
}

#[test]
fn the_limiter_keeps_a_blast_physical_and_conserves() {
    let (gas, walls) = (Gas::new(1.4).unwrap(), || Ends::new(End::Wall, End::Wall));
    for on in all(100, &walls()) {
        let q0 = gas.state(
            on.grid.nodes().iter().map(|&x| [1.0, 0.0, if x < 0.01 { 1000.0 } else { 0.01 }]),
        );
        let line = on_line(Equation::of(gas), &on, walls(), &q0).unwrap();
        let mut run = TimeLoop::new(line, 0.0, StepSize::Cfl(0.5));
        run.advance_to(0.024).unwrap();
        let [rho, _, p] = gas.primitives(run.state());
        assert!(rho.iter().chain(&p).all(|&u| u > 0.0), "{}", on.grid);
        for first in [0, 200] {
            let kept = on.grid.integrate(&run.state()[first..]) / on.grid.integrate(&q0[first..]);
            assert!((kept - 1.0).abs() < 1e-12, "{} on {}: {kept}", on.scheme, on.grid);
        }
        assert!(on.scheme == Scheme::Weno5 || run.stepper().take_limited_steps() > 0);
    }
}

#[test]
fn a_projected_step_has_its_mass_wherever_it_falls() {
    for ends in [Ends::periodic(), Ends::new(End::Wall, End::Wall)] {
        for on in all(41, &ends) {
            for right in [0.3123, 0.0, 0.25, on.grid.nodes()[30], 0.99] {
                let pulse = |x: f64| if (-0.5..right).contains(&x) { 3.0 } else { 1.0 };
                let mass = on.grid.integrate(&on.project(&pulse, &[-0.5, right]));
                assert!((mass - 3.0 - 2.0 * right).abs() < 1e-9, "{right} on {}: {mass}", on.grid);
            }
        }
    }
}

#[test]
fn a_plane_is_carried_by_fluxes_or_by_a_velocity() {
    let [x, y] =
        [48, 45].map(|points| Grid::new(GridKind::Fourier, points, Interval::REFERENCE).unwrap());
    let field = |u: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        y.nodes().iter().flat_map(|&y| x.nodes().iter().map(move |&x| u(x, y))).collect()
    };
    let wind = |t: f64, velocity: &mut [Vec<f64>]| {
        velocity[0].fill(2.0 * t);
        velocity[1].fill(-0.5);
    };
    let drifting = |x: f64, y: f64, t: f64| {
        (PI * (x - t * t)).sin() * (PI * (y + 0.5 * t)).cos() * (-0.2 * PI * PI * t).exp()
    };
    type Exact<'a> = &'a dyn Fn(f64, f64, f64) -> f64;
    let cases: [(Equation, f64, Exact); 2] = [
        (Equation::of_axes(vec![Box::new(Exponential), Box::new(Exponential)]), 0.0, &|x, y, t| {
            steepening(x + y, 2.0 * t)
        }),
        (Equation::of_velocity(wind, &[0.2, 0.5]), 0.1, &drifting),
    ];
    for (equation, viscosity, exact) in cases {
        let u0 = field(&|x, y| exact(x, y, 0.0));
        let plane =
            System::new(equation.with_viscosity(viscosity), [48, 45].map(periodic), &u0).unwrap();
        let mut run = TimeLoop::new(plane, 0.0, StepSize::Cfl(0.2));
        run.advance_to(0.1).unwrap();
        assert!(
            run.state()
                .iter()
                .zip(field(&|x, y| exact(x, y, 0.1)))
                .all(|(u, exact)| (u - exact).abs() < 1e-6)
        );
        assert!((run.state().iter().sum::<f64>() - u0.iter().sum::<f64>()).abs() < 1e-11);
    }
}
