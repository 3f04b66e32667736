//! The record of a folder's finished entries, and the `index.html` and `verdicts.json` made of it.
//! A later command adds to it, so one figure made alone does not take the others off the page.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use ringless_output::report::Report;
use ringless_output::write_whole;
use serde_json::{Value, json};

use super::errata;
use super::lab::Notebook;
use crate::CaseError;
use crate::papers::{Entry, PAPERS, Paper};
use crate::run::folder;

const RECORD: &str = "reproduction.json";
const INDEX: &str = "index.html";
const VERDICTS: &str = "verdicts.json";
const FORMAT_VERSION: u32 = 1;

/// How many of some checks of a paper's claims pass on our data.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    /// Those that do.
    pub agree: usize,
    /// Those that do not.
    pub differ: usize,
}

impl Tally {
    fn of<'a>(records: impl IntoIterator<Item = &'a Value>) -> Self {
        let all: Vec<bool> =
            records.into_iter().flat_map(verdicts).map(|verdict| verdict.2).collect();
        let agree = all.iter().filter(|&&agrees| agrees).count();
        Self { agree, differ: all.len() - agree }
    }
}

pub(super) struct Book {
    folder: PathBuf,
    record: Value,
    _lock: Option<File>,
}

impl Book {
    pub fn open(path: &Path) -> Result<Self, CaseError> {
        let refuse = |cause: String| {
            CaseError::Input(format!("{} {cause}; choose another --out", path.display()))
        };
        let lock = folder::lock(path)?;
        let saved =
            fs::read(path.join(RECORD)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let record = match saved.filter(|record: &Value| record["entries"].is_object()) {
            Some(record) if record["format_version"] == FORMAT_VERSION => record,
            Some(_) => {
                return Err(refuse("holds a reproduction by a later version of Ringless".into()));
            }
            None => {
                let mut ours =
                    [RECORD, INDEX, VERDICTS].into_iter().chain(PAPERS.map(|paper| paper.name));
                if let Some(name) = ours.find(|name| path.join(name).symlink_metadata().is_ok()) {
                    return Err(refuse(format!(
                        "holds a `{name}` that is not from a reproduction"
                    )));
                }
                json!({"format_version": FORMAT_VERSION, "entries": {}})
            }
        };
        let book = Self { folder: path.into(), record, _lock: lock };
        book.save(RECORD, &book.record)?;
        Ok(book)
    }

    /// A figure from the paper's grids is not replaced by one from smaller grids.
    pub fn refuse_coarser(&self, paper: &Paper, entry: &Entry) -> Result<(), CaseError> {
        match self.record["entries"][paper.stem(entry)]["grids"] == "full" {
            true => Err(CaseError::Input(format!(
                "{} holds figures from the full grids, which --quick would replace; choose another --out",
                self.folder.display()
            ))),
            false => Ok(()),
        }
    }

    pub fn add(
        &mut self,
        paper: &Paper,
        entry: &Entry,
        notebook: Notebook,
    ) -> Result<Tally, CaseError> {
        let quick =
            if notebook.is_quick == Some(true) { "On the smaller grids of --quick. " } else { "" };
        let verdict = |(claim, ours, agrees)| {
            let (figure, ours) = (entry.label(), format!("{quick}{ours}"));
            json!({"paper": paper.name, "figure": figure, "claim": claim, "ours": ours, "agrees": agrees})
        };
        let record = json!({
            "verdicts": notebook.verdicts.into_iter().map(verdict).collect::<Value>(),
            "remarks": notebook.remarks,
            "runs": notebook.runs,
            "grids": notebook.is_quick.map(|quick| if quick { "quick" } else { "full" }),
        });
        let tally = Tally::of([&record]);
        self.record["entries"][paper.stem(entry)] = record;
        self.save(RECORD, &self.record)?;
        Ok(tally)
    }

    fn save(&self, name: &str, value: &Value) -> Result<(), CaseError> {
        Ok(write_whole(&self.folder.join(name), format!("{value:#}\n").as_bytes())?)
    }

    /// A paper's finished entries, each with its place among them all.
    fn finished<'a>(
        &'a self,
        paper: &Paper,
        entries: &'a [Entry],
    ) -> Vec<(usize, &'a Entry, &'a Value)> {
        let with_record =
            |(number, entry)| Some((number, entry, self.record["entries"].get(paper.stem(entry))?));
        entries.iter().enumerate().filter_map(with_record).collect()
    }

