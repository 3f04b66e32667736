//! A statement, compiled: its residuals and their partial derivatives, and the order of each equation.

use ringless_formula::variable::{EIGENVALUE, JETS, TIME};
use ringless_formula::{Algebra, Expression, Jet, Program, Side};

use super::statement::Statement;
use crate::SolverError;

/// One real equation or boundary condition.
#[derive(Debug, Clone)]
pub(super) struct Block {
    pub text: String,
    /// `None` for an equation.
    pub side: Option<Side>,
    /// Along x and y, how many fewer points it has than there are modes.
    pub orders: [usize; 2],
    /// The component whose highest derivative it sets.
    pub component: usize,
    pub residual: Program,
    /// The residual's derivative with respect to each of its jets, by their numbers.
    pub partials: Vec<(usize, Program)>,
    /// The derivatives of those with respect to the eigenvalue.
    pub by_eigenvalue: Vec<(usize, Program)>,
}

/// A system of first order in time: with u_tt, the velocity u_t is a further field.
#[derive(Debug, Clone)]
pub(super) struct Model {
    pub fields: Vec<String>,
    /// The real components of each field.
    pub parts: usize,
    pub jets: Vec<Jet>,
    /// The equations, then the conditions.
    pub blocks: Vec<Block>,
    /// What the equations differentiate along x or y, if it holds that coordinate itself.
    pub differentiated: Vec<(usize, Program)>,
}

/// An equation or a condition, with an expression for each part.
struct Row {
    text: String,
    side: Option<Side>,
    parts: Vec<Expression>,
}

impl Model {
    pub fn new(
        statement: &Statement,
        algebra: &mut Algebra,
        is_periodic: &[bool],
    ) -> Result<Self, SolverError> {
        let equations = statement.equations.iter().map(|text| (None, text.as_str()));
        let conditions =
            statement.conditions(is_periodic)?.into_iter().map(|(side, text)| (Some(side), text));
        let mut rows = Vec::new();
        for (side, text) in equations.chain(conditions) {
            let parts = algebra.residual(text, side).map_err(|cause| {
                let hint = if side.is_some() && !text.contains('=') {
                    "; write a condition as an equation, such as `u = 0` or `u_x = 0`"
                } else {
                    ""
                };
                SolverError::Setup(cause + hint)
            })?;
            rows.push(Row { text: text.into(), side, parts });
        }
        let (count, given) = (statement.equations.len(), rows.len());
        let mut model = Self {
            fields: algebra.fields().into(),
            parts: algebra.parts(),
            jets: Vec::new(),
            blocks: Vec::new(),
            differentiated: (algebra.differentiated().iter())
                .map(|&(axis, inner)| (axis, algebra.program(inner)))
                .filter(|(axis, inner)| *axis < TIME && inner.depends_on(*axis))
                .collect(),
        };
        let waves = model.add_velocities(algebra, &mut rows)?;
        rows.iter().for_each(|row| model.compile(algebra, row));
        model.jets = algebra.jets().iter().map(|&jet| model.of_first_order(jet, &waves)).collect();
        let is_empty = |row: &&[Block]| row.iter().all(|block| block.partials.is_empty());
        if let Some(row) = model.blocks.chunks(model.parts).find(is_empty) {
            let (text, fields) = (&row[0].text, algebra.fields().join(", "));
            return Err(SolverError::Setup(format!(
                "`{text}` holds none of the unknowns ({fields}); write, for example, `{} = 0`",
                model.fields[0]
            )));
        }
        for axis in (0..is_periodic.len()).rev() {
            let needed = model.assign(axis, is_periodic[axis])?;
            let given =
                rows.iter().filter(|row| row.side.is_some_and(|side| side.axis == axis)).count();
            if needed != given {
                let along = if is_periodic.len() > 1 {
                    [" on the left and right", " on the bottom and top"][axis]
                } else {
                    ""
                };
                let advice = if given == 0 { "; or say that the ends are `periodic`" } else { "" };
                return Err(SolverError::Conditions { needed, given, along, advice });
            }
        }
        model.place_conditions();
        if waves.len() == count
            && model.blocks[count * model.parts..given * model.parts]
                .iter()
                .all(|block| model.is_steady(block, count))
        {
            model.constrain_velocities(algebra, &rows[count..given], &waves);
        }
        Ok(model)
    }

