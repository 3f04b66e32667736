//! Telling a file's format from its first bytes. A new format is listed here.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use crate::stored::Stored;
use crate::variable::Contents;
use crate::{Fault, Hints, clawpack, columns, hdf5, matlab, netcdf, numpy};

/// Formats that are not read: how a file begins, its name, and what to do.
const UNREAD: [(&[u8], &str, &str); 21] = [
    (b"# vtk DataFile", "a VTK file", "save its data as CSV, netCDF or HDF5"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook or another Office file", "save it as CSV"),
    (b"\x1f\x8b", "a gzip file", "unpack it"),
    (b"BZh91AY", "a bzip2 file", "unpack it"),
    (b"\xfd7zXZ\0", "an xz file", "unpack it"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", "unpack it"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"\x0e\x03\x13\x01", "an HDF4 file", "convert it to HDF5"),
    (b"GRIB", "a GRIB file", "convert it to netCDF"),
    (b"SIMPLE  =", "a FITS file", AS_NUMPY),
    (b"PAR1", "a Parquet file", "save it as CSV"),
    (b"ARROW1", "an Arrow file", "save it as CSV"),
    (b"\x80\x04\x95", "a Python pickle", AS_NUMPY),
    (b"\x80\x05\x95", "a Python pickle", AS_NUMPY),
    (b"#!TDV", "a binary Tecplot file", "save it as CSV"),
    (b"TDSm", "a TDMS file", "save it as CSV"),
    (b"RIFF", "a WAV file or another RIFF file", AS_NUMPY),
    (b"\x89PNG", "a PNG image", AS_NUMPY),
    (b"\xff\xd8\xff", "a JPEG image", AS_NUMPY),
    (b"II*\0", "a TIFF image", AS_NUMPY),
    (b"%PDF-", "a PDF document", "save its data as CSV"),
];
const HDF5_SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
const AS_NUMPY: &str = "save its values as a NumPy array";

pub(crate) fn read_file(path: &Path, hints: &Hints) -> Result<Contents, Fault> {
    let file = Stored::File(path.into());
    let start = file.first_bytes()?;
    match () {
        () if is_hdf5(path) => hdf5::read(path, hints),
        () if clawpack::is_frame(&String::from_utf8_lossy(&start)) => clawpack::read(path),
        () => read_stored(&file, hints),
    }
}

/// The formats that need no file system.
pub(crate) fn read_stored(file: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    let start = file.first_bytes()?;
    let begins = |magic: &[u8]| start.starts_with(magic);
    match () {
        () if matches!(file, Stored::Memory(_))
            && (begins(HDF5_SIGNATURE) || begins(b"MATLAB 7.3")) =>
        {
            Err(Fault::Unsupported("this is an HDF5 file, which is read only from a disk".into()))
        }
        () if begins(b"\x93NUMPY") => numpy::read_one(file, hints),
        () if begins(b"PK\x03\x04") => numpy::read_archive(file, hints),
        () if begins(b"MATLAB ") && start.get(7).is_some_and(u8::is_ascii_digit) => {
            matlab::read(file, hints)
        }
        () if [1, 2, 5].iter().any(|version| begins(&[b'C', b'D', b'F', *version])) => {
            netcdf::read(file, hints)
        }
        () => match unread(&start) {
            Some((format, advice)) => Err(Fault::unread(format, advice)),
            None => columns::read(file, hints),
        },
    }
}

/// The name of a format that is not read, and what to do.
fn unread(start: &[u8]) -> Option<(&'static str, &'static str)> {
    let text = String::from_utf8_lossy(start);
    let is_markup = text.trim_start().starts_with('<');
    Some(match () {
        () if is_markup && text.contains("<VTKFile") => (UNREAD[0].1, UNREAD[0].2),
        () if is_markup && text.contains("<Xdmf") => {
            ("an XDMF file", "name the HDF5 file that it describes")
        }
        () if text.starts_with("<?xml") => ("an XML file", "save its data as CSV"),
        () if start.get(257..262) == Some(b"ustar") => ("a tar archive", "unpack it"),
        () if is_matlab_4(start) => ("a MATLAB file of version 4", "save it with the option -v7"),
        () => UNREAD.iter().find(|row| start.starts_with(row.0)).map(|row| (row.1, row.2))?,
    })
}

/// It has no signature, but begins with five integers: a code for the type, the rows, the columns,
/// whether it is complex, and the length of the name that follows.
fn is_matlab_4(start: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|decode| {
        let words: Vec<u32> =
            start.as_chunks().0.iter().take(5).map(|&word| decode(word)).collect();
        matches!(words[..], [0..=52 | 1000..=1052, _, _, 0 | 1, length @ 2..=64]
            if start.get(19 + length as usize) == Some(&0) && start[20].is_ascii_alphabetic())
    })
}

/// Whether a file has the HDF5 signature: at its start, or after a block of the user's, as MATLAB's has.
pub fn is_hdf5(path: &Path) -> bool {
    // A pipe can be read only once.
    let Some(mut file) = path.is_file().then(|| File::open(path).ok()).flatten() else {
        return false;
    };
    let mut offsets = [0].into_iter().chain((9..=20).map(|power| 1 << power));
    offsets.any(|offset| {
        let mut start = [0; 8];
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut start)).is_ok()
            && start == HDF5_SIGNATURE
    })
}
