//! Section 5.2: solutions of Burgers' equation and of the Euler equations.

use ringless_output::figure::Role;
use ringless_reconstruct::Method;

use crate::CaseError;
use crate::papers::{Panels, REDUCED, REMOVED, before_and_after, errors_of_series, series_of_fits};
use crate::reproduce::lab::Lab;
use crate::reproduce::subject::{Curve, Subject};
use crate::study::measures::Measure;

const AWAY: Measure = Measure::MaxErrorAway(0.1);
/// The two sides of the Euler shock, which ends at x = 7.39.
const BEHIND: Measure = Measure::MeanErrorBefore(7.2);
const AHEAD: Measure = Measure::MeanErrorBeyond(7.6);

fn solution(lab: &mut Lab, case: &str) -> Result<Subject, CaseError> {
    lab.subject(case, case, &[])
}

pub(super) fn burgers(lab: &mut Lab) -> Panels {
    let u = solution(lab, "burgers_legendre")?;
    let (panels, fits) = before_and_after(lab, &u, (20, 8))?;
    for fit in &fits {
        lab.improves(
            "The fit is a good one: the overshoot is gone.",
            &u,
            fit,
            Measure::Overshoot,
            REMOVED,
        );
    }
    Ok(panels)
}

pub(super) fn burgers_errors(lab: &mut Lab) -> Panels {
    let u = solution(lab, "burgers_legendre")?;
    let fits = series_of_fits(lab, &u, &[(20, 0), (20, 4), (20, 8)])?;
    lab.falls("The error falls as L rises.", &AWAY.heading(), &u.measures(AWAY, &fits[0]), REDUCED);
    Ok(errors_of_series(&u, &fits))
}

pub(super) fn global_fit(lab: &mut Lab) -> Panels {
    let rho = solution(lab, "shock_entropy")?;
    let (panels, fits) = before_and_after(lab, &rho, (24, 98))?;
    for fit in &fits {
        lab.improves(
            "One fit takes much of the ringing from the right of the shock.",
            &rho,
            fit,
            AHEAD,
            0.5,
        );
    }
    let raw = rho.raw();
    let behind = [&fits[0], &raw].map(|curve| (curve.label.as_str(), rho.measure(BEHIND, curve)));
    lab.lower(
        "Left of the shock it is worse than the raw data.",
        &BEHIND.heading(),
        behind,
        REDUCED,
    );
    Ok(panels)
}

pub(super) fn patched_fit(lab: &mut Lab) -> Panels {
    let rho = solution(lab, "shock_entropy")?;
    let jumps = rho.fit(Method::Auto)?.fit.into_iter().flat_map(|fit| fit.jumps);
    let shock = jumps.max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()));
    let shock =
        shock.ok_or_else(|| CaseError::Failed("the density has no shock to patch at".into()))?.x;

    let (mut own, mut clear) = (Vec::new(), Vec::new());
    for (pair, stretch) in
        [((120, 16), f64::NEG_INFINITY..=shock), ((82, 20), shock..=f64::INFINITY)]
    {
        let mut side = rho.clone();
        side.stretch = stretch;
        let fit = side.pade(pair)?;
        clear.push(lab.mended(&side, &fit)?.unwrap_or(fit.clone()));
        own.push(fit);
    }
    let patch = |sides: &[Curve]| {
        let joint = rho.yardstick.x.partition_point(|&x| x < shock);
        let values = [&sides[0].values[..joint], &sides[1].values[joint..]].concat();
        Curve { values, is_stand_in: sides.iter().any(|side| side.is_stand_in), ..rho.raw() }
            .named(format!("{} | {}", sides[0].label, sides[1].label))
    };
    let mut patches =
        vec![patch(&own).drawn_as(Role::Main), patch(&clear).drawn_as(Role::Other(0))];
    patches.dedup_by_key(|patch| patch.label.clone());
    for patch in &patches {
        lab.improves(
            "The patches are closer to the reference than the raw data.",
            &rho,
            patch,
            Measure::MeanError,
            REDUCED,
        );
        lab.improves("The left fit works well on its side.", &rho, patch, BEHIND, REDUCED);
        lab.improves("The right fit works well on its side.", &rho, patch, AHEAD, REDUCED);
    }
    let mut panels = vec![
        rho.panel("Before", [&rho.raw()]),
        rho.panel("Patched", [&patches[0]]),
        rho.panel("The left fit", [&own[0]]),
        rho.panel("The right fit", [&own[1]]),
    ];
    if let Some(mended) = patches.get(1) {
        lab.remark("The paper's degrees have poles where they are used, so the nearest ones without follow, and our own method for comparison.");
        panels.push(rho.panel("The nearest without a pole", [mended]));
        panels.push(
            rho.panel("Beyond the paper", [&rho.fit(Method::Auto)?.drawn_as(Role::Other(1))]),
        );
    }
    Ok(panels)
}
