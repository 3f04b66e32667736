//! The figures and the numbers of a view.

use rayon::prelude::*;
use ringless_analysis::Measure;
use ringless_output::figure::Figure;
use serde::Serialize;

use crate::form::Form;
use crate::scene::Scene;

/// The drawings' type has a fixed size. This many inches to the page's rem make it nearly the page's own.
const INCHES_PER_REM: f64 = 0.122;

/// What a view has to show, before it is drawn.
pub(crate) struct View {
    /// The solution, its error, its coefficients, and its poles if it has any.
    pub figures: Vec<(&'static str, Figure)>,
    /// Whether the map of the Padé degrees is shown.
    pub has_map: bool,
    /// Those of the plane that the line is cut from.
    pub pictures: Vec<(String, Figure)>,
    /// Each with its values before and after.
    pub measures: Vec<(Measure, [f64; 2])>,
    /// Their count, if the fit may have any.
    pub real_poles: Option<usize>,
    pub explanation: String,
    pub warnings: Vec<String>,
    /// What follows the command that makes the data.
    pub command: String,
}

#[derive(Serialize)]
pub(crate) struct Drawn {
    figures: Vec<Drawing>,
    pictures: Vec<Drawing>,
    table: Vec<[String; 3]>,
    /// The measures with all their digits.
    digits: Vec<[f64; 2]>,
    explanation: String,
    warnings: Vec<String>,
    command: String,
    has_map: bool,
}

#[derive(Serialize)]
struct Drawing {
    title: String,
    svg: String,
    /// Each label with its colour.
    legend: Vec<(String, &'static str)>,
}

impl View {
    pub fn drawn(self, scene: &Scene, form: &Form) -> Drawn {
        let side = |name: &str, usual: f64| {
            let given = form
                .given(name)
                .and_then(|text| text.parse().ok())
                .filter(|rems: &f64| rems.is_finite());
            INCHES_PER_REM * given.unwrap_or(usual).clamp(8.0, 80.0)
        };
        let size = (side("width", 28.0), side("height", 13.0));
        let large = (side("main_width", 28.0), side("main_height", 13.0));
        let drawing = |title: &str, figure: &Figure, size| {
            let (svg, legend) = figure.bare(size);
            let legend = legend.into_iter().map(|(label, colour)| (label.into(), colour)).collect();
            Drawing { title: title.into(), svg, legend }
        };
        let Self { figures, pictures, measures, explanation, warnings, command, has_map, .. } =
            self;
        let row = |&(measure, [before, after]): &(Measure, [f64; 2])| {
            [measure.heading(), measure.show(before), measure.show(after)]
        };
        let poles =
            self.real_poles.map(|count| ["real poles".into(), String::new(), count.to_string()]);
        let table = measures.iter().map(row).chain(poles).collect();
        let digits = measures.iter().map(|(_, values)| *values).collect();
        let warnings = [scene.warnings.clone(), warnings].concat();
        let command =
            scene.solve.iter().map(|solve| format!("{solve}\n")).collect::<String>() + &command;
        let size_of = |number: usize| if number == 0 && pictures.is_empty() { large } else { size };
        let figures = figures.par_iter().enumerate();
        let figures = figures
            .map(|(number, (title, figure))| drawing(title, figure, size_of(number)))
            .collect();
        let pictures =
            pictures.par_iter().map(|(title, figure)| drawing(title, figure, large)).collect();
        Drawn { figures, pictures, table, digits, explanation, warnings, command, has_map }
    }
}
