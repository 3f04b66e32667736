//! An evolution equation with its initial data.

use std::sync::Arc;

use ringless_basis::Grid;
use ringless_formula::variable::{JETS, TIME};
use ringless_formula::{Formula, Unknowns};

use super::transient::{Steps, Transient};
use crate::SolverError;
use crate::linear::dense::largest;
use crate::typed::basis::Basis;
use crate::typed::collocation::Collocation;
use crate::typed::data::Data;
use crate::typed::model::Model;
use crate::typed::newton;
use crate::typed::series::{Series, relative};
use crate::typed::span::Span;
use crate::typed::statement::Statement;
use crate::typed::unseen;

/// Initial data are expanded on so many points, which show a narrow peak too.
const FINE: [usize; 2] = [1 << 11, 1 << 16];

/// Evolution equations with their boundary conditions and initial data, on any grid.
///
/// ```
/// use ringless_basis::{Grid, GridKind, Interval};
/// use ringless_solvers::typed::{Statement, Steps};
/// use ringless_solvers::{StepSize, TimeLoop};
///
/// let heat = Statement::new(["u_t = u_xx"]).ends(["u = 0"]).with_initial_data(["cos(pi*x/2)"], false)?;
/// let grid = Grid::new(GridKind::ChebyshevLobatto, 17, Interval::REFERENCE)?;
/// let start = heat.start(&grid, 0.0, &heat.initial_values(&grid, 0.0)?, Steps::new(0.0, 1.0))?;
/// let mut run = TimeLoop::new(start, 0.0, StepSize::Cfl(1.0));
/// run.advance_to(1.0)?;
/// let middle = run.stepper().values()[0][8];
/// assert!((middle - (-std::f64::consts::PI.powi(2) / 4.0).exp()).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct InitialValueProblem {
    pub(super) model: Arc<Model>,
    initial: Data,
    /// Functions of x that stand for the formulas of some components.
    sampled: Vec<(usize, Formula)>,
    is_periodic: bool,
    clocks: Vec<Formula>,
    pub(super) tolerance: Option<f64>,
}

impl Statement {
    /// Makes an evolution problem, from a formula for each field in turn, or such as `u_t = sin(x)`.
    /// The velocity of an equation with `u_tt` that is not given is its field's formula's derivative in t. With no formula at
    /// all, the run starts from the simplest polynomial that satisfies the boundary conditions.
    pub fn with_initial_data(
        &self,
        initial: impl IntoIterator<Item = impl AsRef<str>>,
        is_periodic: bool,
    ) -> Result<InitialValueProblem, SolverError> {
        let initial: Vec<String> = initial.into_iter().map(|text| text.as_ref().into()).collect();
        let mut algebra =
            self.algebra(&initial, Unknowns { has_time: true, ..Unknowns::default() })?;
        let is_periodic = is_periodic || self.is_periodic(0);
        let (model, is_simplest) =
            (Model::new(self, &mut algebra, &[is_periodic])?, initial.is_empty() && !is_periodic);
        let initial = Data::read(&initial, &mut algebra, &model.fields)?;
        let jets = &model.jets;
        let rates = || {
            model
                .blocks
                .iter()
                .flat_map(|block| {
                    block.partials.iter().map(move |(jet, slope)| (block, jets[*jet], slope))
                })
                .filter(|(_, jet, _)| jet.orders[2] > 0)
        };
        let has_rate =
            |field: usize| rates().any(|(_, jet, _)| jet.component / model.parts == field);
        let fault = if rates().next().is_none() {
            "no equation has a derivative in time, such as `u_t`".into()
        } else if let Some((block, ..)) =
            rates().find(|(.., slope)| slope.variables().any(|own| own == TIME || own >= JETS))
        {
            format!(
                "in `{}`, the factor of the highest time derivative may depend on x alone; divide by it",
                block.text
            )
        } else if let Some(field) = (0..algebra.fields().len())
            .find(|&field| has_rate(field) && initial.0[field].is_none() && !is_simplest)
        {
            format!(
                "`{0}` has no initial data; give, for example, `{0} = sin(pi*x)` in `initial`",
                model.fields[field]
            )
        } else {
            let clocks = algebra.clocks().into();
            return Ok(InitialValueProblem {
                model: model.into(),
                initial,
                sampled: Vec::new(),
                is_periodic,
                clocks,
                tolerance: self.tolerance,
            });
        };
        Err(SolverError::Setup(fault))
    }
}

impl InitialValueProblem {
    /// The names of the fields. An equation with `u_tt` adds `u_t`.
    pub fn fields(&self) -> &[String] {
        &self.model.fields
    }

    /// Whether each field has two components: its real and its imaginary part.
    pub fn is_complex(&self) -> bool {
        self.model.parts == 2
    }

    /// The same with a function of x, taken at the nodes, in place of a component's formula.
    #[must_use]
    pub fn with_sampled(mut self, component: usize, function: Formula) -> Self {
        self.sampled.push((component, function));
        self
    }

    fn sample(&self, grid: &Grid, values: &mut [Vec<f64>]) {
        for (component, function) in &self.sampled {
            if let Some(own) = values.get_mut(*component) {
                *own = grid.nodes().iter().map(|&x| function.at(&[x])).collect();
            }
        }
    }

