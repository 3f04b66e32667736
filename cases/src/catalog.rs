//! The built-in cases.

use crate::RunError;
use crate::words::plausible;

/// A case file that is embedded in the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// The name that runs it.
    pub name: &'static str,
    /// The file.
    pub toml: &'static str,
}

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(BuiltIn { name: $name, toml: include_str!(concat!("../builtin/", $name, ".toml")) }),*]
    };
}

/// Every built-in case. The first one of each solver holds that solver's defaults.
pub fn built_ins() -> &'static [BuiltIn] {
    embed![
        "burgers_legendre",
        "burgers_fourier",
        "sawtooth",
        "burgers_fd4_wave",
        "burgers_fd4_shock",
        "shock_entropy",
        "advection",
        "buckley_leverett",
        "kdv",
        "sod",
        "lax",
        "dam_break",
        "blast_waves",
        "shu_osher",
        "brio_wu",
        "bernoulli_derivative",
        "rotation",
        "burgers_plane",
        "explosion",
        "riemann_plane",
        "kelvin_helmholtz",
        "dam_break_plane",
        "orszag_tang",
        "boussinesq",
        "function",
        "allen_cahn",
        "kuramoto_sivashinsky",
        "schrodinger",
        "wave",
        "poisson",
        "bratu",
        "orr_sommerfeld"
    ]
}

impl BuiltIn {
    /// The built-in case of a name; an error names the nearest one.
    pub fn named(name: &str) -> Result<Self, RunError> {
        let wanted = name.to_lowercase().replace('-', "_");
        let found = built_ins().iter().find(|case| case.name == wanted);
        found.copied().ok_or_else(|| {
            let known: Vec<&str> = built_ins().iter().map(|case| case.name).collect();
            let nearest = plausible(name, known.clone()).unwrap_or_default().into();
            RunError::UnknownCase { name: name.into(), nearest, known }
        })
    }

    /// What the case solves, in a line.
    pub fn title(self) -> String {
        self.text_of("title")
    }

    pub(crate) fn text_of(self, key: &str) -> String {
        let table = self.table();
        table.get(key).and_then(|value| value.as_str()).unwrap_or_default().into()
    }

    pub(crate) fn table(self) -> toml::Table {
        toml::from_str(self.toml).expect("the tests run every built-in case")
    }
}
