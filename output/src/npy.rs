//! Arrays in NumPy's `.npy` format.

use std::io;
use std::path::Path;

use npyz::WriterBuilder;

use crate::{OutputError, write_whole};

/// Writes an array of a shape, with its last axis varying fastest.
pub fn write_npy(path: &Path, shape: &[usize], values: &[f64]) -> Result<(), OutputError> {
    let mut bytes = Vec::new();
    let mut fill = || -> io::Result<()> {
        let shape: Vec<u64> = shape.iter().map(|&length| length as u64).collect();
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut bytes)
            .begin_nd()?;
        writer.extend(values.iter().copied())?;
        writer.finish()
    };
    fill().map_err(|cause| OutputError::write(path, cause))?;
    write_whole(path, &bytes)
}
