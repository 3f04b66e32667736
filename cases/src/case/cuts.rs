//! Cuts as people write them: `y=pi`.

use ringless_basis::{Cut, Grid};
use toml::Value;

use super::Keys;
use crate::{CaseError, evaluate};

/// Reads `x=POSITION` or `y=POSITION`, where the position may be a formula.
pub fn parse_cut(text: &str) -> Result<Cut, CaseError> {
    let (name, position) = text.split_once('=').unwrap_or_default();
    match name.trim() {
        "x" | "X" => evaluate(position).map(Cut::AtX),
        "y" | "Y" => evaluate(position).map(Cut::AtY),
        _ => Err(CaseError::Input(format!("`{text}` is no cut: write x=POSITION or y=POSITION"))),
    }
}

/// A cut of a case, with the grid along it.
#[derive(Debug, Clone)]
pub(crate) struct NamedCut {
    /// As it was written.
    pub name: String,
    pub cut: Cut,
    pub grid: Grid,
}

/// The key `cuts`. Default cuts that miss a new domain are dropped, and the middle row stands in.
pub(crate) fn read_cuts(keys: &Keys, x: &Grid, y: &Grid) -> Result<Vec<NamedCut>, CaseError> {
    let items = match keys.get("cuts") {
        Some(Value::Array(items)) => &items[..],
        other => other.map_or(&[][..], std::slice::from_ref),
    };
    let mut cuts = Vec::new();
    for item in items {
        let name = item.as_str().map_or_else(|| item.to_string(), Into::into);
        let cut = parse_cut(&name).map_err(|cause| keys.refuse("cuts", cause))?;
        match cut.grid(x, y) {
            Ok(grid) => cuts.push(NamedCut {
                name: name.replace(' ', "").replacen('=', " = ", 1),
                cut,
                grid: grid.clone(),
            }),
            Err(_)
                if keys.layer_of("interval").max(keys.layer_of("interval_y"))
                    >= keys.layer_of("cuts") => {}
            Err(cause) => return Err(keys.refuse("cuts", cause)),
        }
    }
    if cuts.is_empty() {
        let middle = y.interval().point(0.0);
        let name = format!("y = {}", ringless_output::rounded(middle, 6));
        cuts.push(NamedCut { name, cut: Cut::AtY(middle), grid: x.clone() });
    }
    Ok(cuts)
}
