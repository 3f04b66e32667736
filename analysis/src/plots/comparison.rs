//! The figures that compare raw data with their reconstructions.

use ringless_basis::{Field, Grid, GridKind, Samples};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_reconstruct::Reconstruction;

use super::labels::{at_time, of_axis, of_field};
use crate::{AnalysisError, Fit, TestPoints};

/// A line beside its fits, and beside its truth if that is known.
pub struct Comparison<'a> {
    field: String,
    coordinate: String,
    time: Option<f64>,
    raw: Samples,
    /// Each with its title; the main one first.
    results: Vec<(&'a str, &'a Reconstruction)>,
    test_points: &'a TestPoints,
}

impl<'a> Comparison<'a> {
    /// Each fit has a title, and the main one comes first.
    ///
    /// # Panics
    /// If there is no fit.
    pub fn new(
        raw: &Field,
        time: Option<f64>,
        fits: &[(&'a str, &'a Fit)],
        test_points: &'a TestPoints,
    ) -> Result<Self, AnalysisError> {
        assert!(!fits.is_empty(), "a comparison needs a fit");
        let results = fits.iter().map(|&(title, fit)| Ok((title, fit.line()?)));
        Ok(Self {
            raw: raw.to_samples()?,
            field: of_field(raw),
            coordinate: of_axis(&raw.axes()[0]),
            time,
            results: results.collect::<Result<_, AnalysisError>>()?,
            test_points,
        })
    }

    fn grid(&self) -> &Grid {
        self.raw.grid()
    }

    fn heading(&self, subject: &str) -> String {
        format!("{subject}{}", at_time(self.time))
    }

    /// The results with their roles, the main one last so that it is drawn on top.
    fn styled(&self, count: usize) -> impl Iterator<Item = (&str, Role, &Reconstruction)> {
        let others = self.results.iter().take(count).skip(1).enumerate();
        let others = others.map(|(n, &(title, result))| (title, Role::Other(n), result));
        others.chain([(self.results[0].0, Role::Main, self.results[0].1)])
    }

    /// The traces over the raw curve.
    fn curves(&self, traces: impl IntoIterator<Item = Trace>) -> Panel {
        let x = self.test_points.x();
        let raw = Trace::line("raw", Role::Raw, x, &self.raw.interpolate(x));
        self.test_points.panel(
            [&self.coordinate, &self.field],
            &self.raw,
            [raw].into_iter().chain(traces),
        )
    }

    fn trace(&self, (title, role, result): (&str, Role, &Reconstruction)) -> Trace {
        Trace::line(title, role, self.test_points.x(), &result.evaluate(self.test_points.x()))
    }

    /// The raw data and the first `count` results.
    pub fn solution(&self, count: usize) -> Figure {
        let panel = self.curves(self.styled(count).map(|result| self.trace(result)));
        Figure::new(self.heading(&format!("Raw and reconstructed {}", self.field)), [panel])
    }

    /// Around the largest shock; without a truth, where the main result changes the data most.
    pub fn close_up(&self) -> Option<Figure> {
        let centre = match self.test_points.exact() {
            Some((truth, _)) => truth.shocks().iter().max_by(|a, b| a.size.total_cmp(&b.size))?.x,
            None => {
                let (nodes, (low, high)) = (self.grid().nodes(), self.raw.range());
                let changes = self.results[0].1.evaluate(nodes).into_iter().zip(self.raw.values());
                let changes = changes.map(|(r, u)| (r - u).abs()).zip(nodes);
                let largest = changes.max_by(|a, b| a.0.total_cmp(&b.0));
                *largest.filter(|&(change, _)| change > 1e-3 * (high - low))?.1
            }
        };
        let (domain, nodes) = (self.grid().interval(), self.grid().nodes());
        let reach = 20.0 * domain.length() / nodes.len() as f64;
        let (low, high) =
            ((centre - reach).max(domain.start()), (centre + reach).min(domain.end()));
        let near = nodes.partition_point(|&x| x < low)..nodes.partition_point(|&x| x <= high);
        let samples = Trace::points("", Role::Raw, &nodes[near.clone()], &self.raw.values()[near]);
        let traces = self.styled(1).map(|result| self.trace(result));
        let panel = self.curves([samples].into_iter().chain(traces)).x_range(low, high);
        Some(Figure::new(self.heading("Around the front"), [panel]))
    }

    /// The fits after the main one.
    pub fn others(&self) -> Figure {
        let others = self.styled(usize::MAX).filter(|&(_, role, _)| role != Role::Main);
        Figure::new(
            self.heading("Comparisons"),
            [self.curves(others.map(|result| self.trace(result)))],
        )
    }

