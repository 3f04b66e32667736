//! The x–t picture of a run on a line, with the path and the speed of each shock.

use ringless_basis::{Grid, GridKind, Interval, range_of, rounded};
use ringless_input::{Data, Source};
use ringless_output::figure::{Figure, Panel, Picture, Role, Trace};
use serde::Serialize;

use super::findings::Findings;
use super::setup::Study;
use crate::frames::Frames;
use crate::{AnalysisError, Options, plots};

/// The pixels along x and t.
const SIDES: [usize; 2] = [512, 256];
/// Jumps are sought at so many times.
const MOST_FRAMES: usize = 25;
/// Fewer points than this may be a chance alignment.
const LEAST_POINTS: usize = 4;

/// The places of one jump. On a period they run on beyond the ends.
#[derive(Debug, Default, Serialize)]
struct Path {
    t: Vec<f64>,
    x: Vec<f64>,
    /// The jump's size at its last place.
    size: f64,
    /// Over the whole path, and over its last few points.
    mean_speed: f64,
    last_speed: f64,
    #[serde(skip)]
    last_frame: usize,
}

impl Study<'_> {
    /// Adds the picture of the first field over x and t, from a history of that field or else from
    /// the snapshots.
    pub fn space_time(
        &self,
        history: Option<&Source>,
        may_have_shocks: bool,
        findings: &mut Findings,
    ) -> Result<(), AnalysisError> {
        let field = self.source.variables()[0].name();
        // The history of a resumed run may begin late.
        let start = |source: &Source| source.variables().first()?.times()?.first().copied();
        let data = history
            .filter(|history| start(history) <= start(self.source))
            .unwrap_or(self.source)
            .data(Some(field))?;
        let times = data.variable().times().unwrap_or_default();
        let [first, .., last] = *times else { return Ok(()) };
        let (grid, span) = (data.axes()[0].grid().clone(), Interval::new(first, last)?);
        let mut panel = Panel::new("x", "t").showing(picture(&data, &grid, span)?);

        let mut frames = Frames::new(&data, &[], &Options::default(), self.observer)?;
        frames.numbers = if may_have_shocks {
            plots::spread(0..=times.len() - 1, MOST_FRAMES)
        } else {
            Vec::new()
        };
        let mut paths = Vec::new();
        for (frame, (fit, t)) in frames.fits()?.iter().zip(frames.times()).enumerate() {
            let mut found: Vec<(f64, f64)> =
                fit.line()?.jumps.iter().map(|jump| (jump.x, jump.size)).collect();
            for front in &fit.line()?.fronts {
                // A smeared jump is in both lists.
                if found.iter().all(|(x, _)| (x - front.x).abs() > front.width) {
                    found.push((front.x, front.size));
                }
            }
            extend(&mut paths, (frame, t), found, &grid);
        }
        paths.retain(|path| path.t.len() >= LEAST_POINTS);
        let (mut caption, length) =
            (format!("The raw {field} over space and time."), grid.interval().length());
        // Speeds are given to a thousandth of a crossing of the domain, or better.
        let unit = 10f64.powf((1e-3 * length / span.length()).log10().floor());
        let shown = |speed: f64| rounded((speed / unit).round() * unit + 0.0, 3);
        for (number, path) in paths.iter_mut().enumerate() {
            let (count, place) =
                (
                    path.t.len(),
                    |x: f64| if grid.is_periodic() { grid.interval().wrap(x) } else { x },
                );
            (path.mean_speed, path.last_speed) = (path.speed(count), path.speed(LEAST_POINTS));
            let marked = count * [3, 6, 4, 2][number % 4] / 8;
            let left = (place(path.x[marked]) + 0.02 * length).min(grid.interval().point(0.7));
            panel = panel
                .with(path.traces(&grid))
                .noting([left, path.t[marked]], shown(path.mean_speed));
            let [from, to] = [0, count - 1].map(|j| {
                format!("x = {} at t = {}", rounded(place(path.x[j]), 3), rounded(path.t[j], 3))
            });
            let (mean, late) = (shown(path.mean_speed), shown(path.last_speed));
            caption += &format!(
                " A jump moves from {from} to {to}, at a mean speed of {mean}, and at {late} in the end."
            );
        }
        if !paths.is_empty() {
            caption += " The red paths join the jumps that the reconstruction finds, and are labelled with their mean speeds.";
        }
        findings.record("shock_paths", &paths);
        findings.show(
            "space_time",
            Figure::new(format!("{field} over x and t"), [panel]),
            &caption,
        );
        Ok(())
    }
}

