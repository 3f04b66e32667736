//! A folder of files that follow one another in time: Dedalus's sets, fluidsim's states or
//! Clawpack's frames.

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ringless_basis::Sort;

use crate::error::listed;
use crate::formats::read_file;
use crate::variable::{Content, Contents, Variable};
use crate::{Fault, Hints, hdf5};

pub(crate) fn read(folder: &Path, hints: &Hints) -> Result<Contents, Fault> {
    let files = Rc::new(if processes(folder)?.is_empty() {
        sequence(folder)?
    } else {
        vec![folder.into()]
    });
    let open = {
        let (files, hints) = (Rc::clone(&files), hints.clone());
        move |number: usize| {
            read_set(&files[number], &hints).map_err(|fault| fault.in_part(name_of(&files[number])))
        }
    };
    let mut contents = open(0)?;
    if files.len() == 1 {
        contents.parts.extend(files.iter().cloned());
        return Ok(contents);
    }
    // For each field, the file and the frame of each of its times.
    let mut frames: Vec<Vec<(f64, usize, usize)>> = vec![Vec::new(); contents.variables.len()];
    for number in 0..files.len() {
        let next = open(number)?;
        for (first, frames) in contents.variables.iter_mut().zip(&mut frames) {
            match next.variables.iter().find(|variable| variable.path == first.path) {
                Some(Variable { content: flaw @ Content::Unusable(_), .. }) => {
                    first.content = flaw.clone()
                }
                // A series in time has a length of its own in each file.
                _ if first.times.is_none() => {
                    first.content = Content::Unusable(Fault::Unsupported(
                        "it is a series in time, which is read from one file; name one".into(),
                    ));
                }
                Some(same) if same.shape() == first.shape() => {
                    // A restarted run writes some times again, and the later file is the one that went on.
                    let times = same.times.as_deref().unwrap_or_default();
                    frames.truncate(
                        frames.partition_point(|frame| times.first().is_none_or(|&t| frame.0 < t)),
                    );
                    frames.extend(times.iter().enumerate().map(|(frame, &t)| (t, number, frame)));
                }
                _ => {
                    first.content = Content::Unusable(Fault::Damaged(format!(
                        "{} lacks it, or has it on another grid; name one file",
                        name_of(&files[number])
                    )))
                }
            }
        }
        contents.parts.extend(next.parts);
    }

    // Only one file is open at a time, however many there are.
    let (open, current) = (Rc::new(open), Rc::new(RefCell::new(None::<(usize, Contents)>)));
    for (variable, frames) in contents.variables.iter_mut().zip(frames) {
        let (open, current, path) = (Rc::clone(&open), Rc::clone(&current), variable.path.clone());
        variable.times = Some(frames.iter().map(|frame| frame.0).collect());
        variable.read = Box::new(move |frame: usize, ranges: &[Range<usize>]| {
            let ((_, number, frame), mut current) = (frames[frame], current.borrow_mut());
            let file = match current.take() {
                Some(file) if file.0 == number => file,
                _ => (number, open(number)?),
            };
            let same =
                current.insert(file).1.variables.iter().find(|variable| variable.path == path);
            (same.ok_or(Fault::Damaged("its file has changed".into()))?.read)(frame, ranges)
        });
    }
    contents.parts.extend(files.iter().cloned());
    Ok(contents)
}

fn read_set(path: &Path, hints: &Hints) -> Result<Contents, Fault> {
    match path.is_dir() {
        true => hdf5::read_processes(&processes(path)?, hints),
        false => read_file(path, hints),
    }
}

/// The files `NAME_s1_p0.h5`, `NAME_s1_p1.h5`, … of a Dedalus set that was not merged.
fn processes(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let numbered = |path: PathBuf| {
        let name = name_of(&path);
        let (set, number) = name.strip_suffix(".h5")?.rsplit_once("_p")?;
        set.rsplit_once("_s")?.1.parse::<usize>().ok()?;
        Some((number.parse::<usize>().ok()?, path))
    };
    let mut files: Vec<_> =
        folder.read_dir()?.filter_map(|entry| numbered(entry.ok()?.path())).collect();
    files.sort_with(Ord::cmp);
    Ok(files.into_iter().map(|(_, path)| path).collect())
}

/// The sets `NAME_s1.h5`, `NAME_s2.h5`, …, their folders where they were not merged,
/// `state_phys_t….nc` or `fort.q…`, by their numbers.
fn sequence(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let numbered = |path: PathBuf| {
        let name = name_of(&path);
        if let Some(frame) = name.strip_prefix("fort.q") {
            return Some(("fort.q".into(), frame.parse::<u32>().ok()?.into(), path));
        }
        let is_unmerged = || {
            !folder.join(format!("{name}.h5")).exists()
                && processes(&path).is_ok_and(|files| !files.is_empty())
        };
        let stem = name
            .strip_suffix(".h5")
            .or(name.strip_suffix(".nc"))
            .or_else(|| is_unmerged().then_some(&name))?;
        let (series, number) = match stem.strip_prefix("state_phys_t") {
            Some(time) => ("state_phys", time.split('_').next()?.trim_start_matches('=')),
            None => stem.rsplit_once("_s")?,
        };
        Some((series.to_owned(), number.parse::<f64>().ok()?, path))
    };
    let entries = folder.read_dir()?;
    let mut files: Vec<_> = entries.filter_map(|entry| numbered(entry.ok()?.path())).collect();
    files.sort_with(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let mut series: Vec<String> = files.iter().map(|file| file.0.clone()).collect();
    series.dedup();
    match series.len() {
        0 => Err(Fault::Unsupported("this folder holds no snapshots.h5, no Dedalus sets, no fluidsim states and no Clawpack frames; name a file".into())),
        1 => Ok(files.into_iter().map(|file| file.2).collect()),
        _ => Err(Fault::Unsupported(format!("this folder holds the sets of {}; name one file", listed(&series)))),
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
