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

#[test]
fn random_layouts_and_values_come_back_bit_for_bit() {
    use ringless_output::snapshots::Extent;
    let (rng, folder) = (&mut fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    let path = folder.path().join("random.h5");
    for _ in 0..60 {
        let mut grid = || {
            let domain = Interval::new(-rng.f64(), 1e3 * rng.f64()).unwrap();
            Grid::new(GridKind::ALL[rng.usize(..6)], rng.usize(2..40), domain).unwrap()
        };
        let (mut layout, y) = (Layout::new(grid(), []), grid());
        layout.y = rng.bool().then_some(y);
        for number in 0..rng.usize(1..4) {
            let text: String = (0..rng.usize(1..9)).map(|_| rng.char('0'..='я')).collect();
            let extent = [Extent::Whole, Extent::AlongX, Extent::AlongY]
                [rng.usize(..if layout.y.is_some() { 3 } else { 1 })];
            layout
                .fields
                .push(Field::new(format!("{number} {text}")).over(extent).with("note", text));
        }
        let mut finite =
            || Some(f64::from_bits(rng.u64(..))).filter(|value| value.is_finite()).unwrap_or(-0.0);
        let mut frame = || -> Vec<Vec<f64>> {
            let sizes =
                layout.fields.iter().map(|field| layout.shape(field.extent).iter().product());
            sizes.map(|size: usize| (0..size).map(|_| finite()).collect()).collect()
        };
        let (frames, mut writer) =
            ([frame(), frame()], SnapshotWriter::create(&path, layout.clone()).unwrap());
        frames.iter().zip([0.1, 0.7]).for_each(|(frame, t)| writer.append(t, frame).unwrap());

        let file = SnapshotFile::open(&path).unwrap();
        assert_eq!((file.layout(), file.times()), (&layout, &[0.1, 0.7][..]));
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        for (number, frame) in frames.iter().enumerate() {
            for (field, values) in layout.fields.iter().zip(frame) {
                assert_eq!(bits(&file.values(&field.name, number).unwrap()), bits(values));
            }
        }
    }
}

#[test]
fn a_plane_is_written_in_bands_also_when_its_file_is_reopened() {
    let (folder, side) = (tempfile::tempdir().unwrap(), |points| {
        Grid::new(GridKind::Fourier, points, Interval::REFERENCE)
    });
    let (path, mut layout) =
        (folder.path().join("u.h5"), Layout::new(side(1000).unwrap(), [Field::new("u")]));
    layout.y = side(301).ok();
    let values: Vec<f64> = (0..301_000).map(f64::from).collect();
    let append = |mut writer: SnapshotWriter, t: f64, bands: usize| {
        writer.append_with(t, |frame| {
            assert_eq!(frame.bands(0), [0..101, 101..202, 202..301]);
            let mut bands = frame.bands(0).into_iter().rev().take(bands);
            bands.try_for_each(|rows| {
                frame.write(0, rows.start, &values[1000 * rows.start..1000 * rows.end])
            })
        })
    };
    let reopened = || SnapshotWriter::reopen(&path, layout.clone(), 0.0).unwrap();
    append(SnapshotWriter::create(&path, layout.clone()).unwrap(), 0.0, 3).unwrap();
    assert!(append(reopened(), 0.5, 2).unwrap_err().to_string().contains("missing"));
    assert_eq!(SnapshotFile::open(&path).unwrap().times(), [0.0]);
    append(reopened(), 1.0, 3).unwrap();
    let file = SnapshotFile::open(&path).unwrap();
    assert!(file.times() == [0.0, 1.0] && file.values("u", 1).unwrap() == values);
    assert_eq!(file.rows("u", 0, 100..103).unwrap(), values[100_000..103_000]);
}
