//! Damaged input gets an answer or an error, and never a panic.
//!
//! Each test makes a few thousand inputs. `FUZZ_SECONDS=300 cargo test fuzz` goes on for longer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use fastrand::Rng;
use ringless::basis::{Cut, GridKind};
use ringless::cases::{Case, built_ins, words};
use ringless::input::{Family, Hints, Source};
use ringless::output::write_npy;

const PIECES: [&str; 30] = [
    ",",
    ";",
    "\n",
    "\r",
    " ",
    "\"",
    "#",
    "%",
    "-",
    ".",
    "e",
    "0",
    "9",
    "(",
    ")",
    "[",
    "]",
    "=",
    "^",
    "?",
    ":",
    "x",
    "y",
    "π",
    "nan",
    "inf",
    "1e308",
    "99999999999999999999",
    "\u{feff}",
    "\0",
];

fn damaged(rng: &mut Rng, whole: &[u8]) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    for _ in 0..rng.usize(1..6) {
        let start = rng.usize(..=bytes.len());
        let part = start..(start + (1 << rng.usize(..7)) - 1).min(bytes.len());
        let new = match rng.usize(..5) {
            0 => Vec::new(),
            1 => bytes[part.clone()].repeat(rng.usize(2..9)),
            2 => part.clone().map(|_| rng.u8(..)).collect(),
            _ => [
                PIECES[rng.usize(..PIECES.len())].as_bytes(),
                &bytes[part.clone()][part.len().min(1)..],
            ]
            .concat(),
        };
        bytes.splice(part, new);
    }
    bytes
}

/// `read` says whether it accepted an input. Some must be accepted, and some not.
fn fuzz(samples: &[&[u8]], least_count: u64, read: impl Fn(&mut Rng, &[u8]) -> bool) {
    let seconds: f64 = std::env::var("FUZZ_SECONDS").map_or(0.0, |text| text.parse().unwrap());
    let (start, mut counts) = (Instant::now(), [0; 2]);
    for seed in
        (0..).take_while(|&seed| seed < least_count || start.elapsed().as_secs_f64() < seconds)
    {
        let rng = &mut Rng::with_seed(seed);
        let bytes = damaged(rng, samples[seed as usize % samples.len()]);
        let outcome = catch_unwind(AssertUnwindSafe(|| read(rng, &bytes)));
        counts[usize::from(
            outcome.unwrap_or_else(|_| panic!("seed {seed}: {}", bytes.escape_ascii())),
        )] += 1;
    }
    println!("{} refused, {} accepted", counts[0], counts[1]);
    assert!(counts[0] > 0 && counts[1] > 0);
}

fn fuzz_files(samples: &[&[u8]]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(samples, 3000, |rng, bytes| {
        std::fs::write(&file, bytes).unwrap();
        let mut hints = Hints::default();
        match rng.usize(..8) {
            0 => hints.grid = Some(GridKind::ALL[rng.usize(..6)]),
            1 => hints.coefficients = Some([Family::Fourier, Family::Legendre][rng.usize(..2)]),
            2 => {
                hints.axes =
                    ["t", "y", "x"][rng.usize(..3)..].iter().map(|&name| name.into()).collect()
            }
            3 => hints.table.direction = Some(ringless::output::table::Direction::Rows),
            _ => {}
        }
        let Ok(source) = Source::open(file.path(), &hints) else { return false };
        let read = |variable| {
            let data = source.select(variable).ok()?;
            let (frame, _) =
                (data.frame_at(None).ok()?, (data.description(), source.points(variable)));
            let _ = data.field(frame, &[Cut::AtY(0.0).into()]);
            assert!(data.field(frame, &[]).ok()?.values().iter().all(|value| value.is_finite()));
            Some(())
        };
        source.variables().iter().filter_map(read).count() > 0
    });
}

#[test]
fn tables() {
    fuzz_files(&[
        b"# a title\nx,u,v\n0,1,2\n0.5,1e-3,3\n1,-2,4\n1.5,0,5\n",
        b"\"X\";\"U\"\r\n-1;0,5\r\n0;1,5D+00\r\n1;2,25\r\n",
        b"x 0 1 2 3 4 5\nu 1 1 1 0 0 0\n",
        b"0.5\n-1\n2\n0.25\n",
        b"x,y,u\n0,0,1\n1,0,2\n2,0,3\n0,1,4\n1,1,5\n2,1,6\n0,2,4\n1,2,5\n2,2,6\n",
        b"\xff\xfe0\0\t\x001\0\n\x001\0\t\x002\0\n\0",
    ]);
}

#[test]
fn numpy_arrays() {
    let folder = tempfile::tempdir().unwrap();
    let arrays = [&[12, 2][..], &[24], &[2, 3, 4]].map(|shape| {
        let path = folder.path().join("array.npy");
        write_npy(&path, shape, &(0..24).map(f64::from).collect::<Vec<_>>()).unwrap();
        std::fs::read(path).unwrap()
    });
    fuzz_files(&arrays.each_ref().map(Vec::as_slice));
}

#[test]
fn classic_netcdf_files() {
    fuzz_files(&[include_bytes!("../data/classic.nc"), include_bytes!("../data/cdf5.nc")]);
}

#[test]
fn matlab_files() {
    fuzz_files(&[include_bytes!("../data/version_5.mat"), include_bytes!("../data/version_7.mat")]);
}

#[test]
fn formulas() {
    let samples: [&[u8]; 3] = [
        b"if(1 < 2 <= 3 and not 0, -2^-3 % 4, atan2(pi, e))",
        b"1 ? 2.5e-3 : max(1, 2) ** 2",
        b"((1 + 2) * 3 != 4) || !sqrt(2)",
    ];
    fuzz(&samples, 20_000, |_, bytes| {
        words::number(&String::from_utf8_lossy(bytes)).is_ok_and(f64::is_finite)
    });
}

#[test]
fn case_files() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let samples: Vec<&[u8]> = built_ins().iter().map(|case| case.toml.as_bytes()).collect();
    fuzz(&samples, 400, |_, bytes| {
        std::fs::write(&file, bytes).unwrap();
        Case::open(file.path().to_str().unwrap(), &["points=32"]).is_ok()
    });
}
