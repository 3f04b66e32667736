//! `ringless reproduce`: runs the experiments of the module `papers` into one folder.

mod book;
mod errata;
pub(crate) mod lab;
pub(crate) mod subject;
pub(crate) mod verdicts;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use ringless_output::figure::Figure;
use ringless_output::table::write_csv;

use crate::papers::{Entry, PAPERS, Paper};
use crate::suggest::nearest;
use crate::{CaseError, Observer};
use book::Book;
pub use book::Tally;
use lab::Lab;

/// What to reproduce, and where.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    /// One paper, or all.
    pub paper: Option<&'a str>,
    /// One of its tables or figures, or all.
    pub figure: Option<&'a str>,
    /// The folder, which may hold an earlier reproduction.
    pub out: &'a Path,
    /// Whether the two-dimensional runs take smaller grids.
    pub quick: bool,
    /// The errata page of the manual.
    pub errata: &'a str,
}

/// Makes each table and figure, tells of it when it is done, and returns the path of `index.html`.
pub fn reproduce(
    request: Request,
    observer: &dyn Observer,
    done: &mut dyn FnMut(&str, Tally),
) -> Result<PathBuf, CaseError> {
    let entries = chosen(request)?;
    let mut book = Book::open(request.out)?;
    if request.quick {
        entries.iter().try_for_each(|(paper, entry)| book.refuse_coarser(paper, entry))?;
    }
    let mut lab = Lab::new(request.out, request.quick, observer);
    let made = entries.iter().try_for_each(|(paper, entry)| {
        observer.check_stop("drawing")?;
        let panels = (entry.run)(&mut lab)?;
        let mut notebook = std::mem::take(&mut lab.notebook);
        let file = |format: &str| request.out.join(format!("{}.{format}", paper.stem(entry)));
        let quick = if notebook.is_quick == Some(true) { " (--quick)" } else { "" };
        let figure = Figure::new(format!("{}: {}{quick}", entry.label(), entry.title), panels);
        ["png", "pdf"].map(file).par_iter().try_for_each(|path| figure.save(path).map(drop))?;
        match std::mem::take(&mut notebook.columns) {
            columns if columns.is_empty() => figure.save_data(&file("csv"))?,
            columns => {
                let columns: Vec<_> = columns.iter().map(|(name, y)| (&name[..], &y[..])).collect();
                write_csv(&file("csv"), &columns)?;
            }
        }
        done(&format!("{} {}", paper.name, entry.label()), book.add(paper, entry, notebook)?);
        Ok(())
    });
    // What was finished is worth a page, whatever stopped the rest.
    let page = book.publish(request.errata);
    match made {
        Err(CaseError::Interrupted(_)) => Err(CaseError::Interrupted(format!(
            "the runs so far are kept in {}; the same command goes on from there",
            request.out.display()
        ))),
        made => made.and(page),
    }
}

fn chosen(request: Request) -> Result<Vec<(&'static Paper, Entry)>, CaseError> {
    let plain =
        |name: &str| name.trim().to_lowercase().replace(['_', ' ', '.'], "-").replace('é', "e");
    let is_wanted = |paper: &&Paper| request.paper.is_none_or(|name| plain(name) == paper.name);
    let entries =
        |paper: &'static Paper| (paper.entries)().into_iter().map(move |entry| (paper, entry));
    let mut entries: Vec<_> = PAPERS.iter().filter(is_wanted).flat_map(entries).collect();
    let names = PAPERS.map(|paper| paper.name);
    match (request.paper, request.figure) {
        (Some(name), _) if entries.is_empty() => Err(CaseError::Input(format!(
            "unknown paper `{name}`; did you mean `{}`? The papers are {}",
            nearest(name, names),
            names.join(", ")
        ))),
        (None, Some(_)) => {
            Err(CaseError::Input(format!("--figure needs its paper, one of {}", names.join(", "))))
        }
        (Some(name), Some(figure)) => {
            let ids: Vec<_> = entries.iter().map(|(_, entry)| entry.id).collect();
            entries.retain(|(_, entry)| {
                [plain(entry.id), plain(&entry.label())].contains(&plain(figure))
            });
            match entries.is_empty() {
                true => Err(CaseError::Input(format!(
                    "{name} has no figure `{figure}`; it has {}",
                    ids.join(", ")
                ))),
                false => Ok(entries),
            }
        }
        _ => Ok(entries),
    }
}
