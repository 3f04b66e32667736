//! The figures that compare raw data with their reconstructions.

use ringless_basis::{Grid, Samples, range_of};
use ringless_output::figure::{Figure, Panel, Picture, Role, Trace};
use ringless_output::rounded;
use ringless_reconstruct::Reconstruction;

use crate::study::Findings;
use crate::study::measures::Yardstick;

/// One field before and after its reconstruction.
pub fn before_and_after(
    field: &str,
    coordinate: &str,
    time: Option<f64>,
    raw: &Samples,
    result: &Reconstruction,
) -> Figure {
    let yardstick = &Yardstick::new(raw.grid(), None);
    let results = vec![("reconstructed", result)];
    Comparison { coordinate, field, time, raw, results, yardstick }.solution(1)
}

/// A plane before and after, on uniform grids; and again with the colours spent on its lowest values.
pub fn plane_before_and_after(
    field: &str,
    time: Option<f64>,
    grids: &[Grid; 2],
    values: &[Vec<f64>; 2],
) -> Figure {
    let (low, high) = range_of(values.iter().flatten());
    let floor = range_of(&values[1]).0;
    let near_floor = (floor - 0.025 * (high - low), floor + 0.025 * (high - low));
    let panels = [("", (low, high)), (", lowest values", near_floor)].into_iter().flat_map(
        |(part, range)| {
            ["raw", "reconstructed"].into_iter().zip(values).map(move |(stage, values)| {
                let picture = Picture::new(field, &grids[0], &grids[1], values, range);
                Panel::new("x", "y").showing(picture).titled(format!("{stage}{part}"))
            })
        },
    );
    let when = time.map_or(String::new(), |t| format!(" at t = {}", rounded(t, 5)));
    Figure::new(format!("Raw and reconstructed {field}{when}"), panels)
}

pub(crate) struct Comparison<'a> {
    pub field: &'a str,
    pub coordinate: &'a str,
    pub time: Option<f64>,
    pub raw: &'a Samples,
    /// Each with its title; the main one first.
    pub results: Vec<(&'a str, &'a Reconstruction)>,
    pub yardstick: &'a Yardstick,
}

