//! The entropy solution of uₜ + f(u)ₓ = 0, for any flux and any data.

use std::sync::Arc;

use ringless_basis::{Interval, range_of};

use super::antiderivative::{Antiderivative, Data};
use super::characteristics::Characteristics;
use super::fronts;
use crate::flux::{Flux, Shape};
use ringless_formula::Formula;

/// The solution on a domain at a time t > 0, from a table of so many cells. Unless the domain is a
/// period, the data go on beyond it. `None` if they are not finite, or vary too much.
pub(crate) fn solution(
    flux: &Formula,
    data: Data,
    domain: Interval,
    is_periodic: bool,
    cells: i64,
    t: f64,
) -> Option<Data> {
    let flux_on = |stretch: Interval| {
        let samples: Vec<f64> =
            stretch.cell_centres(cells as usize).into_iter().map(&*data).collect();
        let (low, high) = range_of(&samples);
        Some((Flux::new(flux.clone(), (low, high)).ok()?, high - low))
    };
    let mut period = domain;
    if !is_periodic {
        // So long a period that nothing from its seam reaches the domain.
        let margin = 1.05 * t * flux_on(domain)?.0.fastest() + 0.05 * domain.length();
        period = Interval::new(domain.start() - margin, domain.end() + margin).ok()?;
    }
    let (flux, range) = flux_on(period)?;
    if flux.shape == Shape::Linear {
        return Some(Arc::new(move |x| data(period.wrap(x - t * flux.speeds.0))));
    }
    let table = || Antiderivative::new(Arc::clone(&data), period, cells);
    let characteristics = Characteristics::new(flux.clone(), table()?, t);
    if flux.shape != Shape::Mixed || !characteristics.cross(cells - i64::from(!is_periodic), range)
    {
        return Some(Arc::new(move |x| characteristics.at(x)));
    }
    let u = fronts::solution(&flux, &table()?, domain, t)?;
    Some(Arc::new(move |x| u(if is_periodic { domain.wrap(x) } else { x })))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use ringless_analysis::Truth;
    use ringless_solvers::burgers::{self, Burgers};

    use super::super::antiderivative::CELLS;
    use super::*;
    use ringless_formula::Formula;

    fn data(initial: &str) -> Data {
        let initial = Formula::parse(initial, &["x"]).unwrap();
        Arc::new(move |x| initial.at(&[x]))
    }

    fn table(initial: &str) -> Antiderivative {
        Antiderivative::new(data(initial), Interval::REFERENCE, CELLS).unwrap()
    }

    fn flux(text: &str) -> Flux {
        Flux::new(Formula::parse(text, &["u"]).unwrap(), (-1.5, 1.5)).unwrap()
    }

    fn solved(f: &str, initial: &str, t: f64) -> Truth {
        let u =
            solution(&flux(f).formula, data(initial), Interval::REFERENCE, true, CELLS, t).unwrap();
        Truth::new(move |x| u(x), Interval::REFERENCE, true)
    }

    #[track_caller]
    fn assert_matches(truth: &Truth, expected: impl Fn(f64, f64) -> f64) {
        let x = Interval::REFERENCE.cell_centres(97);
        for (u, x) in truth.evaluate(&x).into_iter().zip(x) {
            assert!((u - expected(x, u)).abs() < 1e-11, "u({x}) = {u}");
        }
    }

    #[test]
    fn the_papers_solution_follows_its_characteristics_and_has_its_shock() {
        for t in [1e-12, 0.1, FRAC_PI_2] {
            let truth = solved("u^2", "0.5 + sin(pi*x)", t);
            assert_matches(&truth, |x, u| 0.5 + (PI * (x - 2.0 * u * t)).sin());
            assert_eq!(truth.shocks().len(), usize::from(t > 0.5 / PI));
            for shock in truth.shocks() {
                assert!((shock.x - (FRAC_PI_2 - 1.0)).abs() < 1e-11);
                assert!((shock.size - 0.577).abs() < 5e-4);
            }
        }
    }

    #[test]
    fn a_box_makes_a_fan_and_a_shock_at_the_rankine_hugoniot_speed() {
        let truth = solved("u^2/2", "-0.63 < x < 0.17", 0.7);
        assert_matches(
            &truth,
            |x, _| {
                if x < 0.52 { ((x + 0.63) / 0.7).clamp(0.0, 1.0) } else { 0.0 }
            },
        );
        assert!((truth.shocks()[0].x - 0.52).abs() < 1e-10);
    }

    #[test]
    fn skipping_cells_misses_no_characteristic() {
        for initial in ["sin(40*pi*x) + 0.3*cos(pi*x)", "exp(-900*x^2) - abs(x)", "0.2"] {
            let [fast, mut plain] =
                [(); 2].map(|()| Characteristics::new(flux("u^2/2"), table(initial), 0.4));
            plain.widest_gap = f64::INFINITY;
            for x in Interval::REFERENCE.cell_centres(301) {
                assert_eq!(fast.at(x), plain.at(x), "{initial} at {x}");
            }
        }
    }

    #[test]
    fn a_shock_may_stand_on_the_seam() {
        let truth = solved("u^2/2", "x", 30.0);
        assert_matches(&truth, |x, _| x / 31.0);
        assert!((truth.shocks()[0].x.abs() - 1.0).abs() < 1e-10);
    }

    #[test]
    fn the_viscous_solution_matches_a_closed_form() {
        // u = −(2ν/c) φₓ/φ for φ = 2 + e^{−νπ²t} sin πx, here with c = 2.
        let (equation, u0) = (
            Burgers::new(burgers::Flux::Square, 0.1).unwrap(),
            table("-0.1*pi*cos(pi*x)/(2 + sin(pi*x))"),
        );
        let u = super::super::cole_hopf::solution(equation, u0, 0.8).unwrap();
        let truth = Truth::new(u, Interval::REFERENCE, true);
        let decay = (-0.08 * PI * PI).exp();
        assert_matches(&truth, |x, _| {
            -0.1 * PI * decay * (PI * x).cos() / (2.0 + decay * (PI * x).sin())
        });
        assert!(truth.shocks().is_empty());
    }

    #[test]
    fn a_cubic_flux_joins_a_shock_to_a_fan() {
        // From 1 to −1: a shock to −1/2 at the speed 3/4, and then u = −√(x/3t). The seam mirrors it.
        let truth = solved("u^3", "-sign(x)", 0.2);
        let x = Interval::REFERENCE.cell_centres(97);
        for (u, x) in truth.evaluate(&x).into_iter().zip(x) {
            let (sign, speed) = if x < 0.0 { (-1.0, (x + 1.0) / 0.2) } else { (1.0, x / 0.2) };
            let exact = if speed < 0.75 { 1.0 } else { -(speed / 3.0).sqrt().min(1.0) };
            assert!((u - sign * exact).abs() < 1e-7, "u({x}) = {u}");
        }
    }

    #[test]
    #[ignore = "slow"]
    fn fronts_and_characteristics_agree_after_shocks_have_merged() {
        for f in ["u^2/2", "-exp(u)"] {
            let initial = "sin(pi*x) * (1 + 0.5*cos(3*pi*x)) * (x < 0.7)";
            let tracked =
                fronts::solution(&flux(f), &table(initial), Interval::REFERENCE, 0.9).unwrap();
            let x = Interval::REFERENCE.cell_centres(2000);
            let gaps = solved(f, initial, 0.9)
                .evaluate(&x)
                .into_iter()
                .zip(x)
                .map(|(u, x)| (u - tracked(x)).abs());
            assert!(gaps.sum::<f64>() / 2000.0 < 1e-5, "{f}");
        }
    }
}