/// Each row is a blend of the two nearest frames.
fn picture(data: &Data, grid: &Grid, span: Interval) -> Result<Picture, AnalysisError> {
    let x = Grid::new(GridKind::Uniform, SIDES[0], grid.interval())?;
    let (t, times) = (
        Grid::new(GridKind::Uniform, SIDES[1], span)?,
        data.variable().times().unwrap_or_default(),
    );
    let numbers = plots::spread(0..=times.len() - 1, SIDES[1]);
    let weights = (grid.points() <= SIDES[0]).then(|| grid.interpolation_matrix(x.nodes()));
    let line = |&number: &usize| {
        let line = data.field(number, &[])?;
        let nearest = || x.nodes().iter().map(|&x| line.as_slice()[grid.nearest(x)]).collect();
        let interpolant = |weights: &ringless_basis::ndarray::Array2<f64>| {
            weights.dot(&ringless_basis::ndarray::aview1(line.as_slice())).to_vec()
        };
        Ok::<Vec<f64>, AnalysisError>(weights.as_ref().map_or_else(nearest, interpolant))
    };
    let lines = numbers.iter().map(line).collect::<Result<Vec<_>, _>>()?;
    let row = |&t: &f64| {
        let after =
            numbers.partition_point(|&number| times[number] < t).clamp(1, numbers.len() - 1);
        let [a, b] = [after - 1, after].map(|j| times[numbers[j]]);
        lines[after - 1]
            .iter()
            .zip(&lines[after])
            .map(move |(u, v)| u + (v - u) * (t - a) / (b - a))
    };
    let values: Vec<f64> = t.nodes().iter().flat_map(row).collect();
    Ok(Picture::new(data.variable().name(), &x, &t, &values, range_of(&values)).stretched())
}

/// Gives each jump of a frame to the path that was heading for it, or else to a new one.
fn extend(paths: &mut Vec<Path>, (frame, t): (usize, f64), found: Vec<(f64, f64)>, grid: &Grid) {
    let (length, mut pairs) = (grid.interval().length(), Vec::new());
    for (number, path) in paths.iter().enumerate().filter(|(_, path)| frame <= path.last_frame + 4)
    {
        let (last, is_new) = (path.t.len() - 1, path.t.len() == 1);
        let shift = if is_new { 0.0 } else { path.speed(LEAST_POINTS) * (t - path.t[last]) };
        let reach = if is_new {
            0.15 * length
        } else {
            0.5 * shift.abs() + length * (0.004f64).max(1.5 / grid.points() as f64)
        };
        for (own, &(x, size)) in found.iter().enumerate() {
            let miss = x - path.x[last] - shift;
            let miss =
                if grid.is_periodic() { miss - length * (miss / length).round() } else { miss };
            if miss.abs() < reach
                && size * path.size > 0.0
                && (!is_new || frame == path.last_frame + 1)
            {
                pairs.push((is_new, miss.abs(), number, own, path.x[last] + shift + miss));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut is_free = vec![true; found.len()];
    for (.., number, own, x) in pairs {
        if is_free[own] && paths[number].last_frame < frame {
            is_free[own] = false;
            paths[number].push(frame, t, (x, found[own].1));
        }
    }
    for (jump, _) in found.into_iter().zip(is_free).filter(|(_, is_free)| *is_free) {
        let mut path = Path::default();
        path.push(frame, t, jump);
        paths.push(path);
    }
}

impl Path {
    fn push(&mut self, frame: usize, t: f64, (x, size): (f64, f64)) {
        self.t.push(t);
        self.x.push(x);
        (self.size, self.last_frame) = (size, frame);
    }

    /// The slope of the least-squares line through so many of its last points.
    fn speed(&self, count: usize) -> f64 {
        let [t, x] = [&self.t, &self.x].map(|all| &all[all.len().saturating_sub(count)..]);
        let mean = t.iter().sum::<f64>() / t.len() as f64;
        let moment =
            |of: &[f64]| t.iter().zip(of).map(|(t, own)| (t - mean) * (own - of[0])).sum::<f64>();
        moment(x) / moment(t)
    }

    /// On a period, a copy for each time that it goes round.
    fn traces(&self, grid: &Grid) -> Vec<Trace> {
        let (domain, (low, high)) = (grid.interval(), range_of(&self.x));
        let turn = |x: f64| {
            if grid.is_periodic() {
                ((x - domain.start()) / domain.length()).floor() as i32
            } else {
                0
            }
        };
        let copy = |turn: i32| {
            let x: Vec<f64> =
                self.x.iter().map(|x| x - f64::from(turn) * domain.length()).collect();
            Trace::line("", Role::Main, &x, &self.t)
        };
        (turn(low)..=turn(high)).map(copy).collect()
    }
}