    pub fn publish(&self, errata: &str) -> Result<PathBuf, CaseError> {
        let entries = PAPERS.map(|paper| (paper.entries)());
        let parts =
            PAPERS.iter().zip(&entries).map(|(paper, all)| (paper, all, self.finished(paper, all)));
        let parts: Vec<_> = parts.filter(|part| !part.2.is_empty()).collect();
        let records = || parts.iter().flat_map(|part| &part.2).map(|finished| finished.2);
        self.save(
            VERDICTS,
            &records().flat_map(|record| items(&record["verdicts"])).cloned().collect(),
        )?;

        let mut page = Report::new("The papers, reproduced by Ringless");
        page.paragraph("Each entry is drawn from our own runs, and each verdict is computed from them. We have only the papers' text, so we claim no likeness to their pictures. Where a paper makes its claim in words, our column says how we test it.");
        if records().any(is_quick) {
            page.warning("Made with --quick: the two-dimensional runs have smaller grids than the paper's, so their verdicts are not on the paper's settings.");
        }
        let mut summary = vec![
            ["Paper", "Tables and figures", "Checks that agree", "Checks that differ"]
                .map(String::from)
                .to_vec(),
        ];
        for (paper, all, finished) in &parts {
            let tally = Tally::of(finished.iter().map(|finished| finished.2));
            let count = format!("{} of {}", finished.len(), all.len());
            summary.push(vec![
                paper.authors.into(),
                count,
                tally.agree.to_string(),
                tally.differ.to_string(),
            ]);
        }
        page.table(&summary);
        for (paper, _, finished) in &parts {
            let link = |&(_, entry, _): &(_, &Entry, _)| {
                (entry.label().replace("Figure ", ""), format!("#{}", anchor(paper, entry)))
            };
            page.links(&format!("{}:", paper.name), &finished.iter().map(link).collect::<Vec<_>>());
        }
        page.links("For scripts:", &[(VERDICTS.into(), VERDICTS.into())]);

        for (paper, all, finished) in &parts {
            page.anchored_heading(paper.title, paper.name, false);
            page.paragraph(&format!("By {}. {}", paper.authors, paper.symbols));
            for &(number, entry, record) in finished {
                show(&mut page, paper, entry, record, &errata::notes(errata, paper, all, number));
            }
        }
        page.paragraph(&format!("Made by Ringless {}.", env!("CARGO_PKG_VERSION")));
        page.save(&self.folder.join(INDEX))?;
        Ok(self.folder.join(INDEX))
    }
}

fn show(page: &mut Report, paper: &Paper, entry: &Entry, record: &Value, errata: &[String]) {
    let (stem, title) = (paper.stem(entry), format!("{}: {}", entry.label(), entry.title));
    page.anchored_heading(&title, &anchor(paper, entry), true);
    page.paragraph(
        &[&entry.shows[..]]
            .into_iter()
            .chain(texts(&record["remarks"]))
            .collect::<Vec<_>>()
            .join(" "),
    );
    page.image(&format!("{stem}.png"), &title);
    page.verdicts(verdicts(record));
    errata.iter().for_each(|note| page.warning(&format!("From the errata: {note}")));
    let quick = if is_quick(record) { " --quick" } else { "" };
    let alone = format!("ringless reproduce {} --figure {}{quick}", paper.name, entry.id);
    let runs: Vec<&str> = texts(&record["runs"]).collect();
    page.listing(&match runs.is_empty() {
        true => alone,
        false => format!("{alone}\n# It draws on:\n{}", runs.join("\n")),
    });
    page.links(
        "Files:",
        &["png", "pdf", "csv"].map(|format| (format.to_uppercase(), format!("{stem}.{format}"))),
    );
}

fn anchor(paper: &Paper, entry: &Entry) -> String {
    paper.stem(entry).replace('/', "-")
}

fn is_quick(record: &Value) -> bool {
    record["grids"] == "quick"
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    items(list).filter_map(Value::as_str)
}

fn verdicts(record: &Value) -> impl Iterator<Item = (&str, &str, bool)> {
    items(&record["verdicts"])
        .filter_map(|v| Some((v["claim"].as_str()?, v["ours"].as_str()?, v["agrees"].as_bool()?)))
}
