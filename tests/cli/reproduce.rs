//! `ringless reproduce`.

use std::process::Stdio;

use crate::common::Desk;
use serde_json::Value;

fn verdicts(desk: &Desk, folder: &str) -> Vec<Value> {
    serde_json::from_str(&desk.read(&format!("{folder}/verdicts.json"))).unwrap()
}

/// The last column of the rows that start so.
fn curve(desk: &Desk, file: &str, start: &str) -> Vec<f64> {
    let data = desk.read(file);
    let rows = data.lines().skip(1).filter(|row| row.starts_with(start));
    rows.map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect()
}

#[test]
#[ignore = "slow"]
fn the_quick_set_has_every_figure_and_the_known_verdicts() {
    let desk = Desk::new();
    desk.succeeds("reproduce --quick --out all");
    let (page, verdicts) = (desk.read("all/index.html"), verdicts(&desk, "all"));
    let numbered =
        |prefix: &'static str, count| (1..=count).map(move |n| format!("Figure {prefix}{n}"));
    let papers: [(&str, Vec<String>); 4] = [
        ("pade-legendre", numbered("", 9).chain(["Table 1".into()]).collect()),
        ("fd4-plr", numbered("", 10).collect()),
        (
            "fourier-pade",
            numbered("2.", 2).chain(numbered("3.", 2)).chain(numbered("4.", 12)).collect(),
        ),
        ("bernoulli", numbered("", 4).collect()),
    ];
    let of = |paper: &str, figure: &str| -> Vec<&Value> {
        verdicts.iter().filter(|v| v["paper"] == paper && v["figure"] == figure).collect()
    };
    for (paper, figure) in
        papers.iter().flat_map(|(paper, all)| all.iter().map(move |one| (paper, one)))
    {
        assert!(!of(paper, figure).is_empty(), "{paper} {figure}");
        for (format, start) in [("png", &b"\x89PNG"[..]), ("pdf", b"%PDF"), ("csv", b"")] {
            let name =
                format!("{paper}/{}.{format}", figure.to_lowercase().replace([' ', '.'], "-"));
            let bytes = std::fs::read(desk.path("all").join(&name)).unwrap();
            assert!(
                bytes.starts_with(start) && bytes.len() > 500 && page.contains(&name),
                "{name}"
            );
        }
    }
    let bubble = std::fs::read(desk.path("all/fourier-pade/figure-4-6.pdf")).unwrap();
    assert!(String::from_utf8_lossy(&bubble).contains("/Subtype /Image"));
    assert!(page.contains("Made with --quick"));
    assert!(!verdicts.iter().any(|v| v["ours"].as_str().unwrap().contains("NaN")));

    let kinds = |paper, figure| -> String {
        let kinds: Vec<_> =
            of(paper, figure).iter().map(|v| v["verdict"].as_str().unwrap()).collect();
        kinds.join(" ")
    };
    let table = kinds("pade-legendre", "Table 1");
    assert_eq!((table.matches("agrees").count(), table.matches("misprint").count()), (22, 3));
    for (paper, figure, expected) in [
        ("pade-legendre", "Figure 3", "agrees agrees agrees agrees agrees agrees depends"),
        ("pade-legendre", "Figure 4", "agrees misprint"),
        ("pade-legendre", "Figure 6", "depends depends"),
        ("pade-legendre", "Figure 8", "depends depends differs misprint"),
        ("fd4-plr", "Figure 1", "agrees agrees agrees"),
        ("fd4-plr", "Figure 2", "agrees differs agrees agrees misprint"),
        ("fd4-plr", "Figure 6", "depends depends depends"),
        ("fourier-pade", "Figure 2.2", "agrees agrees misprint"),
        ("fourier-pade", "Figure 4.4", "agrees"),
        ("fourier-pade", "Figure 4.5", "agrees agrees"),
        ("fourier-pade", "Figure 4.11", "untested"),
        ("bernoulli", "Figure 2", "agrees agrees"),
    ] {
        assert_eq!(kinds(paper, figure), expected, "{paper} {figure}");
    }
    for verdict in &verdicts {
        assert_eq!(verdict["agrees"], verdict["verdict"] == "agrees");
        assert!(verdict["source"] == "computed" || verdict["verdict"] == "misprint");
        // A grid that the paper never used proves nothing against it.
        assert!(verdict["paper"] != "fourier-pade" || verdict["verdict"] != "differs");
    }

    // An independent NumPy trial finds eight of the twelve, and our default the worst.
    let set_ups = of("pade-legendre", "Figure 6")[0]["set_ups"].as_array().unwrap();
    let holding: Vec<_> = set_ups.iter().filter(|one| one["holds"] == true).collect();
    assert_eq!((holding.len(), set_ups.len(), &set_ups[0]["holds"]), (8, 12, &false.into()));
    assert_eq!(holding.iter().filter(|one| one["drawn"] == true).count(), 1);
    let drawn = curve(&desk, "all/pade-legendre/figure-6.csv", "2,\"(20, 8)\",");
    assert!(drawn.len() == 400 && drawn.iter().all(|u| (0.17..0.83).contains(u)));

    // The commands that the page gives make the same fits.
    let record: Value = serde_json::from_str(&desk.read("all/reproduction.json")).unwrap();
    let command = record["entries"]["pade-legendre/figure-6"]["runs"][0].as_str().unwrap();
    assert!(page.contains(command));
    desk.succeeds(&format!("{} --out six", command.strip_prefix("ringless ").unwrap()));
    desk.succeeds("reconstruct six --numerator 20 --denominator 8 --points 400 --out six.csv");
    let alone = curve(&desk, "six.csv", "");
    assert!(drawn.iter().zip(alone).all(|(a, b)| (a - b).abs() < 1e-9));

    for note in include_str!("../../docs/errata.md").lines().filter(|line| line.starts_with("- ")) {
        let opening =
            note.split_once(".** ").unwrap().1.split(['`', '"', '<', '>']).next().unwrap();
        assert!(page.contains(&format!("From the errata: {opening}")), "{note}");
    }
}

