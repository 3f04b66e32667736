//! Arrays in NumPy's `.npy` format, version 1.0.

use std::io::Write;
use std::path::Path;

use crate::OutputError;
use crate::files::write_stream;

/// Writes an array of a shape, with its last axis varying fastest.
pub fn write_npy(path: &Path, shape: &[usize], values: &[f64]) -> Result<(), OutputError> {
    let lengths: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({lengths}), }}");
    // With the ten bytes before it and its line end, it fills a multiple of 64.
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    let size = shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length));
    let Some(length) = u16::try_from(width + 1).ok().filter(|_| size == Some(values.len())) else {
        let cause = format!("{} values do not fill the shape {shape:?}", values.len());
        return Err(OutputError::write(path, cause));
    };
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend(length.to_le_bytes());
    bytes.extend(format!("{header:width$}\n").bytes());
    write_stream(path, |file| {
        file.write_all(&bytes)?;
        values.iter().try_for_each(|value| file.write_all(&value.to_le_bytes()))
    })
}
