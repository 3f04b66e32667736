//! The list of papers.

use ringless_cases::words::plausible;

use crate::experiment::{Entry, Paper};
use crate::{PapersError, bernoulli, fd4_plr, fourier_pade, pade_legendre};

pub(crate) const PAPERS: [Paper; 4] =
    [pade_legendre::PAPER, fd4_plr::PAPER, fourier_pade::PAPER, bernoulli::PAPER];

/// All the entries, those of one paper, or one of them.
pub(crate) fn chosen(
    paper: Option<&str>,
    figure: Option<&str>,
) -> Result<Vec<(&'static Paper, Entry)>, PapersError> {
    let plain =
        |name: &str| name.trim().to_lowercase().replace(['_', ' ', '.'], "-").replace('é', "e");
    let is_wanted = |known: &&Paper| paper.is_none_or(|name| plain(name) == known.name);
    let entries =
        |paper: &'static Paper| (paper.entries)().into_iter().map(move |entry| (paper, entry));
    let mut entries: Vec<_> = PAPERS.iter().filter(is_wanted).flat_map(entries).collect();
    let names = PAPERS.map(|paper| paper.name);
    match (paper, figure) {
        (Some(name), _) if entries.is_empty() => Err(PapersError::UnknownPaper {
            name: name.into(),
            nearest: plausible(name, names).unwrap_or_default(),
            papers: names.into(),
        }),
        (None, Some(_)) => Err(PapersError::NoPaper(names.into())),
        (Some(name), Some(figure)) => {
            let ids: Vec<_> = entries.iter().map(|(_, entry)| entry.id).collect();
            entries.retain(|(_, entry)| {
                [plain(entry.id), plain(&entry.label())].contains(&plain(figure))
            });
            match entries.is_empty() {
                true => Err(PapersError::UnknownFigure {
                    paper: name.into(),
                    figure: figure.into(),
                    figures: ids,
                }),
                false => Ok(entries),
            }
        }
        _ => Ok(entries),
    }
}
