//! From options to the module of their method. A new method is listed here, and in [`Method`].

use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Grid, GridKind, Samples};

use crate::piecewise;
use crate::{Method, Options, ReconstructError, Reconstruction};
use crate::{aaa, auto, bandwidth, elements, filter, freud, gegenbauer, pade, total_variation};

/// Reconstructs a function from its samples.
pub fn reconstruct(u: &Samples, options: &Options) -> Result<Reconstruction, ReconstructError> {
    reconstruct_with(u, &[], options)
}

/// Reconstructs one field of a solution, with the help of `others` on the same domain. `auto` and
/// `piecewise` look for a jump wherever one of those has one, and place it by them too.
pub fn reconstruct_with(
    u: &Samples,
    others: &[Samples],
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    options.check(u.grid())?;
    let method = options.method_for(u.grid());
    // One field may have been read as a period, without its last point.
    let has_elements = |u: &Samples| u.grid().kind() == GridKind::Elements;
    let differs = |other: &Samples| {
        other.grid().points().abs_diff(u.grid().points()) > 1
            || has_elements(other) != has_elements(u)
    };
    if others.iter().any(differs) {
        return Err(ReconstructError::Options(
            "fields that share their edges must have the same nodes".into(),
        ));
    }
    let is_piecewise = matches!(method, Method::Auto | Method::Piecewise);
    if !is_piecewise && !others.is_empty() {
        let mut result = reconstruct(u, options)?;
        result.warnings.push(format!("the method `{method}` makes no use of other fields"));
        return Ok(result);
    }
    if !is_piecewise && has_elements(u) && method != Method::None {
        return reconstruct(&elements::sampled(u)?, options);
    }
    let searches = method.is_pade() && !options.fixes_a_degree();
    let own = searches.then(|| bandwidth::for_pade(u)).flatten();
    let mut result = method.apply(own.as_ref().map_or(u, |(coarse, _)| coarse), others, options)?;
    if let Some((_, last_mode)) = own {
        let opening = format!("The data are a series that ends at mode {last_mode}. ");
        result.explanation.insert_str(0, &opening);
    }
    result.warnings.extend(options.unused_warning(method, u.grid()));
    Ok(result)
}

/// The Galerkin fit: reconstructs a function from its Fourier coefficients up to some mode N ≥ 1.
/// The method defaults to Fourier–Padé.
pub fn reconstruct_series(
    series: &FourierSeries,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    // 2N + 1 values hold the modes up to N exactly.
    let points = (2 * series.coefficients().len()).saturating_sub(1);
    let u = Grid::new(GridKind::Fourier, points, series.period())
        .and_then(|grid| Samples::new(grid.clone(), series.evaluate(grid.nodes())))
        .map_err(|cause| {
            ReconstructError::Options(format!("these coefficients make no series: {cause}"))
        })?;
    if options != &Options::default() && options.method_for(u.grid()) != Method::FourierPade {
        return reconstruct(&u, options);
    }
    options.refuse_foreign(Method::FourierPade)?;
    pade::fourier::reconstruct_series(series, &u, options)
}

impl Options {
    /// Whether the options are possible on a grid. This costs nothing, and needs no data.
    pub fn check(&self, grid: &Grid) -> Result<(), ReconstructError> {
        match grid.kind() {
            GridKind::Elements => self.method_for(grid).check(&elements::even_grid(grid), self),
            _ => self.method_for(grid).check(grid, self),
        }
    }
}

impl Method {
    fn check(self, grid: &Grid, options: &Options) -> Result<(), ReconstructError> {
        options.refuse_foreign(self)?;
        match self {
            Self::PadeLegendre => pade::legendre::check(grid, options),
            Self::FourierPade => pade::fourier::check(grid, options),
            Self::Patched => pade::patched::check(grid, options),
            Self::Filter => filter::check(options),
            Self::Gegenbauer => piecewise::check(grid).and(gegenbauer::check(options)),
            Self::Freud => piecewise::check(grid).and(freud::check(options)),
            Self::SingularPade => piecewise::check(grid).and(pade::singular::check(grid, options)),
            Self::TotalVariation => total_variation::check(options),
            Self::Aaa => aaa::check(grid, options),
            Self::Auto | Self::Piecewise => piecewise::check(grid),
            Self::None => Ok(()),
        }
    }

    fn apply(
        self,
        u: &Samples,
        others: &[Samples],
        options: &Options,
    ) -> Result<Reconstruction, ReconstructError> {
        match self {
            Self::PadeLegendre => pade::legendre::reconstruct(u, options),
            Self::FourierPade => pade::fourier::reconstruct(u, options),
            Self::Patched => pade::patched::reconstruct(u, options),
            Self::None => Ok(Reconstruction::raw(u)),
            Self::Auto | Self::Piecewise => Ok(auto::reconstruct(u, others, self, options.origin)),
            Self::Filter => Ok(filter::reconstruct(u, options)),
            Self::Gegenbauer => Ok(gegenbauer::reconstruct(u, options)),
            Self::Freud => Ok(freud::reconstruct(u, options)),
            Self::SingularPade => pade::singular::reconstruct(u, options),
            Self::TotalVariation => Ok(total_variation::reconstruct(u, options)),
            Self::Aaa => aaa::reconstruct(u, options),
        }
    }
}
