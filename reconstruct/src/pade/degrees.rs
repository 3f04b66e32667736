//! Which degrees are possible, and which a search tries.

use crate::{Options, ReconstructError, Route};

/// The degrees of P and Q.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Degrees {
    pub numerator: usize,
    pub denominator: usize,
}

/// What a basis and a grid allow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    /// N, the data's highest mode.
    pub top_mode: usize,
    /// How many modes each degree of Q uses up.
    pub modes_per_degree: usize,
    /// The cut-off in the paper's symbols, for messages.
    pub cutoff_formula: &'static str,
}

/// Past this degree Q's conditions are rounding noise, and its cost grows as the cube.
const MOST_DENOMINATOR: usize = 512;
/// The cost of a search grows as N².
const MOST_SEARCHED_MODE: usize = 16_384;
/// Each jump takes a few poles, and more than these have not been seen to help.
const SEARCHED_DENOMINATORS: [usize; 18] =
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24];
/// Finer grids try every second numerator, every third, and so on.
const MOST_SEARCHED_NUMERATORS: usize = 160;

impl Limits {
    pub fn cutoff(self, degrees: Degrees) -> usize {
        let used = self.modes_per_degree.saturating_mul(degrees.denominator);
        degrees.numerator.saturating_add(used)
    }

    /// As in Hesthaven, Kaber and Lurati.
    pub fn default_route(self, degrees: Degrees) -> Route {
        if self.cutoff(degrees) == self.top_mode { Route::NullSpace } else { Route::Square }
    }

    /// The degrees, if the options fix both; an error if what they fix is impossible.
    pub fn given(self, options: &Options) -> Result<Option<Degrees>, ReconstructError> {
        let refuse = |cause: String| Err(ReconstructError::Options(cause));
        let (top, formula) = (self.top_mode, self.cutoff_formula);
        let least = Degrees {
            numerator: options.numerator.unwrap_or(0),
            denominator: options.denominator.unwrap_or(0),
        };
        let needed = self.cutoff(least);
        let named: Vec<String> = [
            ("numerator", options.numerator),
            ("denominator", options.denominator),
            ("cutoff", options.cutoff),
        ]
        .iter()
        .filter_map(|(name, value)| value.map(|value| format!("{name} {value}")))
        .collect();
        let (given_count, named) = (named.len(), named.join(", "));

        let cutoff = options.cutoff.unwrap_or(needed);
        if cutoff > top {
            return refuse(format!(
                "{named}: {formula} = {cutoff}, but may be at most the data's highest mode, N = {top}"
            ));
        }
        let Some(spare) = cutoff.checked_sub(needed) else {
            return refuse(format!(
                "{named}: the cutoff is {formula}, so it must be at least {needed}, or the numerator's degree would be negative"
            ));
        };
        let degrees = match (options.numerator, options.denominator) {
            (None, Some(_)) => Degrees { numerator: spare, ..least },
            (Some(_), None) => Degrees { denominator: spare / self.modes_per_degree, ..least },
            _ => least,
        };
        if degrees.denominator > MOST_DENOMINATOR {
            return refuse(format!("{named}: the denominator may be at most {MOST_DENOMINATOR}"));
        }
        if given_count < 2 && top > MOST_SEARCHED_MODE {
            return refuse(format!(
                "the search takes data up to mode {MOST_SEARCHED_MODE}, and these reach {top}; give a numerator and a denominator"
            ));
        }
        if given_count >= 2 && self.cutoff(degrees) != cutoff {
            return refuse(format!("{named}: no degrees make {formula} equal to this cutoff"));
        }
        Ok((given_count >= 2).then_some(degrees))
    }

    /// The largest denominator that the options can lead to.
    pub fn largest_denominator(self, options: &Options) -> usize {
        match self.given(options) {
            Ok(Some(degrees)) => degrees.denominator,
            _ => (self.candidates(options).iter().map(|d| d.denominator).max()).unwrap_or(0),
        }
    }

    /// The pairs to try when the options fix one number at most: those that use every mode,
    /// which suit exact samples, and those that use fewer, which suit computed ones.
    pub fn candidates(self, options: &Options) -> Vec<Degrees> {
        let denominators = match &options.denominator {
            Some(degree) => std::slice::from_ref(degree),
            None => &SEARCHED_DENOMINATORS,
        };
        let stride = self.top_mode.div_ceil(MOST_SEARCHED_NUMERATORS).max(1);
        let mut pairs = Vec::new();
        for &denominator in denominators {
            let cutoff = options.cutoff.unwrap_or(self.top_mode);
            let Some(most) = cutoff.checked_sub(self.modes_per_degree * denominator) else {
                continue;
            };
            // With P's degree no lower than Q's, adding a constant to u only adds it to P/Q.
            let least = options.denominator.map_or(denominator, |_| denominator.min(most));
            let numerators = match (options.numerator, options.cutoff) {
                (Some(degree), _) => degree..=degree.min(most),
                (_, Some(_)) => most..=most,
                _ => least..=most,
            };
            let pair = |numerator| Degrees { numerator, denominator };
            pairs.extend(numerators.rev().step_by(stride).map(pair));
        }
        pairs
    }
}
