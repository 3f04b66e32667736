//! Patched reconstruction (Hesthaven, Kaber and Lurati, section 5.2).
//!
//! One Padé fit seldom suits both sides of a shock. So each stretch between two shocks takes the
//! fit that is best there, and that has no real pole there; the fits are joined at the shocks.

use ringless_basis::{Interval, Samples};

use super::fourier::FourierTable;
use super::legendre::LegendreTable;
use super::score::Window;
use super::{Pade, Series, Table, account, search};
use crate::reconstruction::Curve;
use crate::{Method, Options, ReconstructError, Reconstruction, shocks};

pub(crate) fn check(
    grid: &ringless_basis::Grid,
    options: &Options,
) -> Result<(), ReconstructError> {
    options.refuse_degrees(Method::Patched)?;
    match grid.is_periodic() {
        true => super::fourier::check(grid, options),
        false => super::legendre::check(grid, options),
    }
}

pub(crate) fn reconstruct(
    u: &Samples,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    match u.grid().is_periodic() {
        true => patch(&FourierTable::new(u), u, options),
        false => patch(&LegendreTable::new(u, options), u, options),
    }
}

fn patch<T: Table>(
    table: &T,
    u: &Samples,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    let jumps = shocks::find(u);
    let joints: Vec<f64> = jumps.iter().map(|jump| jump.x).collect();
    let period = u.grid().is_periodic().then(|| table.domain());
    let mut edges: Vec<Option<f64>> = joints.iter().copied().map(Some).collect();
    match (period, joints.first()) {
        (Some(period), Some(first)) => edges.push(Some(first + period.length())),
        _ => edges = [vec![None], edges, vec![None]].concat(),
    }
    let windows: Vec<Window> =
        edges.windows(2).map(|edge| Window::between(u, edge[0], edge[1])).collect();
    let candidates = table.limits().candidates(options);
    let fits = search::best(table, u, &windows, options, &candidates)?;

    let pairs: Vec<String> = fits.iter().map(|fit| table.pair(fit.degrees)).collect();
    let (name, pairs) = (T::NAME, pairs.join(", "));
    let explanation = match joints.len() {
        0 => format!("No shock was found, so there is one patch: {name} = {pairs}."),
        _ => format!(
            "Patches of {name} = {pairs}, joined at x = {}.",
            account::places(&joints, table.domain())
        ),
    };
    let (mut parameters, mut poles) = (Vec::new(), Vec::new());
    for ((fit, window), number) in fits.iter().zip(&windows).zip(1..) {
        parameters.extend(
            account::parameters(table, fit.degrees, fit.removed_poles)
                .map(|(name, value)| (format!("{name}_{number}"), value)),
        );
        poles.extend(fit.poles.iter().filter(|z| window.image(z.re).is_some()));
    }
    let mut result =
        Reconstruction::new(Method::Patched, Patchwork { fits, joints, period }, explanation);
    (result.parameters, result.poles, result.jumps) = (parameters, poles, jumps);
    Ok(result)
}

#[derive(Debug)]
struct Patchwork<S> {
    /// From the left; on a periodic domain, from the first joint.
    fits: Vec<Pade<S>>,
    joints: Vec<f64>,
    period: Option<Interval>,
}

impl<S: Series> Patchwork<S> {
    fn piece(&self, x: f64) -> usize {
        let joints_left_of = |x: f64| self.joints.partition_point(|&joint| joint <= x);
        match self.period {
            Some(period) => {
                (joints_left_of(period.wrap(x)) + self.fits.len() - 1) % self.fits.len()
            }
            None => joints_left_of(x),
        }
    }
}

impl<S: Series> Curve for Patchwork<S> {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let runs = x.chunk_by(|&a, &b| self.piece(a) == self.piece(b));
        runs.flat_map(|run| self.fits[self.piece(run[0])].evaluate(run)).collect()
    }
}
