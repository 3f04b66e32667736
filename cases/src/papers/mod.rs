//! The papers' tables and figures. Each is a short function that runs cases in a [`Lab`], writes
//! its verdicts there, and returns its panels.

mod bernoulli;
mod fd4_plr;
mod fourier_pade;
mod pade_legendre;

use ringless_output::figure::{Panel, Role};

use crate::CaseError;
use crate::reproduce::lab::Lab;
use crate::reproduce::subject::{Curve, Pair, Subject};
use ringless_reconstruct::Method;

pub(crate) const PAPERS: [Paper; 4] =
    [pade_legendre::PAPER, fd4_plr::PAPER, fourier_pade::PAPER, bernoulli::PAPER];

/// A claim that something is "removed" must cut it to this share.
const REMOVED: f64 = 0.1;
/// A claim that something is "reduced" must only lower it.
const REDUCED: f64 = 1.0;

#[derive(Clone, Copy)]
pub(crate) struct Paper {
    pub name: &'static str,
    pub authors: &'static str,
    pub title: &'static str,
    /// A sentence on what its letters mean.
    pub symbols: &'static str,
    pub entries: fn() -> Vec<Entry>,
}

type Panels = Result<Vec<Panel>, CaseError>;

/// A table or a figure.
pub(crate) struct Entry {
    /// `4.8`, or `table-1`.
    pub id: &'static str,
    pub title: String,
    pub shows: String,
    pub run: Box<dyn Fn(&mut Lab) -> Panels>,
}

impl Entry {
    fn new(
        id: &'static str,
        title: &str,
        shows: &str,
        run: impl Fn(&mut Lab) -> Panels + 'static,
    ) -> Self {
        Self { id, title: title.into(), shows: shows.into(), run: Box::new(run) }
    }

    pub fn label(&self) -> String {
        match self.id.strip_prefix("table-") {
            Some(number) => format!("Table {number}"),
            None => format!("Figure {}", self.id),
        }
    }
}

impl Paper {
    /// The path of an entry's files, without their extension.
    pub fn stem(&self, entry: &Entry) -> String {
        format!("{}/{}", self.name, entry.label().to_lowercase().replace([' ', '.'], "-"))
    }
}

/// The raw data beside the paper's fit. If that has a pole, the nearest fit without one follows,
/// and `auto` for comparison. Returns the Padé fits too.
fn before_and_after(
    lab: &mut Lab,
    subject: &Subject,
    pair: Pair,
) -> Result<(Vec<Panel>, Vec<Curve>), CaseError> {
    let mut fits = vec![subject.pade(pair)?];
    let mut panels = vec![
        subject.panel("Before", [&subject.raw()]),
        subject.panel("The paper's degrees", &fits),
    ];
    if let Some(nearest) = lab.mended(subject, &fits[0])? {
        panels.extend(alternatives(subject, &nearest, subject.fit(Method::Auto)?));
        lab.remark("The paper's degrees have a pole on our data, so the nearest ones without follow, and our own method for comparison.");
        fits.push(nearest);
    }
    Ok((panels, fits))
}

/// The panels that follow a fit with a pole.
fn alternatives(subject: &Subject, nearest: &Curve, auto: Curve) -> [Panel; 2] {
    [
        subject.panel("The nearest without a pole", [nearest]),
        subject.panel("Beyond the paper", [&auto.drawn_as(Role::Other(1))]),
    ]
}

/// Fits of rising degree. Those that have a pole are followed by the nearest that do not.
fn series_of_fits(
    lab: &mut Lab,
    subject: &Subject,
    pairs: &[Pair],
) -> Result<[Vec<Curve>; 2], CaseError> {
    let (mut fits, mut mended) = (Vec::new(), Vec::<Curve>::new());
    for (number, &pair) in pairs.iter().enumerate() {
        let fit = subject.pade(pair)?.drawn_as(Role::in_series(number, pairs.len()));
        let nearest = if pair.1 > 0 { lab.mended(subject, &fit)? } else { None };
        let clear = nearest.map_or(fit.clone(), |nearest| nearest.drawn_as(fit.role));
        mended.retain(|other| other.pair != clear.pair);
        mended.push(clear);
        fits.push(fit);
    }
    Ok([fits, mended])
}

/// The errors of a series of fits; and beside them, if any has a pole, those of the nearest without.
fn errors_of_series(subject: &Subject, [fits, mended]: &[Vec<Curve>; 2]) -> Vec<Panel> {
    match fits.iter().map(|fit| fit.pair).eq(mended.iter().map(|fit| fit.pair)) {
        true => vec![subject.errors("", fits)],
        false => vec![
            subject.errors("The paper's degrees", fits),
            subject.errors("The nearest without a pole", mended),
        ],
    }
}
