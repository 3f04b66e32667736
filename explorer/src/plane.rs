//! A plane: the controls of its cut, and its pictures.

use std::sync::{Arc, Mutex};

use ringless_analysis::plots::{picture, spread};
use ringless_analysis::{AnalysisError, Fit, Options, reconstruct};
use ringless_basis::{Field, NamedCut, range_of};
use ringless_cases::words::quoted;
use ringless_output::figure::{Figure, Role, Trace};
use ringless_reconstruct::Method;

use crate::ExplorerError;
use crate::form::{Form, number_text};

/// The slider of the cut has so many stops, and the pictures so many points a side, at most.
const MOST_STOPS: usize = 257;
const MOST_SIDE: usize = 384;

/// A plane with its last reconstruction, which moving the cut does not change.
pub(crate) struct Plane {
    pub field: Field,
    last: Arc<Last>,
}

/// One for all the planes of a run or a field, which bounds the memory.
pub(crate) type Last = Mutex<Option<Arc<Reconstructed>>>;

pub(crate) struct Reconstructed {
    options: Options,
    fit: Fit,
    /// Before and after.
    pictures: [Field; 2],
}

impl Plane {
    pub fn new(field: Field, last: &Arc<Last>) -> Arc<Self> {
        Arc::new(Self { field, last: Arc::clone(last) })
    }

    /// The cut that the address names, or else the usual one.
    pub fn read_cut(&self, form: &mut Form, usual: &NamedCut) -> Result<NamedCut, ExplorerError> {
        let axes = self.field.axes();
        let names: Vec<(&str, &str)> = axes.iter().map(|axis| (axis.name(), axis.name())).collect();
        let own = names.iter().position(|name| name.0 == usual.axis).unwrap_or(0);
        let number = form.choice("across", "Cut at a fixed", &names, own)?;
        let grid = axes[number].grid();
        let start = if number == own { usual.position } else { grid.interval().point(0.0) };
        let mut stops: Vec<f64> =
            spread(0..=grid.points() - 1, MOST_STOPS).iter().map(|&j| grid.nodes()[j]).collect();
        stops.retain(|&stop| number_text(stop) != number_text(start));
        stops.insert(stops.partition_point(|&stop| stop < start), start);
        stops.dedup();
        let position =
            stops[form.slider("cut", &format!("Cut at {}", names[number].0), &stops, start)?];
        Ok(NamedCut::new(names[number].0, position))
    }

    /// Before and after, on one scale, with the cut and the edges. A method for lines gives way to `auto`.
    pub fn pictures(
        &self,
        cut: &NamedCut,
        options: &Options,
        origin: Option<&str>,
    ) -> Result<Vec<(String, Figure)>, ExplorerError> {
        let mut options = options.clone();
        if !options.method_for(self.field.axes()[1].grid()).takes_planes() {
            let origin = options.origin.or(origin.and_then(|name| name.parse().ok()));
            options = Options::new(Method::Auto);
            options.origin = origin;
        }
        let done = self.reconstructed(options)?;
        let (range, axes) =
            (range_of(done.pictures.iter().flat_map(Field::as_slice)), self.field.axes());
        let across = cut.across(axes).map_err(AnalysisError::from)?;
        let (along, fixed) = (axes[1 - across].grid().interval(), [cut.position; 2]);
        let along = [along.start(), along.end()];
        let (x, y) = if across == 0 { (along, fixed) } else { (fixed, along) };
        let [raw, own] = done
            .pictures
            .each_ref()
            .map(|plane| picture(plane, range).with([Trace::line("", Role::Exact, &x, &y)]));
        Ok(vec![
            ("Raw plane".into(), Figure::new("", [raw.with(done.fit.edge_traces())])),
            (format!("Whole plane, by {}", done.fit.method()), Figure::new("", [own])),
        ])
    }

    /// The fit along a cut, which agrees with the picture.
    pub fn cut(&self, cut: &NamedCut, options: &Options) -> Result<Fit, AnalysisError> {
        self.reconstructed(options.clone())?.fit.cut(cut, options)
    }

    fn reconstructed(&self, options: Options) -> Result<Arc<Reconstructed>, AnalysisError> {
        let last = || self.last.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(done) =
            last().clone().filter(|done| done.options == options && done.fit.raw() == &self.field)
        {
            return Ok(done);
        }
        let side = self
            .field
            .axes()
            .iter()
            .map(|axis| 3 * axis.grid().points())
            .max()
            .map(|side| side.min(MOST_SIDE));
        let (raw, fit) = (
            reconstruct(&self.field, &Options::new(Method::None))?,
            reconstruct(&self.field, &options)?,
        );
        let done = Arc::new(Reconstructed {
            pictures: [raw.resample(side)?, fit.resample(side)?],
            options,
            fit,
        });
        *last() = Some(Arc::clone(&done));
        Ok(done)
    }
}

/// The argument with which the `ringless` command takes a cut.
pub(crate) fn cut_argument(cut: &NamedCut) -> String {
    format!(" --cut {}", quoted(&format!("{}={}", cut.axis, cut.position)))
}
