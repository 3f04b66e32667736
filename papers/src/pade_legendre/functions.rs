//! Section 5.1: functions that are sampled exactly.

use ringless_output::figure::{Panel, Role, Trace};

use crate::check::{Check, HALVED, REDUCED, REMOVED, listed};
use crate::experiment::Panels;
use crate::lab::Lab;
use crate::poles::{EVERYWHERE, condition, real_poles_in_words};
use crate::profile::Profile;
use crate::sweep::Trial;
use ringless_analysis::Measure;
use ringless_cases::RunError;

/// u₁ to u₆.
const FUNCTIONS: [&str; 6] = [
    "8*x^7 - 5.33*x^6 + 14*x^4 + x^3 - 9",
    "(4*x^5 - x^4 + x - 1) / (x^2 - x + 3)",
    "exp(x) * sin(2*pi*x)",
    "abs(x)",
    "sign(x)",
    "if(x < -0.7, 1, if(x < 0.7, (x < -0.2) + x + sin(2*pi*exp(x)), 0))",
];

/// The function's number, M, L and the printed error.
const TABLE: [(usize, usize, usize, f64); 24] = [
    (1, 7, 0, 1.9380e-12),
    (2, 6, 1, 4.7787e-2),
    (2, 5, 2, 2.4758e-13),
    (3, 15, 0, 2.1239e-5),
    (3, 14, 1, 3.3930e-5),
    (3, 13, 2, 8.1673e-6),
    (3, 31, 0, 2.0828e-13),
    (3, 30, 1, 5.4599e-13),
    (3, 29, 2, 2.0473e-13),
    (4, 31, 0, 2.5993e-2),
    (4, 29, 2, 2.0027e-2),
    (4, 27, 4, 1.7713e-2),
    (4, 63, 0, 1.0879e-2),
    (4, 61, 2, 7.9755e-3),
    (4, 59, 4, 6.8363e-3),
    (5, 31, 0, 8.7800e-1),
    (5, 29, 2, 8.1496e-1),
    (5, 63, 0, 7.6095e-1),
    (5, 61, 2, 6.4178e-1),
    (5, 127, 0, 5.3290e-1),
    (5, 125, 2, 3.5419e-1),
    (6, 127, 0, 5.7962e-1),
    (6, 123, 4, 2.1880),
    (6, 121, 6, 4.1894e-1),
];

/// A printed error below this is rounding, whose digits no other program repeats.
const ROUNDING: f64 = 1e-10;
const MAX_ERROR: Measure = Measure::MaxErrorAway(0.0);

/// On the fine points of every profile.
fn finely_sampled(lab: &mut Lab, function: usize, n: usize) -> Result<Profile, RunError> {
    let settings = [format!("initial={}", FUNCTIONS[function - 1]), format!("points={}", n + 1)];
    lab.profile(&format!("u{function}_{n}"), "function", &settings)
}

/// On the paper's points.
fn sampled(lab: &mut Lab, function: usize, n: usize) -> Result<Profile, RunError> {
    finely_sampled(lab, function, n)?.on_points(200)
}

pub(super) fn table(lab: &mut Lab) -> Panels {
    let (mut rows, mut fits) = (Vec::new(), Vec::new());
    for (function, m, l, printed) in TABLE {
        let (u, index) =
            (sampled(lab, function, m + l)?, ['₁', '₂', '₃', '₄', '₅', '₆'][function - 1]);
        let fit = u.pade((m, l))?.named(format!("The fit {:?} of u{index}", (m, l)));
        let ours = u.measure(MAX_ERROR, &fit);
        let row = format!("The error of u{index} with (N, M, L) = {:?}", (m + l, m, l));
        lab.exact(match printed < ROUNDING {
            true => Check::new(
                format!("{row} is {printed:.4e}."),
                format!("{ours:.4e}. The printed error is at the level of rounding, so ours only needs to be no larger."),
                ours <= printed,
            ),
            false => Check::digits(&row, &format!("{printed:.4e}"), ours),
        });
        rows.push([function as f64, (m + l) as f64, m as f64, l as f64, printed, ours]);
        fits.push(fit);
    }
    lab.exact(condition("these fits", fits.iter().map(|fit| (fit, EVERYWHERE))));
    let column = |j: usize| rows.iter().map(|row| row[j]).collect::<Vec<_>>();
    let names = ["function", "N", "M", "L", "printed", "ours"];
    lab.notebook.columns = (0..).zip(names).map(|(j, name)| (name.into(), column(j))).collect();
    // Side by side, or one would hide the other.
    let beside_rows =
        |shift: f64| (1..=rows.len()).map(|row| row as f64 + shift).collect::<Vec<_>>();
    Ok(vec![Panel::new("row of the table", "max error").log_y().x_range(0.0, 25.0).with([
        Trace::points("printed", Role::Raw, &beside_rows(-0.15), &column(4)),
        Trace::points("ours", Role::Main, &beside_rows(0.15), &column(5)),
    ])])
}