    /// Each component at the nodes: the series of its formula, as far as the grid holds it.
    pub fn initial_values(&self, grid: &Grid, t: f64) -> Result<Vec<Vec<f64>>, SolverError> {
        let (basis, parts) = (self.basis(grid)?, self.model.parts);
        if self.initial.0.iter().all(Option::is_none) {
            let bases = [basis.with(16), Basis::CONSTANT];
            let coefficients = newton::simplest(&Collocation::new(&self.model, bases)?);
            return Ok(Series { bases, coefficients }.values(std::slice::from_ref(grid)));
        }
        // A formula such as sin(x)/x fails at one point, which the grid itself may not have.
        let mut values = match self.fine_series(basis, t, false) {
            Some(series) => series.on([basis, Basis::CONSTANT]).values(std::slice::from_ref(grid)),
            None => self.initial.values(parts, std::slice::from_ref(grid), t),
        };
        self.sample(grid, &mut values);
        let is_unfit = |u: &f64| u.is_nan() || u.abs() > 1e150;
        match values
            .iter()
            .enumerate()
            .find_map(|(number, u)| Some((number, u.iter().position(is_unfit)?)))
        {
            Some((number, j)) => Err(SolverError::Setup(format!(
                "the initial `{}` is not finite at x = {}",
                self.model.fields[number / parts],
                grid.nodes()[j]
            ))),
            None => Ok(values),
        }
    }

    /// That of the initial data, with far more modes than a basis has.
    fn fine_series(&self, basis: Basis, t: f64, with_samples: bool) -> Option<Series> {
        let on = |points: usize| {
            let points =
                points.max(2 * basis.modes.next_power_of_two()) + usize::from(!self.is_periodic);
            let fine = [basis.grid(points)?];
            let mut values = self.initial.averaged(self.model.parts, &fine[0], t);
            if with_samples {
                self.sample(&fine[0], &mut values);
            }
            Some(Series::of_values([basis.with(points), Basis::CONSTANT], &fine, &values))
                .filter(|series| largest(&series.coefficients) < 1e150)
        };
        let is_resolved = |series: &Series| {
            with_samples
                || relative(
                    &series.tails(0, self.model.parts),
                    &[largest(&series.coefficients); 16],
                ) < 1e-12
        };
        on(FINE[0]).filter(is_resolved).or_else(|| on(FINE[1]))
    }

    /// The greatest mode of the initial data that a grid lacks, over their size, if the grid's own
    /// highest modes give no sign of it.
    pub fn unseen_initial_data(&self, grid: &Grid, t: f64) -> f64 {
        let unseen = || {
            let basis = self.basis(grid).ok()?;
            let own = Series::of_values(
                [basis, Basis::CONSTANT],
                std::slice::from_ref(grid),
                &self.initial_values(grid, t).ok()?,
            );
            let fine = self.fine_series(basis, t, !self.sampled.is_empty())?;
            let lacking = fine.components().map(|a| largest(&a[basis.modes..])).fold(0.0, f64::max);
            (lacking > 10.0 * largest(&own.tails(0, 1)))
                .then(|| lacking / largest(&fine.coefficients))
        };
        unseen().unwrap_or(0.0)
    }

    /// A boundary condition that the initial data break by a thousandth of their size, or more.
    pub fn broken_condition(&self, grid: &Grid, t: f64) -> Option<&str> {
        let bases = [self.basis(grid).ok()?, Basis::CONSTANT];
        let state = Series::of_values(
            bases,
            std::slice::from_ref(grid),
            &self.initial_values(grid, t).ok()?,
        );
        let on = Collocation::new(&self.model, bases).ok()?;
        let (residual, size) = (on.residual(t, &state.coefficients), largest(&state.coefficients));
        let mut conditions =
            self.model.blocks.iter().zip(&on.rows).filter(|(block, _)| block.side.is_some());
        conditions
            .find(|(_, (_, rows))| largest(&residual[rows.clone()]) > 1e-3 * size)
            .map(|(block, _)| &block.text[..])
    }

    fn basis(&self, grid: &Grid) -> Result<Basis, SolverError> {
        let basis = Span::Grid(grid.clone()).basis()?;
        (basis.is_periodic == self.is_periodic).then_some(basis).ok_or_else(|| {
            SolverError::Setup("a periodic problem needs a Fourier grid, and any other a Chebyshev or Legendre grid".into())
        })
    }

    /// A stepper at a time, from each component's values at the nodes.
    pub fn start(
        &self,
        grid: &Grid,
        t: f64,
        values: &[Vec<f64>],
        steps: Steps,
    ) -> Result<Transient, SolverError> {
        if values.len() != self.model.components()
            || values.iter().any(|u| u.len() != grid.points() || !largest(u).is_finite())
        {
            return Err(SolverError::Setup(
                "the initial state needs a finite value of each component at each node".into(),
            ));
        }
        let series = Series::of_values(
            [self.basis(grid)?, Basis::CONSTANT],
            std::slice::from_ref(grid),
            values,
        );
        unseen::check_jumps(&self.model, series.bases)?;
        let changes =
            self.clocks.iter().flat_map(|clock| clock.changes(0, &[0.0], [steps.start, steps.end]));
        Transient::new(
            &self.model,
            (grid, series),
            t,
            steps,
            changes.map(|change| (change.at, change.width)).collect(),
        )
    }
}
