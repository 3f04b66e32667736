//! Snapshot files come back as they were written.

use ringless_basis::{Grid, GridKind, Interval};
use ringless_output::snapshots::{Field, Layout, SnapshotFile, SnapshotWriter};

fn layout(kind: GridKind) -> Layout {
    let grid = Grid::new(kind, 9, Interval::new(0.1, 7.0).unwrap()).unwrap();
    let mut layout = Layout::new(grid, [Field::new("u").with("method", "é <b>"), Field::new("p")]);
    layout.case = Some("points = 9".into());
    layout
}

fn frame(number: usize) -> [Vec<f64>; 2] {
    [1.0, -1e-300].map(|scale| (0..9).map(|j| scale * ((j + 9 * number) as f64).sin()).collect())
}

#[test]
fn every_grid_and_frame_round_trips() {
    let folder = tempfile::tempdir().unwrap();
    for &kind in GridKind::ALL {
        let path = folder.path().join(kind.name());
        let mut writer = SnapshotWriter::create(&path, layout(kind)).unwrap();
        assert!(SnapshotFile::open(&path).unwrap().frame_at(None).is_err());
        for number in 0..70 {
            writer.append(0.1 * number as f64, &frame(number)).unwrap();
        }
        let file = SnapshotFile::open(&path).unwrap();
        assert_eq!(file.layout(), &layout(kind));
        assert_eq!(file.frame_at(None), Ok(69));
        for number in 0..70 {
            assert_eq!(file.frame_at(Some(number as f64 / 10.0)), Ok(number));
            assert_eq!(file.samples("p", number).unwrap().values(), frame(number)[1]);
        }
        let refusal = file.frame_at(Some(0.25)).unwrap_err().to_string();
        assert!(refusal.contains("t = 0.25") && refusal.contains("0.1, 0.2, 0.3"));
    }
}

#[cfg(unix)]
#[test]
fn a_reader_neither_stops_the_writer_nor_is_disturbed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.h5");
    let mut writer = SnapshotWriter::create(&path, layout(GridKind::Fourier)).unwrap();
    writer.append(0.0, &frame(0)).unwrap();
    let reader = SnapshotFile::open(&path).unwrap();
    writer.append(1.0, &frame(1)).unwrap();
    writer.append(2.0, &frame(2)).unwrap();
    assert_eq!(reader.samples("u", 0).unwrap().values(), frame(0)[0]);
    assert_eq!(SnapshotFile::open(&path).unwrap().times(), [0.0, 1.0, 2.0]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_truncated_file_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.h5");
    let mut writer = SnapshotWriter::create(&path, layout(GridKind::Uniform)).unwrap();
    writer.append(0.0, &frame(0)).unwrap();
    let bytes = std::fs::read(&path).unwrap();
    for length in (0..bytes.len() / 2).step_by(97) {
        std::fs::write(&path, &bytes[..length]).unwrap();
        assert!(SnapshotFile::open(&path).and_then(|file| file.samples("u", 0)).is_err());
    }
}