pub(super) fn kink(lab: &mut Lab) -> Panels {
    let mut panels = Vec::new();
    for n in [31, 63] {
        let u = sampled(lab, 4, n)?;
        let fit = u.pade((n - 2, 2))?;
        let claim = format!("With N = {n} the rational fit is the closer at the kink.");
        lab.exact(Check::improves(&claim, &u, &fit, MAX_ERROR, REDUCED));
        let panel = u.panel(format!("N = {n}"), [&u.raw(), &fit]);
        panels.push(panel.x_range(-0.15, 0.15).y_range(0.0, 0.15));
    }
    Ok(panels)
}

pub(super) fn kink_errors(lab: &mut Lab) -> Panels {
    let u = sampled(lab, 4, 63)?;
    let fits = u.series_of_fits(&[(63, 0), (61, 2), (59, 4)])?;
    let (claim, away) =
        ("Away from the kink, the error falls as L rises.", Measure::MeanErrorBeyond(0.25));
    lab.exact(Check::falls(claim, &away.heading(), &u.measures(away, &fits), REDUCED));
    Ok(vec![u.errors("", &fits)])
}

pub(super) fn step(lab: &mut Lab) -> Panels {
    let (mut panels, mut trials) = (Vec::new(), Vec::new());
    for n in [31, 63, 127] {
        let u = sampled(lab, 5, n)?;
        let (raw, fit) = (u.raw(), u.pade((n - 2, 2))?);
        let claim = format!("With N = {n} the oscillations are all but gone, except at the jump.");
        lab.exact(Check::improves(&claim, &u, &fit, Measure::MaxErrorAway(0.25), REMOVED));
        let claim = format!("With N = {n} some overshoot is left, but much less.");
        lab.exact(Check::improves(&claim, &u, &fit, Measure::Overshoot, HALVED));
        panels.extend([&raw, &fit].map(|curve| u.panel(format!("N = {n}"), [curve])));

        // The analysis is of the whole curve, and the paper does not say for which degrees.
        let u = finely_sampled(lab, 5, n)?;
        for l in [2, 4] {
            let fit = u.pade((n - l, l))?;
            let overshoot = u.measures(Measure::Overshoot, [&fit]);
            let check = Check::new(
                "This is in line with a cited analysis, whose overshoot is at most 0.008 of the jump.",
                listed("overshoot / jump", &overshoot),
                overshoot[0].1 < 0.0085,
            );
            trials.push(Trial::new(format!("N = {n}, L = {l}"), vec![check], ()));
        }
    }
    lab.judge(&trials, None);
    Ok(panels)
}

pub(super) fn step_errors(lab: &mut Lab) -> Panels {
    let u = sampled(lab, 5, 63)?;
    let fits = u.series_of_fits(&[0, 1, 2, 3, 4].map(|l| (63 - l, l)))?;
    let (claim, away) =
        ("Away from the jump, the error falls as L rises.", Measure::MaxErrorAway(0.25));
    lab.exact(Check::falls(claim, &away.heading(), &u.measures(away, &fits), REDUCED));
    // The other two are in Table 1.
    lab.exact(condition("L = 1, 3 and 4", [1, 3, 4].map(|l| (&fits[l], EVERYWHERE))));
    Ok(vec![u.errors("", &fits)])
}

pub(super) fn three_jumps(lab: &mut Lab) -> Panels {
    let u = sampled(lab, 6, 127)?;
    let fits = u.series_of_fits(&[(127, 0), (123, 4), (121, 6)])?;
    let claim = "L = 4 is smooth again, but for a narrow zone at each jump.";
    lab.exact(Check::improves(claim, &u, &fits[1], Measure::MedianError, REMOVED));
    let claim = "L = 6 is accurate even next to the jumps.";
    lab.exact(Check::improves(claim, &u, &fits[2], Measure::MaxErrorAway(0.05), REMOVED));
    if let Some(poles) = real_poles_in_words(&fits[1], &EVERYWHERE) {
        lab.remark(format!("{poles} They are the paper's too: Table 1, which judges them, prints an error above 2 for this fit."));
    }
    let panels = fits.iter().zip([0, 4, 6]).map(|(fit, l)| u.panel(format!("L = {l}"), [fit]));
    Ok(panels.chain([u.errors("Errors", &fits)]).collect())
}
