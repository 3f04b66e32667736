//! From the values at a grid's nodes to the coefficients of its series, and back.

use num_complex::Complex64;
use rustdct::DctPlanner;

use crate::chebyshev::ChebyshevSeries;
use crate::legendre::LegendreSeries;
use crate::{BasisError, Grid, GridKind, Samples, fft};

impl Grid {
    /// The coefficients of the series that interpolates some values, one for each node.
    ///
    /// | Grid | Series |
    /// |---|---|
    /// | Fourier | Σ cₖ e^{2πik(x − a)/L}, in the order k = 0, 1, …, −2, −1 |
    /// | Chebyshev, Legendre | Σ aₙ Tₙ, Σ aₙ Pₙ |
    /// | Uniform | Σ aₙ cos(nπ(x − a)/L) |
    /// | Elements | That of each element in turn |
    pub fn coefficients(&self, values: &[Complex64]) -> Result<Vec<Complex64>, BasisError> {
        let mut c = self.each_part(values, Self::real_coefficients)?;
        if self.is_periodic() {
            let points = c.len();
            fft::Planner::default().forward(points).process(&mut c);
            c.iter_mut().for_each(|c| *c /= points as f64);
            if values.iter().all(|u| u.im == 0.0) {
                (0..=points / 2).for_each(|k| {
                    let mirror = (points - k) % points;
                    c[k] = 0.5 * (c[k] + c[mirror].conj());
                    c[mirror] = c[k].conj();
                });
            }
        }
        Ok(c)
    }

    /// The values of such a series at the nodes. Those of a real series are exactly real.
    pub fn values(&self, coefficients: &[Complex64]) -> Result<Vec<Complex64>, BasisError> {
        let mut u = self.each_part(coefficients, Self::real_values)?;
        if self.is_periodic() {
            let is_real = (0..u.len()).all(|k| u[k] == u[(u.len() - k) % u.len()].conj());
            fft::Planner::default().inverse(u.len()).process(&mut u);
            u.iter_mut().filter(|_| is_real).for_each(|u| u.im = 0.0);
        }
        Ok(u)
    }

    /// Applies a real transform to both parts of the numbers of each element.
    fn each_part(
        &self,
        numbers: &[Complex64],
        transform: fn(&Self, Vec<f64>) -> Result<Vec<f64>, BasisError>,
    ) -> Result<Vec<Complex64>, BasisError> {
        if numbers.len() != self.points() {
            return Err(BasisError::Length { values: numbers.len(), points: self.points() });
        }
        let mut result = Vec::new();
        for (element, own) in self.element_nodes() {
            let (re, im): (Vec<f64>, Vec<f64>) = numbers[own].iter().map(|z| (z.re, z.im)).unzip();
            let im = if im.iter().all(|part| *part == 0.0) { im } else { transform(element, im)? };
            result.extend(
                transform(element, re)?.into_iter().zip(im).map(|(re, im)| Complex64::new(re, im)),
            );
        }
        Ok(result)
    }

    fn real_coefficients(&self, mut u: Vec<f64>) -> Result<Vec<f64>, BasisError> {
        Ok(match self.kind() {
            GridKind::Fourier => u,
            GridKind::LegendreGauss | GridKind::LegendreLobatto => {
                LegendreSeries::from_samples(&Samples::new(self.clone(), u)?).coefficients().into()
            }
            // A cosine series in x is a Chebyshev series in cos x.
            GridKind::Uniform => {
                u.reverse();
                Self::new(GridKind::ChebyshevLobatto, u.len(), self.interval())?
                    .real_coefficients(u)?
            }
            _ => {
                ChebyshevSeries::from_samples(&Samples::new(self.clone(), u)?).coefficients().into()
            }
        })
    }

    fn real_values(&self, mut a: Vec<f64>) -> Result<Vec<f64>, BasisError> {
        let points = a.len();
        match self.kind() {
            GridKind::Fourier => return Ok(a),
            GridKind::LegendreGauss | GridKind::LegendreLobatto => {
                return Ok(LegendreSeries::new(self.interval(), a).evaluate(self.nodes()));
            }
            GridKind::ChebyshevGauss => {
                a[0] *= 2.0;
                DctPlanner::new().plan_dct3(points).process_dct3(&mut a);
            }
            _ => {
                [0, points - 1].into_iter().for_each(|end| a[end] *= 2.0);
                DctPlanner::new().plan_dct1(points).process_dct1(&mut a);
            }
        }
        if self.kind() != GridKind::Uniform {
            a.reverse();
        }
        Ok(a)
    }
}
