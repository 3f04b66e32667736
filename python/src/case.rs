use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use ringless::analysis::Observer;
use ringless::cases::{self, Existing, InitialData, RunError, RunFolder, solve_in_memory};
use ringless::output::snapshots::{Extent, Layout, SnapshotFile};

use crate::failure::of_run;
use crate::grid::Grid;
use crate::request::Numbers;
use crate::table::Table;
use crate::values::Values;
use crate::variable::{Coordinate, Variable};
use crate::work::{Watch, Worker, lock};

#[pyclass(frozen, module = "ringless._core")]
pub struct Case {
    case: cases::Case,
    calls: Arc<Calls>,
}

/// What the calls of a case's Python functions share with the work that makes them.
#[derive(Default)]
struct Calls {
    stop: Mutex<Arc<AtomicBool>>,
    /// The first exception. After it, and after Ctrl-C, every value is NaN and Python is left alone.
    exception: Mutex<Option<PyErr>>,
}

impl Calls {
    fn call(&self, function: &Py<PyAny>, coordinates: &[&[f64]]) -> Vec<f64> {
        if lock(&self.stop).load(Relaxed) || lock(&self.exception).is_some() {
            return Vec::new();
        }
        let values = Python::attach(|py| {
            let arrays = PyTuple::new(py, coordinates.iter().map(|x| PyArray1::from_slice(py, x)))?;
            function.call1(py, arrays)?.extract::<Numbers>(py)
        });
        values.map(|values| values.0).unwrap_or_else(|exception| {
            lock(&self.exception).get_or_insert(exception);
            Vec::new()
        })
    }

    /// A function's exception outranks whatever came of its missing values.
    fn run<T: Send + 'static>(
        self: &Arc<Self>,
        py: Python<'_>,
        worker: &Worker,
        work: impl FnOnce(&Watch) -> Result<T, RunError> + Send + 'static,
    ) -> PyResult<T> {
        let calls = Arc::clone(self);
        let result = worker.run(py, move |watch| {
            *lock(&calls.stop) = Arc::clone(&watch.stop);
            watch.begin("solving");
            work(watch).map_err(of_run)
        });
        lock(&self.exception).take().map_or(result, Err)
    }
}

#[pymethods]
impl Case {
    /// The source is a name or a path, or else TOML. A function has its key and its label.
    /// With the grid of a line, the functions are tabulated.
    #[new]
    fn new(
        py: Python<'_>,
        source: String,
        is_toml: bool,
        settings: Vec<String>,
        functions: Vec<(String, String, Py<PyAny>)>,
        line: Option<Grid>,
        worker: Worker,
    ) -> PyResult<Self> {
        let calls = Arc::new(Calls::default());
        let shared = Arc::clone(&calls);
        let given = move |(key, label, function): (String, String, Py<PyAny>)| {
            let calls = Arc::clone(&shared);
            let call = move |coordinates: &[&[f64]]| calls.call(&function, coordinates);
            let table = line.as_ref().map(|Grid(grid)| {
                let table =
                    Table::new([grid.interval().start(), grid.interval().end()], |x| call(&[x]));
                (table, grid.nodes().to_vec(), call(&[grid.nodes()]))
            });
            InitialData::new(&key, &label, move |coordinates| {
                let known = match (&table, coordinates) {
                    (Some((table, nodes, values)), [[x]]) => {
                        let node = nodes.binary_search_by(|node| node.total_cmp(x));
                        node.map_or_else(|_| table.at(*x), |j| values.get(j).copied())
                    }
                    _ => None,
                };
                known.map_or_else(|| call(coordinates), |value| vec![value])
            })
        };
        let case = calls.run(py, &worker, move |_| {
            let given: Vec<InitialData> = functions.into_iter().map(given).collect();
            match is_toml {
                true => cases::Case::parse_with(&source, &settings, &given),
                false => cases::Case::open_with(&source, &settings, &given),
            }
        })?;
        Ok(Self { case, calls })
    }

    fn title(&self) -> &str {
        self.case.title()
    }

    fn toml(&self) -> String {
        self.case.to_toml()
    }

    fn text(&self, key: &str) -> Option<String> {
        self.case.text(key)
    }

    fn warnings(&self) -> Vec<String> {
        self.case.problem().warnings()
    }

