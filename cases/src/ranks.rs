//! One run on several ranks.
//!
//! The first rank runs a case from [`Case::open_on`] as it would alone: it claims the folder, reads
//! and writes the files, and meets every error. The others [`follow`] its orders with their own
//! slabs, until it calls [`dismiss`].

use std::ops::Range;

use ringless_analysis::Observer;
use ringless_output::snapshots::{Extent, Layout, SnapshotFile, SnapshotWriter};
use ringless_solvers::{Ranks, SolverError};

use crate::simulation::agreed;
use crate::{Case, RunError, Simulation, Snapshot};

/// What all ranks do next.
enum Order {
    /// Take the rows of a stored field. They come to one rank at a time.
    Take {
        field: usize,
        rank: usize,
        values: usize,
    },
    /// Read the case, which follows, and start: at a time with the rows taken, or else afresh.
    Start(Option<f64>),
    StepsTo(f64),
    StepToward(f64),
    History,
    /// Compute the fields, and keep them for the next orders.
    Fields,
    /// Send what they have of some rows of one.
    Send {
        field: usize,
        rows: Range<usize>,
    },
    Leave,
}

impl Order {
    /// Every rank calls this, and the first with its order. Also tells whether any wants to stop.
    fn pass(order: Option<&Self>, ranks: &Ranks, stop: bool) -> (Self, bool) {
        let (kind, time, [a, b, c]) = match order {
            Some(Self::Take { field, rank, values }) => (0, 0.0, [*field, *rank, *values]),
            Some(Self::Start(time)) => (1, time.unwrap_or(0.0), [time.is_some().into(), 0, 0]),
            Some(Self::StepsTo(time)) => (2, *time, [0; 3]),
            Some(Self::StepToward(time)) => (3, *time, [0; 3]),
            Some(Self::History) => (4, 0.0, [0; 3]),
            Some(Self::Fields) => (5, 0.0, [0; 3]),
            Some(Self::Send { field, rows }) => (6, 0.0, [*field, rows.start, rows.end]),
            Some(Self::Leave) => (7, 0.0, [0; 3]),
            None => (0, 0.0, [0; 3]),
        };
        let numbers = ranks.sum([time, kind.into(), a as f64, b as f64, c as f64, stop.into()]);
        let (time, [_, kind, a, b, c, stops]) = (numbers[0], numbers.map(|number| number as usize));
        let order = match kind {
            0 => Self::Take { field: a, rank: b, values: c },
            1 => Self::Start((a > 0).then_some(time)),
            2 => Self::StepsTo(time),
            3 => Self::StepToward(time),
            4 => Self::History,
            5 => Self::Fields,
            6 => Self::Send { field: a, rows: b..c },
            _ => Self::Leave,
        };
        (order, stops > 0)
    }
}

/// The work of every rank but the first, until that one dismisses them. It touches no file. If the
/// observer asks to stop, the whole run stops with a last snapshot.
pub fn follow(ranks: &Ranks, observer: &dyn Observer) {
    let mut run: Option<(Layout, Box<dyn Simulation>)> = None;
    let (mut taken, mut fields) = (Vec::new(), Vec::<Vec<f64>>::new());
    loop {
        // An error here is the same on all ranks, and the first reports it.
        match (Order::pass(None, ranks, observer.should_stop()).0, &mut run) {
            (Order::Leave, _) => return,
            (Order::Take { field, rank, values }, _) if rank == ranks.own() => {
                let mut rows = vec![0.0; values];
                ranks.exchange(&[], &mut [(0, &mut rows)]);
                taken.truncate(field);
                taken.push(rows);
            }
            (Order::Start(time), _) => {
                drop((run.take(), std::mem::take(&mut fields)));
                let (fields, series) = (std::mem::take(&mut taken), from_first(ranks, &[]));
                let saved = time.map(|time| Snapshot { series, ..Snapshot::new(time, fields) });
                let case = Case::parse_on(&ranks.first_text(None).unwrap_or_default(), ranks);
                let start =
                    |case: Case| Ok((case.problem().layout(), case.problem().start(saved)?));
                run = agreed(ranks, case).and_then(start).ok();
            }
            (Order::StepsTo(time), Some((_, run))) => drop(run.steps_to(time)),
            (Order::StepToward(time), Some((_, run))) => drop(run.step_toward(time)),
            (Order::History, Some((_, run))) => drop(run.history()),
            (Order::Fields, Some((_, run))) => fields = run.fields(),
            (Order::Send { field, rows }, Some((layout, _))) => {
                let (_, own) = overlap(layout, ranks, ranks.own(), &rows);
                if !own.is_empty() {
                    ranks.exchange(&[(0, &fields[field][own])], &mut []);
                }
                if field + 1 == layout.fields.len() && rows.end == height(layout) {
                    fields.clear();
                }
            }
            _ => {}
        }
    }
}

/// The first rank calls this once, when it is done or has failed.
pub fn dismiss(ranks: &Ranks) {
    Order::pass(Some(&Order::Leave), ranks, false);
}

