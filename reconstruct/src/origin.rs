use std::fmt;
use std::str::FromStr;

use crate::ReconstructError;
use crate::names::{by_name, serde_by_name};

/// What some data are. True waves and a scheme's ringing can look alike, and then only this tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// Values of the function itself, perhaps with noise. Every wave in them is true.
    Samples,
    /// A series whose modes are exact up to the last, and missing from there on.
    Series,
    /// A solver's output. The waves that fade away from its fronts are errors.
    Computed,
}

impl Origin {
    /// Its name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Samples => "samples",
            Self::Series => "series",
            Self::Computed => "computed",
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Origin {
    type Err = ReconstructError;

    fn from_str(text: &str) -> Result<Self, ReconstructError> {
        by_name("origin", &[Self::Samples, Self::Series, Self::Computed], Self::name, text)
    }
}

serde_by_name!(Origin);