    /// The errors of the first `count` results, and of the raw data if the main one stands alone.
    pub fn errors(&self, count: usize, subject: &str) -> Option<Figure> {
        let (x, (truth, _)) = (self.test_points.x(), self.test_points.exact()?);
        let error = |title: &str, role, values: Vec<f64>| {
            self.test_points.error_trace(title, role, &values)
        };
        let panel = (Panel::new(&self.coordinate, format!("|{} − {}|", self.field, truth.label()))
            .log_y())
        .with((count == 1).then(|| error("raw", Role::Raw, self.raw.interpolate(x))))
        .with(
            self.styled(count).map(|(title, role, result)| error(title, role, result.evaluate(x))),
        )
        .with(self.estimate().filter(|_| count == 1));
        Some(Figure::new(self.heading(subject), [panel]))
    }

    /// The main fit's own estimate of its error, if it has one.
    pub fn estimated_error(&self) -> Option<Figure> {
        let panel = Panel::new(&self.coordinate, format!("error of {}", self.field)).log_y();
        Some(Figure::new(self.heading("Estimated error"), [panel.with([self.estimate()?])]))
    }

    fn estimate(&self) -> Option<Trace> {
        let x = self.test_points.x();
        Some(Trace::line("estimate", Role::Exact, x, &self.results[0].1.error_estimate(x)?))
    }

    /// The sizes of the coefficients, before and after.
    pub fn coefficients(&self) -> Figure {
        let (family, finer) = match self.grid().kind() {
            GridKind::Fourier => ("Fourier", GridKind::Fourier),
            GridKind::Uniform => ("Cosine", GridKind::Uniform),
            _ => ("Legendre", GridKind::LegendreGauss),
        };
        let raw = spectrum(&self.raw);
        let modes: Vec<f64> = (0..raw.len()).map(|n| n as f64).collect();
        let mut panel = Panel::new("mode n", "|coefficient|").log_y();
        panel = panel.with([Trace::points("raw", Role::Raw, &modes, &raw)]);
        // A finer grid keeps the fit's higher modes from aliasing onto these.
        let main = Grid::new(finer, 4 * self.grid().points(), self.grid().interval())
            .and_then(|grid| Samples::new(grid.clone(), self.results[0].1.evaluate(grid.nodes())));
        let main = main
            .ok()
            .map(|main| Trace::points(self.results[0].0, Role::Main, &modes, &spectrum(&main)));
        let title = format!("{family} coefficients of {}", self.field);
        Figure::new(self.heading(&title), [panel.with(main)])
    }

    /// The poles near the domain.
    pub fn poles(&self) -> Figure {
        let domain = self.grid().interval();
        let (ends, margin) = ([domain.start(), domain.end()], 0.1 * domain.length());
        let with_poles = self.styled(usize::MAX).filter(|(_, _, result)| !result.poles.is_empty());
        let traces = with_poles.map(|(title, role, result)| {
            let (re, im): (Vec<f64>, Vec<f64>) = result.poles.iter().map(|z| (z.re, z.im)).unzip();
            Trace::points(title, role, &re, &im)
        });
        // Close enough to tell a pair of poles from a real one.
        let poles = self.results.iter().flat_map(|(_, result)| &result.poles);
        let height = poles.map(|z| 2.0 * z.im.abs()).fold(0.1 * margin, f64::max).min(1.5 * margin);
        // Beside other fits, a colour of their own would not say whose they are.
        let real = if let [(_, result)] = self.results[..] { &result.real_poles[..] } else { &[] };
        let panel = (Panel::new("Re x", "Im x").x_range(ends[0] - margin, ends[1] + margin))
            .y_range(-height, height)
            .with([Trace::line("", Role::Exact, &ends, &[0.0; 2])])
            .with(traces)
            .with(
                (!real.is_empty())
                    .then(|| Trace::points("real", Role::Other(3), real, &vec![0.0; real.len()])),
            );
        Figure::new(self.heading("Poles in the complex plane"), [panel])
    }
}

/// Between two ends, equally spaced values have the Fourier series of their mirror image.
fn spectrum(u: &Samples) -> Vec<f64> {
    let values = u.values();
    let mirrored = (u.grid().kind() == GridKind::Uniform).then(|| {
        let all: Vec<f64> =
            values.iter().chain(values[1..].iter().rev().skip(1)).copied().collect();
        Samples::new(Grid::new(GridKind::Fourier, all.len(), u.grid().interval()).ok()?, all).ok()
    });
    mirrored.flatten().as_ref().unwrap_or(u).spectrum()
}