/// The first rank's values. The others give none.
fn from_first(ranks: &Ranks, own: &[f64]) -> Vec<f64> {
    let mut values = own.to_vec();
    values.resize(ranks.max([own.len() as f64])[0] as usize, 0.0);
    ranks.sum(values)
}

fn height(layout: &Layout) -> usize {
    layout.z.as_ref().or(layout.y.as_ref()).map_or(1, |last| last.points())
}

/// The values of a row, which in a volume is a plane.
fn width(layout: &Layout) -> usize {
    layout.shape(Extent::Whole).iter().product::<usize>() / height(layout)
}

/// What a rank has of some rows: its place among their values, and among the rank's own.
fn overlap(
    layout: &Layout,
    ranks: &Ranks,
    rank: usize,
    rows: &Range<usize>,
) -> (Range<usize>, Range<usize>) {
    let (own, width) = (ranks.share_of(rank, height(layout)), width(layout));
    let within = |these: &Range<usize>, those: &Range<usize>| {
        let place = |row: usize| (row.clamp(these.start, these.end) - these.start) * width;
        place(those.start)..place(those.end)
    };
    (within(rows, &own), within(&own, rows))
}

/// A run in progress on the first rank, which may be the only one.
pub(crate) struct Leader<'a> {
    case: &'a Case,
    run: Box<dyn Simulation>,
    /// Whether another rank has asked to stop.
    pub is_asked_to_stop: bool,
}

impl<'a> Leader<'a> {
    /// Starts afresh, or from the last snapshot of a file.
    pub fn start(case: &'a Case, file: Option<&SnapshotFile>) -> Result<Self, RunError> {
        let (ranks, layout) = (&case.context.ranks, case.problem().layout());
        let last = file.and_then(|file| Some((file, file.times().len().checked_sub(1)?)));
        let mut saved = None;
        if let Some((file, frame)) = last {
            let mut fields = Vec::new();
            for field in &layout.fields {
                let rows_of =
                    |rank| file.rows(&field.name, frame, ranks.share_of(rank, height(&layout)));
                for rank in 1..ranks.count() {
                    let rows = rows_of(rank)?;
                    Order::pass(
                        Some(&Order::Take { field: fields.len(), rank, values: rows.len() }),
                        ranks,
                        false,
                    );
                    ranks.exchange(&[(rank, &rows)], &mut []);
                }
                fields.push(if ranks.count() > 1 {
                    rows_of(0)?
                } else {
                    file.values(&field.name, frame)?
                });
            }
            // A file of an earlier release may lack a series.
            let series =
                layout.series.iter().filter_map(|name| file.series(name).ok()?.get(frame).copied());
            saved = Some(Snapshot {
                series: series.collect(),
                ..Snapshot::new(file.times()[frame], fields)
            });
        }
        Order::pass(Some(&Order::Start(saved.as_ref().map(|saved| saved.time))), ranks, false);
        from_first(ranks, saved.as_ref().map_or(&[], |saved| &saved.series));
        ranks.first_text(Some(&case.to_toml()));
        agreed(ranks, Ok(()))?;
        Ok(Self { case, run: case.problem().start(saved)?, is_asked_to_stop: false })
    }

    fn order(&mut self, order: Order) -> &mut dyn Simulation {
        self.is_asked_to_stop |= Order::pass(Some(&order), &self.case.context.ranks, false).1;
        &mut *self.run
    }

    pub fn time(&self) -> f64 {
        self.run.time()
    }

    pub fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.order(Order::StepsTo(target)).steps_to(target)
    }

    pub fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.order(Order::StepToward(target)).step_toward(target)
    }

    pub fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        self.order(Order::History).history()
    }

    /// Appends a snapshot. The rows of the other ranks pass through in bands.
    pub fn store(&mut self, writer: &mut SnapshotWriter) -> Result<(), RunError> {
        writer.add_limited_steps(self.run.take_limited_steps());
        let (time, mut fields, case) = (self.time(), self.order(Order::Fields).fields(), self.case);
        writer.set_warnings(self.run.warnings());
        let (ranks, layout) = (&case.context.ranks, case.problem().layout());
        // A file of an earlier release may lack the last series.
        let lacking = layout.series.len() - writer.layout().series.len();
        fields.truncate(fields.len().saturating_sub(lacking));
        if ranks.count() == 1 {
            return Ok(writer.append(time, &fields)?);
        }
        writer.append_with(time, |frame| {
            for (field, own) in fields.iter().enumerate() {
                if field >= layout.fields.len() {
                    frame.write(field, 0, own)?;
                    continue;
                }
                for rows in frame.bands(field) {
                    self.order(Order::Send { field, rows: rows.clone() });
                    let mut band = vec![0.0; rows.len() * width(&layout)];
                    for rank in 0..ranks.count() {
                        match overlap(&layout, ranks, rank, &rows) {
                            (place, _) if place.is_empty() => {}
                            (place, from) if rank == 0 => band[place].copy_from_slice(&own[from]),
                            (place, _) => ranks.exchange(&[], &mut [(rank, &mut band[place])]),
                        }
                    }
                    frame.write(field, rows.start, &band)?;
                }
            }
            Ok(())
        })
    }
}