    /// The first and the last time.
    fn span(&self) -> (f64, f64) {
        let schedule = self.case.problem().schedule();
        (schedule.start(), schedule.end())
    }

    /// Along x, and on a plane along y.
    fn grids(&self) -> Vec<Grid> {
        let layout = self.case.problem().layout();
        layout.grids(Extent::Whole).into_iter().rev().cloned().map(Grid).collect()
    }

    /// The fields and then the series; and the warnings of the run.
    fn solve(
        &self,
        py: Python<'_>,
        out: Option<PathBuf>,
        force: bool,
        resume: bool,
        worker: Worker,
    ) -> PyResult<(Vec<Variable>, Vec<String>)> {
        let existing = match (force, resume) {
            (true, _) => Existing::Replace,
            (_, true) => Existing::Resume,
            _ => Existing::Refuse,
        };
        let case = self.case.clone();
        self.calls.run(py, &worker, move |watch| {
            let mut layout = case.problem().layout();
            let (times, values, warnings) = match &out {
                Some(folder) => in_folder(case, (folder, existing), &mut layout, watch)?,
                None => in_memory(&case, watch)?,
            };
            let variable = |(number, ((name, _), values)): (usize, ((&str, _), _))| {
                let field = layout.fields.get(number);
                let axes = field.map_or(Vec::new(), |field| layout.axes(field.extent));
                let sides =
                    axes.into_iter().map(|(name, grid)| Coordinate::on(name, grid, Vec::new()));
                Variable {
                    name: name.into(),
                    axes: [Coordinate::new("t", &times, Vec::new())]
                        .into_iter()
                        .chain(sides)
                        .collect(),
                    values: Values(values),
                    attributes: field.map_or(Vec::new(), |field| field.attributes.clone()),
                }
            };
            Ok((layout.datasets().zip(values).enumerate().map(variable).collect(), warnings))
        })
    }

    /// The first field at each time, on some x and perhaps y, where an exact solution is known.
    fn exact(
        &self,
        py: Python<'_>,
        times: Vec<f64>,
        points: Vec<Numbers>,
        worker: Worker,
    ) -> PyResult<Vec<Option<Values>>> {
        let case = self.case.clone();
        self.calls.run(py, &worker, move |watch| {
            let at = |(number, &t): (usize, &f64)| {
                (watch as &dyn Observer)
                    .report("exact solution", number as f64 / times.len() as f64)?;
                Ok(match &points[..] {
                    [x] => case.problem().exact(t).map(|truth| truth.evaluate(&x.0)),
                    [x, y] => case.problem().truth_on_plane(t, &x.0, &y.0),
                    _ => None,
                }
                .map(Values))
            };
            times.iter().enumerate().map(at).collect()
        })
    }
}

/// The times, for each dataset of the layout all its values, and the warnings.
type Solution = (Vec<f64>, Vec<Vec<f64>>, Vec<String>);

fn in_memory(case: &cases::Case, watch: &Watch) -> Result<Solution, RunError> {
    let (mut times, mut all) =
        (Vec::new(), vec![Vec::new(); case.problem().layout().datasets().count()]);
    let mut warnings = Vec::new();
    for snapshot in solve_in_memory(case, watch)? {
        warnings = snapshot.warnings;
        times.push(snapshot.time);
        all.iter_mut().zip(snapshot.fields).for_each(|(all, values)| all.extend(values));
    }
    Ok((times, all, warnings))
}

/// A resumed run keeps its own grid, which then replaces the layout's.
fn in_folder(
    case: cases::Case,
    (folder, existing): (&Path, Existing),
    layout: &mut Layout,
    watch: &Watch,
) -> Result<Solution, RunError> {
    let run = RunFolder::claim(case, Some(folder), existing)?;
    watch.is_saving.store(true, Relaxed);
    run.solve(watch)?;
    let file = SnapshotFile::open(&run.snapshots())?;
    if file.layout().x != layout.x {
        layout.x = file.layout().x.clone();
    }
    let dataset = |(name, _): (&str, _)| {
        let frames = (0..file.times().len()).map(|frame| file.values(name, frame));
        Ok(frames.collect::<Result<Vec<_>, _>>()?.concat())
    };
    let values = layout.datasets().map(dataset).collect::<Result<_, RunError>>()?;
    Ok((file.times().into(), values, file.layout().warnings.clone()))
}
