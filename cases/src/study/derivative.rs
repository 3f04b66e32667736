//! The study of healed derivatives: their errors, and the spectra that explain them.

use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Grid, GridKind, Interval, Samples};
use ringless_output::figure::{Figure, Panel, Role, Trace};
use ringless_output::snapshots::{Field, Layout, SnapshotWriter};
use ringless_solvers::healing::{CosineDerivative, Healing};
use serde_json::json;

use super::{Findings, Study};
use crate::CaseError;

/// One function of the case.
pub(crate) struct Subject {
    /// A case with one function needs none.
    pub label: Option<String>,
    /// The exact derivative.
    pub exact: Option<Samples>,
}

impl Subject {
    pub fn dataset(&self, stem: &str) -> String {
        self.label.as_ref().map_or(stem.into(), |label| format!("{stem}_{label}"))
    }

    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or("f")
    }
}

/// `plans` has one plan for each of `Healing::ALL`.
pub(crate) fn analyse(
    study: &Study,
    subjects: &[Subject],
    plans: &[CosineDerivative],
) -> Result<Findings, CaseError> {
    let titles: Vec<String> = (Healing::ALL.iter().zip(plans))
        .map(|(method, plan)| {
            plan.order().map_or("plain cosine".into(), |q| format!("{}, Q = {q}", method.name()))
        })
        .collect();
    let mut findings = Findings {
        remarks: vec!["The series S₀ and S_L take the kinks out of f's even extension, and leave the smooth f_Q.".into()],
        table: ["max error / max |f′|".into()].into_iter().chain(titles.clone()).map(|title| vec![title]).collect(),
        table_note: "Errors are against the exact derivative, at the nodes; the key `exact` gives it.".into(),
        warnings: plans.iter().filter_map(|plan| plan.warning().map(Into::into)).collect(),
        ..Findings::default()
    };
    let (grid, mut healed) = (&study.snapshots.layout().x, Vec::new());
    for subject in subjects {
        let read = |stem: &str| study.snapshots.values(&subject.dataset(stem), 0);
        let slopes = Healing::ALL.iter().map(|method| read(&format!("df_{}", method.name())));
        let slopes: Vec<Vec<f64>> = slopes.collect::<Result<_, _>>()?;
        show_parts(
            subject,
            grid,
            [read("f")?, read("s0")?, read("sl")?, read("fq")?],
            &mut findings,
        )?;
        show_derivatives(subject, grid, &titles, &slopes, &mut findings);
        healed.extend(slopes.into_iter().next_back());
    }

    let parameters = json!({"order": plans.last().and_then(CosineDerivative::order)}).to_string();
    let field = |subject: &Subject| {
        Field::new(subject.dataset("df")).with("method", "endpoint").with("parameters", &parameters)
    };
    let mut layout = Layout::new(grid.clone(), subjects.iter().map(field));
    layout.case = study.snapshots.layout().case.clone();
    SnapshotWriter::create(&study.output, layout)?.append(0.0, &healed)?;
    Ok(findings)
}

fn show_parts(
    subject: &Subject,
    grid: &Grid,
    [f, s0, sl, fq]: [Vec<f64>; 4],
    findings: &mut Findings,
) -> Result<(), CaseError> {
    let curves = parts_panel(grid, [&f, &s0, &sl, &fq]);
    let (spectra, _) = spectra(&f, &fq)?;
    let figure = Figure::new(format!("Parts and spectra: {}", subject.title()), [curves, spectra]);
    let caption = "The collocation method's split. Without the kinks at the ends, the cosine coefficients fall much faster.";
    findings.show(&subject.dataset("parts"), figure, caption);
    Ok(())
}

pub(crate) fn parts_panel(grid: &Grid, [f, s0, sl, fq]: [&[f64]; 4]) -> Panel {
    let parts = [
        ("f", Role::Raw, f),
        ("S₀", Role::Other(0), s0),
        ("S_L", Role::Other(1), sl),
        ("f_Q", Role::Main, fq),
    ];
    Panel::new("x", "value")
        .with(parts.map(|(name, role, y)| Trace::line(name, role, grid.nodes(), y)))
}

/// The cosine coefficients of f and of f_Q: their panel, and their sizes.
pub(crate) fn spectra(f: &[f64], fq: &[f64]) -> Result<(Panel, [Vec<f64>; 2]), CaseError> {
    let sizes = [cosine_spectrum(f)?, cosine_spectrum(fq)?];
    let modes: Vec<f64> = (0..f.len()).map(|k| k as f64).collect();
    let panel = Panel::new("cosine mode k", "|coefficient|").log_y().with([
        Trace::points("f", Role::Raw, &modes, &sizes[0]),
        Trace::points("f_Q", Role::Main, &modes, &sizes[1]),
    ]);
    Ok((panel, sizes))
}

/// The errors of a derivative, over the greatest size of the exact one.
pub(crate) fn relative_errors(slope: &[f64], exact: &[f64]) -> Vec<f64> {
    let size = exact.iter().fold(0.0, |most, value| value.abs().max(most));
    let scale = if size > 0.0 { size } else { 1.0 };
    slope.iter().zip(exact).map(|(a, b)| (a - b).abs() / scale).collect()
}

/// The Fourier coefficients of the even extension.
fn cosine_spectrum(f: &[f64]) -> Result<Vec<f64>, CaseError> {
    let extended: Vec<f64> = f.iter().chain(f[1..f.len() - 1].iter().rev()).copied().collect();
    let extended =
        Samples::new(Grid::new(GridKind::Fourier, extended.len(), Interval::REFERENCE)?, extended)?;
    Ok(FourierSeries::from_samples(&extended).coefficients().iter().map(|c| c.norm()).collect())
}

/// Adds the subject's figure, and its column of the table.
fn show_derivatives(
    subject: &Subject,
    grid: &Grid,
    titles: &[String],
    slopes: &[Vec<f64>],
    findings: &mut Findings,
) {
    let roles = [Role::Raw, Role::Other(0), Role::Main];
    let traces = |lines: &[Vec<f64>]| -> Vec<Trace> {
        (titles.iter().zip(roles).zip(lines))
            .map(|((title, role), y)| Trace::line(title, role, grid.nodes(), y))
            .collect()
    };
    let mut panels = vec![Panel::new("x", "df/dx").with(traces(slopes))];
    let mut worst = vec![None; slopes.len()];
    if let Some(exact) = &subject.exact {
        let errors: Vec<Vec<f64>> =
            slopes.iter().map(|slope| relative_errors(slope, exact.values())).collect();
        worst = errors.iter().map(|errors| errors.iter().copied().reduce(f64::max)).collect();
        panels.push(Panel::new("x", "relative error").log_y().with(traces(&errors)));
    }
    let cells = worst.iter().map(|error| error.map_or("-".into(), |error| format!("{error:.2e}")));
    for (row, cell) in
        findings.table.iter_mut().zip([subject.title().into()].into_iter().chain(cells))
    {
        row.push(cell);
    }
    let by_method = Healing::ALL.iter().map(|method| method.name()).zip(worst).collect();
    findings.summary.insert(subject.dataset("max_error"), by_method);
    let figure = Figure::new(format!("Derivatives: {}", subject.title()), panels);
    findings.show(
        &subject.dataset("derivative"),
        figure,
        "The plain cosine derivative is zero at both ends, and rings next to them.",
    );
}
