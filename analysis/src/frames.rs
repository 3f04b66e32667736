//! The one driver over the frames of a stored field: it reads each, reconstructs it, reports the
//! progress, and hands the result on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use ringless_basis::{Axis, Field, Grid, NamedCut, jobs, ndarray};
use ringless_input::Data;
use ringless_reconstruct::{Method, Origin};

use crate::fit::reconstruct_beside;
use crate::large::{LargePlane, Measured};
use crate::{AnalysisError, Fit, Observer, Options, reconstruct_with};

const STAGE: &str = "reconstructing";
/// Of a plane with more points, a cut is read and reconstructed by itself.
const MOST_CUT: usize = 1 << 22;
/// The fits of planes are kept for a second use, as long as they have no more points in all.
const MOST_KEPT: usize = 1 << 20;

/// The options, with the origin that the field's file states unless they have their own.
pub fn with_stated_origin(options: &Options, data: &Data) -> Options {
    let (mut options, axes) = (options.clone(), data.axes());
    let stated = data.variable().origin().and_then(|name| name.parse().ok());
    let is_used = axes.iter().all(|axis| options.method_for(axis.grid()).finds_edges());
    options.origin = options.origin.or(stated.filter(|_| is_used));
    options
}

pub(crate) struct Frames<'a> {
    data: &'a Data<'a>,
    cuts: &'a [NamedCut],
    options: Options,
    observer: &'a dyn Observer,
    /// The axes that the cuts leave.
    pub axes: Vec<Axis>,
    /// The numbers of the frames that are taken.
    pub numbers: Vec<usize>,
    /// Other fields of the same solution, whose jumps help to reconstruct a line.
    pub others: Vec<Data<'a>>,
    /// The axis across which a volume is taken plane by plane.
    pub across: Option<usize>,
    /// Which of how many equal parts of the observer's stage this is.
    pub part: [usize; 2],
    /// The fits of the first frames, if they have been made already.
    pub made: Vec<Fit>,
}

/// A frame with its fit; or one plane of a volume.
pub(crate) struct Piece<'a> {
    pub fit: &'a Fit,
    /// The frame's place among those that are taken.
    pub frame: usize,
    /// In a volume: the number of the plane.
    pub plane: Option<usize>,
    /// Of a plane too large to hold, whose fit is only good for a picture.
    pub measured: Option<Measured>,
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(Piece) -> Result<(), AnalysisError>;

/// Takes the number of a part, an axis and a place along it; and all values from that place on, for
/// one place or several.
type WriteSlab<'a> = &'a mut dyn FnMut([usize; 3], &[f64]) -> Result<(), AnalysisError>;

/// Where the values of a frame go.
pub(crate) struct Sink<'a> {
    /// One for each axis.
    pub grids: &'a [Grid],
    /// 1 for the values, 2 for their error estimate too, and 0 for neither.
    pub parts: usize,
    pub write: WriteSlab<'a>,
}

impl<'a> Frames<'a> {
    /// Every frame.
    pub fn new(
        data: &'a Data<'a>,
        cuts: &'a [NamedCut],
        options: &Options,
        observer: &'a dyn Observer,
    ) -> Result<Self, AnalysisError> {
        let (axes, numbers) = (data.axes_after(cuts)?, (0..=data.frame_at(None)?).collect());
        let (options, others) = (with_stated_origin(options, data), Vec::new());
        Ok(Self {
            data,
            cuts,
            options,
            observer,
            axes,
            numbers,
            others,
            across: None,
            part: [0, 1],
            made: Vec::new(),
        })
    }

    /// The time of each; 0 if the file has none.
    pub fn times(&self) -> Vec<f64> {
        self.numbers.iter().map(|&number| self.data.time(number).unwrap_or(0.0)).collect()
    }

    /// Of something for each axis, what belongs to one piece.
    pub fn of_piece<T: Clone>(&self, all: &[T]) -> Vec<T> {
        let own = all.iter().enumerate().filter(|(axis, _)| Some(*axis) != self.across);
        own.map(|(_, item)| item.clone()).collect()
    }

    /// The method of its planes.
    pub fn method(&self) -> Method {
        self.options.method_for(self.of_piece(&self.axes).last().unwrap_or(&self.axes[0]).grid())
    }

