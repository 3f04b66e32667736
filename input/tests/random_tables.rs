//! Random tables in random spellings give the numbers that were written.

use fastrand::Rng;
use ringless_basis::{Grid, GridKind, Interval};
use ringless_input::{Fault, Hints, Source};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// The fields as a file; the first is x, unless it is alone.
fn spelled(rng: &mut Rng, fields: &[(&str, Vec<f64>)], has_names: bool) -> Vec<u8> {
    let separator = pick(rng, &[",", ", ", ";", "\t", " ", "   "]);
    let (mark, exponent) = (
        if separator.contains(',') || rng.bool() { "." } else { "," },
        pick(rng, &["e", "E", "D"]),
    );
    let (minus, quote) = (pick(rng, &["-", "-", "\u{2212}"]), pick(rng, &["", "", "\""]));
    let cell = |text: String| format!("{quote}{text}{quote}");
    let number = |value: &f64| {
        cell(format!("{value:.16e}").replace('.', mark).replace('e', exponent).replace('-', minus))
    };
    let upper = rng.bool();
    let columns: Vec<Vec<String>> = (fields.iter())
        .map(|(name, values)| {
            let name = cell(if upper { name.to_uppercase() } else { name.to_string() });
            has_names.then_some(name).into_iter().chain(values.iter().map(number)).collect()
        })
        .collect();
    let rows =
        (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row].clone()).collect());
    let table: Vec<Vec<String>> =
        if rng.usize(..4) == 0 { columns.clone() } else { rows.collect() };
    let mut lines = vec![
        pick(
            rng,
            &[
                "",
                "# made on day 3, at 4 pm",
                "% a comment of many more words than columns",
                "Results of the run that went well at last",
            ],
        )
        .to_owned(),
        String::new(),
    ];
    for row in table {
        lines.push(row.join(separator));
        lines.extend((rng.usize(..20) == 0).then(|| pick(rng, &["", "  ", "# 1, 2"]).to_owned()));
    }
    let text = lines.join(pick(rng, &["\n", "\r\n", "\r"]));
    match rng.usize(..5) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    }
}

#[test]
#[ignore = "slow"]
fn every_spelling_gives_the_clean_numbers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let grid =
            Grid::new(GridKind::ALL[rng.usize(2..6)], rng.usize(12..80), Interval::REFERENCE)
                .unwrap();
        let (count, has_names, mut hints) = (rng.usize(1..5), rng.bool(), Hints::default());
        let mut random =
            || (0..grid.points()).map(|_| (rng.f64() - 0.5) * 10f64.powi(rng.i32(-9..9))).collect();
        let mut fields =
            vec![("x", grid.nodes().to_vec()), ("u", random()), ("u2", random()), ("u3", random())];
        fields.truncate(count.max(2));
        if count == 1 {
            fields.remove(0);
            hints.grid = Some(grid.kind());
        }
        let bytes = spelled(rng, &fields, has_names);
        std::fs::write(&file, &bytes).unwrap();
        // Four rows without names may happen to begin in order.
        if Source::open(file.path(), &hints)
            .is_err_and(|cause| matches!(*cause.fault, Fault::AmbiguousDirection))
        {
            assert!(count == 4 && !has_names);
            hints.table.direction = Some(ringless_input::table::Direction::Rows);
        }
        let (name, values) = &fields[fields.len() - 1];
        let read = Source::open(file.path(), &hints).and_then(|source| {
            // Without a header, a comment or a title may have given the names.
            let last = source.variables().last().unwrap();
            source.select(if has_names { source.find(Some(name))? } else { last })?.field(0, &[])
        });
        let read = read.unwrap_or_else(|cause| {
            panic!("seed {seed}: {cause}\n{}", bytes[..200].escape_ascii())
        });
        assert_eq!((read.axes()[0].grid(), read.as_slice()), (&grid, &values[..]), "seed {seed}");
    }
}
