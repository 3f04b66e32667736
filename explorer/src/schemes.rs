//! The control that chooses a case's scheme.

use std::sync::Arc;

use ringless_basis::GridKind;
use ringless_cases::Case;
use ringless_solvers::Scheme;

use crate::ExplorerError;
use crate::form::Form;
use crate::runs::Runs;
use crate::scene::Scene;

/// The choice of the Legendre scheme on elements of so many points.
const ELEMENTS: &str = "elements";
const POINTS_AN_ELEMENT: usize = 8;

/// The runs of a case on its own scheme, and on each other one that suits it.
pub(crate) struct Schemes(Vec<(&'static str, Arc<Runs>)>);

impl Schemes {
    pub fn new(name: &str, settings: &[String], case: &Case) -> Result<Self, ExplorerError> {
        let (own, grid) = (Arc::new(Runs::new(name, settings, case)?), case.problem().layout().x);
        let Some(scheme) = case.problem().scheme() else { return Ok(Self(vec![("", own)])) };
        let own_name = if grid.kind() == GridKind::Elements { ELEMENTS } else { scheme.name() };
        let (mut all, is_plane) = (vec![(own_name, own)], case.problem().layout().y.is_some());
        for other in Scheme::ALL.iter().map(|scheme| scheme.name()).chain([ELEMENTS]) {
            let more = [match other {
                ELEMENTS => format!("elements={}", (grid.points() / POINTS_AN_ELEMENT).max(2)),
                "legendre" if own_name == ELEMENTS => "elements=1".into(),
                _ => format!("scheme={other}"),
            }];
            // On a plane, one polynomial along each side needs far too many steps.
            let is_slow = is_plane && ["legendre", "chebyshev"].contains(&other);
            if let Some(case) =
                (other != own_name && !is_slow).then(|| case.with(&more).ok()).flatten()
            {
                all.push((other, Arc::new(Runs::new(name, &[settings, &more].concat(), &case)?)));
            }
        }
        Ok(Self(all))
    }

    pub fn scene(&self, form: &mut Form) -> Result<Scene, ExplorerError> {
        let names: Vec<(&str, &str)> = self.0.iter().map(|&(name, _)| (name, name)).collect();
        let number = if names.len() > 1 { form.choice("scheme", "Scheme", &names, 0)? } else { 0 };
        self.0[number].1.scene(form)
    }
}