    pub fn large(&self) -> Option<LargePlane<'a>> {
        LargePlane::of(self.data, self.cuts, &self.axes, &self.options)
    }

    /// `done` counts the frames.
    fn report(&self, done: f64) -> impl Fn() -> Result<(), AnalysisError> + use<'a> {
        let (observer, [part, parts]) = (self.observer, self.part.map(|count| count as f64));
        let share = (part + done / self.numbers.len() as f64) / parts;
        move || observer.report(STAGE, share)
    }

    /// The fits of all frames, each held whole.
    pub fn fits(&self) -> Result<Vec<Fit>, AnalysisError> {
        if self.axes.len() > 1 || self.cut_of_plane().is_some() {
            // A plane takes all the threads, and much memory, by itself.
            let fit = |(done, &number): (usize, &usize)| {
                self.report(done as f64)()?;
                self.fit_frame(number, None)
            };
            return self.numbers.iter().enumerate().map(fit).collect();
        }
        let lines = self.numbers.iter().map(|&number| self.read(number));
        let (lines, done) = (lines.collect::<Result<Vec<_>, _>>()?, AtomicUsize::new(0));
        let reports: Vec<_> = (0..lines.len()).map(|done| self.report(done as f64)).collect();
        let options = &self.options;
        let fit = |lines: &Vec<Field>| {
            reports[done.fetch_add(1, Relaxed)]()?;
            reconstruct_with(&lines[0], &lines[1..], options)
        };
        jobs::map(&lines, fit).into_iter().collect()
    }

    /// The fits of several cuts through the same planes, each of which is reconstructed only once;
    /// and the fits of the first of those planes.
    pub fn fits_of_cuts(all: &[Self]) -> Result<(Vec<Vec<Fit>>, Vec<Fit>), AnalysisError> {
        let mut planes = Vec::new();
        let Some(first) = all.first().filter(|first| first.cut_of_plane().is_some()) else {
            return Ok((all.iter().map(Self::fits).collect::<Result<_, _>>()?, planes));
        };
        let mut fits = vec![Vec::new(); all.len()];
        for (done, &number) in first.numbers.iter().enumerate() {
            first.report((done * all.len()) as f64)()?;
            let mut plane = None;
            for (cut, fits) in all.iter().zip(&mut fits) {
                fits.push(cut.fit_with(number, None, &mut plane)?);
            }
            planes.extend(plane.filter(|fit| (done + 1) * fit.raw().as_slice().len() <= MOST_KEPT));
        }
        Ok((fits, planes))
    }

    /// The last cut, if it takes a line from a plane that `auto` reconstructs first.
    fn cut_of_plane(&self) -> Option<NamedCut> {
        let (last, earlier) = self.cuts.split_last()?;
        let sides = self.data.axes_after(earlier).ok()?;
        let points: usize = sides.iter().map(|axis| axis.grid().points()).product();
        let may_ring =
            self.method() == Method::Auto && self.options.origin != Some(Origin::Samples);
        (self.axes.len() == 1 && self.others.is_empty() && may_ring && points <= MOST_CUT)
            .then(|| NamedCut::new(self.data.own_name(&last.axis), last.position))
    }

    fn fit_frame(&self, number: usize, guide: Option<&Fit>) -> Result<Fit, AnalysisError> {
        self.fit_with(number, guide, &mut None)
    }

    /// `plane` keeps the fit of the frame's plane, for further cuts through it.
    fn fit_with(
        &self,
        number: usize,
        guide: Option<&Fit>,
        plane: &mut Option<Fit>,
    ) -> Result<Fit, AnalysisError> {
        if let Some(cut) = self.cut_of_plane() {
            let whole = || {
                self.fit(&self.data.field(number, &self.cuts[..self.cuts.len() - 1])?, (&[], None))
            };
            let whole = plane.take().map_or_else(whole, Ok)?;
            if let Some(line) = plane.insert(whole).through(&cut, &self.options)? {
                return Ok(line);
            }
        }
        let fields = self.read(number)?;
        self.fit(&fields[0], (&fields[1..], guide))
    }

    /// A frame of the field, and then of the others.
    fn read(&self, number: usize) -> Result<Vec<Field>, AnalysisError> {
        let all = [self.data].into_iter().chain(&self.others);
        all.map(|data| Ok(data.field(number, self.cuts)?)).collect()
    }

    /// A plane takes long, so a thread passes the observer's wish to stop on to its iterations.
    fn fit(&self, field: &Field, help: (&[Field], Option<&Fit>)) -> Result<Fit, AnalysisError> {
        let (stop, observer) = (&Arc::new(AtomicBool::new(false)), self.observer);
        std::thread::scope(|scope| {
            let (_working, watch) = channel::<()>();
            // If no thread can be had, the fit is finished first.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                while watch.recv_timeout(Duration::from_millis(20))
                    == Err(RecvTimeoutError::Timeout)
                {
                    stop.fetch_or(observer.should_stop(), Relaxed);
                }
            });
            reconstruct_beside(field, help, &self.options, stop)
        })
    }

    /// Reconstructs one of the frames piece by piece, and holds no more than it must. A plane
    /// may have the fit of another field as a guide.
    pub fn stream(
        &self,
        (frame, guide): (usize, Option<&Fit>),
        sink: Sink,
        visit: Visit,
    ) -> Result<(), AnalysisError> {
        let (number, Sink { grids, parts, write }) = (self.numbers[frame], sink);
        let progress = |share: f64| self.report(frame as f64 + share)();
        if let Some(large) = self.large() {
            let (fit, measured) = large.stream(number, grids, &progress, &mut |row, rows| {
                (0..parts).try_for_each(|part| write([part, 0, row], &rows[part]))
            })?;
            return visit(Piece { fit: &fit, frame, plane: None, measured: Some(measured) });
        }
        let volume = self
            .across
            .map(|axis| Ok::<_, AnalysisError>((axis, self.data.field(number, self.cuts)?)));
        let (volume, grids) = (volume.transpose()?, self.of_piece(grids));
        let count = self.across.map_or(1, |axis| self.axes[axis].grid().points());
        for index in 0..count {
            progress(index as f64 / count as f64)?;
            let fit = match &volume {
                Some((axis, volume)) => {
                    let values = volume.values().index_axis_move(ndarray::Axis(*axis), index);
                    let values = values.iter().copied().collect();
                    self.fit(&volume.with_values(self.of_piece(&self.axes), values)?, (&[], None))?
                }
                None if frame < self.made.len() => self.made[frame].clone(),
                None => self.fit_frame(number, guide)?,
            };
            visit(Piece { fit: &fit, frame, plane: self.across.map(|_| index), measured: None })?;
            for (part, evaluate) in [Fit::on, Fit::error_estimate_on].iter().enumerate().take(parts)
            {
                write([part, self.across.unwrap_or(0), index], evaluate(&fit, &grids)?.as_slice())?;
            }
        }
        Ok(())
    }
}
