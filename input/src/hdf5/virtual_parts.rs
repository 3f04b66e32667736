//! The files that virtual datasets draw on. HDF5 reads zeros in place of one that is missing.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rust_hdf5::H5Dataset;

use crate::Fault;
use crate::snapshots::{counts, open_for_reading};
use crate::variable::last_part;

/// By file and dataset, the shape of each part.
#[derive(Default)]
pub(super) struct Parts(HashMap<(PathBuf, String), Result<Vec<usize>, Fault>>);

/// The file that another one in a folder names.
pub(super) fn locate(folder: &Path, name: &str) -> Option<PathBuf> {
    // A run that has been moved keeps the absolute names that its parts had.
    let places = [folder.join(name), folder.join(last_part(name))];
    places
        .into_iter()
        .take(1 + usize::from(Path::new(name).is_absolute()))
        .find(|place| place.is_file())
}

impl Parts {
    pub fn files(self) -> impl Iterator<Item = PathBuf> {
        self.0.into_keys().map(|(file, _)| file)
    }

    pub fn flaw_in(&mut self, dataset: &H5Dataset, folder: &Path) -> Option<Fault> {
        let (mappings, shape) = (dataset.virtual_mappings().ok()?, counts(dataset.shape().ok()?));
        let is_dedalus = dataset.attr("grid_space").is_ok();
        let mut in_other_files = mappings.iter().filter(|mapping| {
            mapping.source_file_name != "." && !mapping.source_file_name.contains("%b")
        });
        in_other_files.find_map(|mapping| {
            let (name, inner) = (&mapping.source_file_name, &mapping.source_dset_name);
            let Some(place) = locate(folder, name) else {
                return Some(Fault::Damaged(format!("its part {name} is missing")));
            };
            let opened = || {
                let shape = open_for_reading(&place)
                    .and_then(|file| Ok(counts(file.dataset(inner)?.shape()?)));
                shape.map_err(|fault| fault.in_part(format!("its part {name} cannot be read")))
            };
            match self.0.entry((place.clone(), inner.clone())).or_insert_with(opened) {
                Err(fault) => Some(fault.clone()),
                Ok(part) if is_dedalus && part.first() < shape.first() => {
                    Some(Fault::Damaged(format!("its part {name} lacks the last frames")))
                }
                Ok(_) => None,
            }
        })
    }
}
