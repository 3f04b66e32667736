use std::sync::Arc;

use ringless_analysis::TestPoints;
use ringless_basis::{Field, Grid, NamedCut};
use ringless_cases::words::{command_line, quoted};

use crate::plane::Plane;

/// Where the printed commands put their run.
const RUN: &str = "runs/view";

/// The data of a view.
pub(crate) struct Scene {
    pub line: Field,
    /// The plane that the line is cut from, if it is shown.
    pub plane: Option<(Arc<Plane>, NamedCut)>,
    pub test_points: Arc<TestPoints>,
    pub shock_distance: Option<f64>,
    /// What its file says that the line is.
    pub origin: Option<String>,
    /// What is in doubt about the data themselves.
    pub warnings: Vec<String>,
    /// Whether the job is to differentiate the line. The truth is then its derivative.
    pub differentiates: bool,
    /// The command that makes the data, unless they are a file's; and the arguments that read them.
    pub solve: Option<String>,
    pub input: String,
}

impl Scene {
    pub fn new(line: Field, test_points: Arc<TestPoints>, input: String) -> Self {
        Self {
            line,
            plane: None,
            test_points,
            shock_distance: None,
            origin: None,
            warnings: Vec::new(),
            differentiates: false,
            solve: None,
            input,
        }
    }

    /// A field of the run that these settings make.
    pub fn of_run(name: &str, settings: &[String], line: Field, points: Arc<TestPoints>) -> Self {
        let solve = format!("{} --out {RUN} --force", command_line("solve", name, settings));
        let input = format!("{RUN} --field {}", quoted(line.name()));
        Self { solve: Some(solve), ..Self::new(line, points, input) }
    }

    pub fn grid(&self) -> &Grid {
        self.line.axes()[0].grid()
    }
}