impl Comparison<'_> {
    pub fn add_figures(&self, findings: &mut Findings) {
        findings.show(
            "solution",
            self.solution(1),
            "The raw curve is the grid's own interpolant of the snapshot.",
        );
        if let Some(figure) = self.close_up() {
            findings.show(
                "close_up",
                figure,
                "The same around the largest jump, with the values at the nodes.",
            );
        }
        if let Some(figure) = self.errors(1, "Pointwise error") {
            findings.show("error", figure, "Where a jump is misplaced at all, the error is its whole size. The estimate is made from the data alone.");
        } else if let Some(figure) = self.estimated_error() {
            let caption = "How far the reconstruction may be off, judged from the data alone.";
            findings.show("error_estimate", figure, caption);
        }
        if self.results.len() > 1 {
            let caption = "The case's other reconstructions. A real pole shows as a spike, cut off at the frame.";
            findings.show("comparisons", self.others(), caption);
            if let Some(figure) = self.errors(usize::MAX, "Pointwise errors of the comparisons") {
                findings.show(
                    "comparison_errors",
                    figure,
                    "The errors of the other reconstructions, beside the main one.",
                );
            }
        }
        let caption = "A jump makes the coefficients decay slowly; a solver's filter cuts them off. The reconstruction carries on their trend.";
        findings.show("coefficients", self.coefficients(), caption);
        if self.results.iter().any(|(_, result)| !result.poles.is_empty()) {
            let caption = "Poles gather above and below each jump. One on the black line, the domain, makes the fit unbounded. Distant poles are not shown.";
            findings.show("poles", self.poles(), caption);
        }
    }

    fn grid(&self) -> &Grid {
        self.raw.grid()
    }

    fn heading(&self, subject: &str) -> String {
        let when = self.time.map_or(String::new(), |t| format!(" at t = {}", rounded(t, 5)));
        format!("{subject}{when}")
    }

    /// The results with their roles, the main one last so that it is drawn on top.
    fn styled(&self, count: usize) -> impl Iterator<Item = (&str, Role, &Reconstruction)> {
        let others = self.results.iter().take(count).skip(1).enumerate();
        let others = others.map(|(n, &(title, result))| (title, Role::Other(n), result));
        others.chain([(self.results[0].0, Role::Main, self.results[0].1)])
    }

    /// The traces over the raw curve.
    fn curves(&self, traces: impl IntoIterator<Item = Trace>) -> Panel {
        let x = &self.yardstick.x;
        let raw = Trace::line("raw", Role::Raw, x, &self.raw.interpolate(x));
        self.yardstick.panel(
            [self.coordinate, self.field],
            self.raw,
            [raw].into_iter().chain(traces),
        )
    }

    fn trace(&self, (title, role, result): (&str, Role, &Reconstruction)) -> Trace {
        Trace::line(title, role, &self.yardstick.x, &result.evaluate(&self.yardstick.x))
    }

    /// The raw data and the first `count` results.
    pub fn solution(&self, count: usize) -> Figure {
        let panel = self.curves(self.styled(count).map(|result| self.trace(result)));
        Figure::new(self.heading(&format!("Raw and reconstructed {}", self.field)), [panel])
    }

    /// Around the largest shock; without a truth, where the main result changes the data most.
    pub fn close_up(&self) -> Option<Figure> {
        let centre = match &self.yardstick.exact {
            Some((truth, _)) => truth.shocks.iter().max_by(|a, b| a.size.total_cmp(&b.size))?.x,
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

    fn others(&self) -> Figure {
        let others = self.styled(usize::MAX).filter(|&(_, role, _)| role != Role::Main);
        Figure::new(
            self.heading("Comparisons"),
            [self.curves(others.map(|result| self.trace(result)))],
        )
    }

    /// The errors of the first `count` results, and of the raw data if the main one stands alone.
    pub fn errors(&self, count: usize, subject: &str) -> Option<Figure> {
        let (x, (truth, _)) = (&self.yardstick.x, self.yardstick.exact.as_ref()?);
        let error =
            |title: &str, role, values: Vec<f64>| self.yardstick.error_trace(title, role, &values);
        let panel = (Panel::new("x", format!("|{} − {}|", self.field, truth.label)).log_y())
            .with((count == 1).then(|| error("raw", Role::Raw, self.raw.interpolate(x))))
            .with(
                self.styled(count)
                    .map(|(title, role, result)| error(title, role, result.evaluate(x))),
            )
            .with(self.estimate().filter(|_| count == 1));
        Some(Figure::new(self.heading(subject), [panel]))
    }

    pub fn estimated_error(&self) -> Option<Figure> {
        let panel = Panel::new(self.coordinate, format!("error of {}", self.field)).log_y();
        Some(Figure::new(self.heading("Estimated error"), [panel.with([self.estimate()?])]))
    }

    fn estimate(&self) -> Option<Trace> {
        let x = &self.yardstick.x;
        Some(Trace::line("estimate", Role::Exact, x, &self.results[0].1.error_estimate(x)?))
    }

    pub fn coefficients(&self) -> Figure {
        let (family, finer) = match self.grid().is_periodic() {
            true => ("Fourier", ringless_basis::GridKind::Fourier),
            false => ("Legendre", ringless_basis::GridKind::LegendreGauss),
        };
        let raw = self.raw.spectrum();
        let modes: Vec<f64> = (0..raw.len()).map(|n| n as f64).collect();
        let mut panel = Panel::new("mode n", "|coefficient|").log_y();
        panel = panel.with([Trace::points("raw", Role::Raw, &modes, &raw)]);
        // A finer grid keeps the fit's higher modes from aliasing onto these.
        let main = Grid::new(finer, 4 * self.grid().points(), self.grid().interval())
            .and_then(|grid| Samples::new(grid.clone(), self.results[0].1.evaluate(grid.nodes())));
        let main = main
            .ok()
            .map(|main| Trace::points(self.results[0].0, Role::Main, &modes, &main.spectrum()));
        let title = format!("{family} coefficients of {}", self.field);
        Figure::new(self.heading(&title), [panel.with(main)])
    }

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