#[test]
fn a_figure_made_alone_joins_the_page_and_reuses_its_run() {
    let desk = Desk::new();
    desk.succeeds("reproduce fd4-plr --figure 2");
    let written = || {
        std::fs::metadata(desk.path("runs/papers/runs/fd4_2/case.toml"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let (first, alone) = (written(), verdicts(&desk, "runs/papers"));
    desk.succeeds("reproduce fd4-plr --figure 2");
    desk.succeeds("reproduce pade-legendre --figure table-1");
    assert_eq!(written(), first);
    assert_eq!(verdicts(&desk, "runs/papers")[25..], alone);
    assert!(
        desk.read("runs/papers/index.html").contains("ringless reproduce fd4-plr --figure 2\n")
    );
}

#[test]
#[ignore = "slow"]
fn a_killed_reproduction_goes_on_to_the_same_figure() {
    let (desk, command) = (Desk::new(), "reproduce fourier-pade --figure 4.7 --quick --out");
    let mut child =
        desk.command(&format!("{command} killed")).stderr(Stdio::null()).spawn().unwrap();
    let path = desk.path("killed/runs/boussinesq_256_12/snapshots.h5");
    let frames = || {
        ringless::output::snapshots::SnapshotFile::open(&path).map_or(0, |file| file.times().len())
    };
    while frames() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let last_densities = ["killed", "whole"].map(|out| {
        desk.succeeds(&format!("{command} {out}"));
        curve(&desk, &format!("{out}/fourier-pade/figure-4-7.csv"), "1,t = 3,")
    });
    assert_eq!(last_densities[0].len(), 4000);
    assert!(last_densities[0].iter().zip(&last_densities[1]).all(|(a, b)| (a - b).abs() < 1e-8));
}

#[test]
fn bad_requests_are_refused_and_nothing_is_overwritten() {
    let desk = Desk::new();
    desk.fails(2, "reproduce bernouli", &["did you mean `bernoulli`"]);
    desk.fails(2, "reproduce bernoulli --figure 5", &["1, 2, 3, 4"]);
    desk.fails(2, "reproduce --figure 5", &["needs its paper"]);
    desk.write("index.html", "mine");
    desk.fails(2, "reproduce bernoulli --out .", &["`index.html`", "another --out"]);
    assert_eq!(desk.read("index.html"), "mine");

    std::fs::create_dir(desk.path("full")).unwrap();
    let record =
        r#"{"format_version": 1, "entries": {"fourier-pade/figure-4-5": {"grids": "full"}}}"#;
    desk.write("full/reproduction.json", record);
    desk.fails(2, "reproduce --quick --out full", &["full grids"]);
}