    /// Adds the equation ∂u/∂t = u_t for each field with a u_tt, and returns those fields.
    fn add_velocities(
        &mut self,
        algebra: &mut Algebra,
        rows: &mut Vec<Row>,
    ) -> Result<Vec<usize>, SolverError> {
        let expressions = rows.iter().flat_map(|row| &row.parts);
        let used: Vec<Jet> = expressions
            .flat_map(|&part| jets_of(&algebra.program(part)))
            .map(|number| algebra.jets()[number])
            .collect();
        if used.iter().any(|jet| jet.orders[2] > 2) {
            return Err(SolverError::Setup(
                "a derivative in time may be of order 2 at most; add a field for u_t".into(),
            ));
        }
        let is_wave = |&field: &usize| {
            used.iter().any(|jet| jet.component / self.parts == field && jet.orders[2] == 2)
        };
        let waves: Vec<usize> = (0..self.fields.len()).filter(is_wave).collect();
        for &field in &waves {
            let name = format!("{}_t", self.fields[field]);
            let part = |part: usize| {
                // An order of 3 stands for the rate of u itself, which `of_first_order` sorts out.
                let jet = |order: usize| Jet {
                    component: field * self.parts + part,
                    orders: [0, 0, order],
                };
                algebra.difference([jet(3), jet(1)])
            };
            rows.push(Row {
                text: name.clone(),
                side: None,
                parts: (0..self.parts).map(part).collect(),
            });
            self.fields.push(name);
        }
        Ok(waves)
    }

    fn of_first_order(&self, Jet { component, orders: [x, y, t] }: Jet, waves: &[usize]) -> Jet {
        let wave = waves.iter().position(|&field| field == component / self.parts);
        match (wave, t) {
            (Some(number), 1 | 2) => {
                let velocity = self.fields.len() - waves.len() + number;
                Jet {
                    component: velocity * self.parts + component % self.parts,
                    orders: [x, y, t - 1],
                }
            }
            _ => Jet { component, orders: [x, y, t.min(1)] },
        }
    }

    /// Whether a condition is free of derivatives in time, among so many typed fields.
    fn is_steady(&self, block: &Block, typed: usize) -> bool {
        block.partials.iter().all(|(jet, _)| {
            self.jets[*jet].orders[2] == 0 && self.jets[*jet].component < typed * self.parts
        })
    }

    /// Gives the velocities the time derivatives of the conditions. Without them the conditions fix
    /// the velocities only through u, which an implicit step can follow and an explicit one cannot.
    fn constrain_velocities(&mut self, algebra: &mut Algebra, conditions: &[Row], waves: &[usize]) {
        let (typed, equations) = (waves.len() * self.parts, self.equations().count());
        let (own, others) = (|block: &Block| block.component < typed, self.blocks.len() - typed);
        // The new rows fit only if each typed equation sets a typed field.
        if !self.blocks[..typed].iter().all(own) || equations != 2 * typed {
            return;
        }
        for number in 0..typed {
            let setter = self.blocks[..typed].iter().find(|block| block.component == number);
            self.blocks[others + number].orders = setter.map_or([0; 2], |block| block.orders);
        }
        for Row { text, side, parts } in conditions {
            let parts = parts.iter().map(|&part| algebra.total(part, TIME)).collect();
            self.compile(algebra, &Row { text: text.clone(), side: *side, parts });
        }
        self.jets = algebra.jets().iter().map(|&jet| self.of_first_order(jet, waves)).collect();
    }

    fn compile(&mut self, algebra: &mut Algebra, row: &Row) {
        for &part in &row.parts {
            let (residual, mut partials, mut by_eigenvalue) =
                (algebra.program(part), Vec::new(), Vec::new());
            for jet in jets_of(&residual) {
                let Some(partial) = algebra.partial(part, JETS + jet) else { continue };
                partials.push((jet, algebra.program(partial)));
                by_eigenvalue.extend(
                    algebra.partial(partial, EIGENVALUE).map(|slope| (jet, algebra.program(slope))),
                );
            }
            let (text, side) = (row.text.clone(), row.side);
            self.blocks.push(Block {
                text,
                side,
                orders: [0; 2],
                component: 0,
                residual,
                partials,
                by_eigenvalue,
            });
        }
    }

    /// Pairs each equation with a field, so that the sum of the orders along an axis is greatest.
    /// That sum is the order of the system (Jacobi's bound), and so its count of conditions.
    fn assign(&mut self, axis: usize, is_periodic: bool) -> Result<usize, SolverError> {
        let (parts, count) = (self.parts, self.fields.len());
        let rows: Vec<usize> = (0..self.blocks.len())
            .step_by(parts)
            .filter(|&row| self.blocks[row].side.is_none())
            .collect();
        let order = |row: usize, field: usize| {
            let jets = self.blocks[row..row + parts]
                .iter()
                .flat_map(|block| &block.partials)
                .map(|(jet, _)| self.jets[*jet]);
            jets.filter(|jet| jet.component / parts == field).map(|jet| jet.orders[axis]).max()
        };
        let orders: Vec<Vec<Option<usize>>> =
            rows.iter().map(|&row| (0..count).map(|field| order(row, field)).collect()).collect();
        // For each set of fields: the best sum for the first so many equations, and the last one's field.
        let mut best = vec![Some((0, 0))];
        for set in 1..1usize << count {
            let own = &orders[set.count_ones() as usize - 1];
            let members = (0..count).filter(|field| set >> field & 1 == 1);
            best.push(
                members
                    .filter_map(|field| Some((best[set ^ 1 << field]?.0 + own[field]?, field)))
                    .max(),
            );
        }
        let (mut set, mut total) = (best.len() - 1, 0);
        for (&row, own) in rows.iter().zip(&orders).rev() {
            let (_, field) = best[set].ok_or(SolverError::Singular)?;
            let order = if is_periodic { 0 } else { own[field].unwrap_or(0) };
            for (part, block) in self.blocks[row..row + parts].iter_mut().enumerate() {
                (block.orders[axis], block.component) = (order, field * parts + part);
            }
            (set, total) = (set ^ 1 << field, total + order);
        }
        Ok(total)
    }

    /// A condition on the bottom or the top takes the place of a row of an equation's points, and so
    /// has as many. Those on the left and the right hold along the whole side.
    fn place_conditions(&mut self) {
        let mut free: Vec<(usize, usize)> = self
            .equations()
            .flat_map(|block| vec![(block.component, block.orders[0]); block.orders[1]])
            .collect();
        for block in
            self.blocks.iter_mut().filter(|block| block.side.is_some_and(|side| side.axis == 1))
        {
            let is_own = |(component, _): &(usize, usize)| {
                block.partials.iter().any(|(jet, _)| self.jets[*jet].component == *component)
            };
            block.orders[0] = free.remove(free.iter().position(is_own).unwrap_or(0)).1;
        }
    }

    pub fn equations(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.side.is_none())
    }

    pub fn components(&self) -> usize {
        self.parts * self.fields.len()
    }

    /// The first block with a partial derivative that reads one of some variables.
    pub fn varying(&self, is_variable: impl Fn(usize) -> bool) -> Option<&Block> {
        self.blocks.iter().find(|block| {
            block.partials.iter().any(|(_, partial)| partial.variables().any(&is_variable))
        })
    }

    pub fn is_linear(&self) -> bool {
        self.varying(|variable| variable >= JETS).is_none()
    }
}

/// The numbers of the jets that a program reads.
pub(super) fn jets_of(program: &Program) -> Vec<usize> {
    let mut jets: Vec<usize> =
        program.variables().filter_map(|number| number.checked_sub(JETS)).collect();
    jets.sort_unstable();
    jets.dedup();
    jets
}
