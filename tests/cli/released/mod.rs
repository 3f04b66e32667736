//! What was written against a release still works: programs, flags, JSON keys, case files, stored
//! runs and the explorer's addresses. Each release wrote its own folder in `tests/data`.
#![allow(deprecated, reason = "what is deprecated must work too")]

use ringless::cases::{Case, CaseError, Existing, Observer, Run};
use ringless::output::snapshots::SnapshotFile;
use serde_json::Value;

use crate::common::{Desk, desk_with_data};
use crate::server::{Server, value_of};

#[allow(unused, deprecated, clippy::all, reason = "it only has to compile")]
mod through_the_main_crate {
    use ringless::*;
    include!("api.rs");
}

#[allow(unused, deprecated, clippy::all, reason = "it only has to compile")]
mod through_each_crate {
    use {
        ringless_analysis as analysis, ringless_basis as basis, ringless_cases as cases,
        ringless_explorer as explorer, ringless_input as input, ringless_output as output,
        ringless_papers as papers, ringless_reconstruct as reconstruct,
        ringless_solvers as solvers,
    };
    include!("api.rs");
}

/// Both releases' lists of that name.
fn lists(desk: &Desk, name: &str) -> String {
    ["version_1", "31cf294"].map(|release| desk.read(&format!("{release}/{name}"))).concat()
}

/// A line of the list is a command and its flags; `=` marks one that takes a value.
#[test]
fn every_flag_is_still_there() {
    let desk = desk_with_data();
    for (command, flags) in
        lists(&desk, "flags.txt").lines().filter_map(|line| line.split_once(": "))
    {
        let help = desk.succeeds(&format!("{command} --help"));
        let listed = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let listed: Vec<Vec<&str>> =
            listed.map(|line| line.trim_start_matches("-h, ").split(' ').collect()).collect();
        for flag in flags.split(' ') {
            let found = listed.iter().find(|words| words[0] == flag.trim_end_matches('='));
            let takes_value =
                found.map(|words| words.get(1).is_some_and(|word| word.starts_with('<')));
            assert_eq!(takes_value, Some(flag.ends_with('=')), "{command} {flag}");
        }
    }
}

/// A paragraph of the list is a command, the file that it writes or `-`, and the keys in that.
#[test]
#[ignore = "slow"]
fn every_case_file_runs_and_every_json_key_is_still_there() {
    let (desk, mut shown, mut owed) = (desk_with_data(), Vec::new(), Vec::new());
    for paragraph in lists(&desk, "keys.txt").split_terminator("\n\n") {
        let [command, file, keys] = paragraph.lines().collect::<Vec<_>>()[..] else {
            panic!("{paragraph}")
        };
        let printed = desk.succeeds(command);
        let json: Value =
            serde_json::from_str(&if file == "-" { printed } else { desk.read(file) }).unwrap();
        for key in keys.split(' ') {
            // How many patches there are is a result, so the first stands for any.
            let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_of_patch = key.contains("/patched/") && stem != key && stem.ends_with('_');
            let key = if is_of_patch { format!("{stem}1") } else { key.into() };
            // So is an empty list, whose entries another command must then show.
            let is_empty =
                |(list, _): (&str, &str)| json.pointer(list) == Some(&Value::Array(Vec::new()));
            match json.pointer(&key) {
                Some(_) => shown.push(key),
                None if key.split_once("/0/").is_some_and(is_empty) => owed.push(key),
                None => panic!("{command}: {key}"),
            }
        }
    }
    assert!(owed.iter().all(|key| shown.contains(key)), "{owed:?}");
}

#[test]
fn files_of_format_version_1_open_and_resume() {
    let desk = desk_with_data();
    let open = |name: &str| SnapshotFile::open(&desk.path("version_1").join(name)).unwrap();
    for name in ["line/snapshots.h5", "line/reconstruction.h5"] {
        let (file, start) = (open(name), open(name).samples("u", 0).unwrap());
        assert_eq!(file.times(), [0.0, 0.05, 0.1]);
        for (x, u) in start.grid().nodes().iter().zip(start.values()) {
            assert!((u - 0.5 - (std::f64::consts::PI * x).sin()).abs() < 1e-12);
        }
    }
    let plane = open("plane/snapshots.h5");
    let mean = plane.values("rho", 1).unwrap().iter().sum::<f64>() / 256.0;
    assert!((mean - plane.series("mass").unwrap()[1]).abs() < 1e-14 && mean > 0.4);
    assert_eq!(open("plane/reconstruction.h5").samples("rho_cut2", 1).unwrap().grid().points(), 64);
    drop(plane);
    for run in ["version_1/line", "version_1/plane"] {
        desk.succeeds(&format!("case {run}/case.toml --set t_end=0.3 --resume --out {run}"));
        assert_eq!(
            SnapshotFile::open(&desk.path(run).join("snapshots.h5")).unwrap().times().last(),
            Some(&0.3)
        );
    }
}

/// Elements, two systems, a stiff equation, a plane with edges, and the bubble.
#[test]
#[ignore = "slow"]
fn stored_runs_of_every_kind_open_whole_and_resume() {
    let desk = desk_with_data();
    let frames = |name: String| {
        let file = SnapshotFile::open(&desk.path(&name)).unwrap();
        let frame = |frame| {
            let fields = file.layout().fields.iter();
            fields.flat_map(|field| file.values(&field.name, frame).unwrap()).collect::<Vec<f64>>()
        };
        (0..file.times().len()).map(frame).collect::<Vec<_>>()
    };
    for (run, values) in [
        ("elements", [48, 2 * 189]),
        ("gas", [3 * 64, 6 * 253]),
        ("water", [2 * 48, 4 * 189]),
        ("stiff", [64, 2 * 256]),
        ("disc", [48 * 48, 2 * 96 * 97]),
        ("bubble", [2 * 16 * 16, 2 * 32 * 32 + 9 * 32]),
    ] {
        let [stored, reconstructed] =
            ["snapshots", "reconstruction"].map(|file| frames(format!("31cf294/{run}/{file}.h5")));
        assert_eq!([stored[1].len(), reconstructed[1].len()], values, "{run}");
        let further = format!("case 31cf294/{run}/case.toml --set t_end=0.15");
        desk.succeeds(&format!("{further} --resume --out 31cf294/{run}"));
        desk.succeeds(&format!("{further} --out {run}"));
        let resumed = frames(format!("31cf294/{run}/snapshots.h5"));
        assert_eq!(resumed[..2], stored, "{run}");
        // A later solver may be more accurate, but the run must have moved as a new one does.
        let new = frames(format!("{run}/snapshots.h5")).pop().unwrap();
        let distance = |u: &[f64]| u.iter().zip(&new).map(|(a, b)| (a - b).abs()).sum::<f64>();
        assert!(distance(&resumed[resumed.len() - 1]) < 0.3 * distance(&stored[1]), "{run}");
    }
}

#[test]
fn a_reproduction_of_format_version_1_is_added_to() {
    let desk = desk_with_data();
    let entries = || {
        serde_json::from_str::<Value>(&desk.read("version_1/papers/reproduction.json")).unwrap()["entries"].clone()
    };
    let before = entries();
    desk.succeeds("reproduce bernoulli --figure 1 --out version_1/papers");
    let (after, page) = (entries(), desk.read("version_1/papers/index.html"));
    for (stem, entry) in before.as_object().unwrap() {
        assert!(&after[stem] == entry && page.contains(stem), "{stem}");
    }
    let verdicts: Vec<Value> =
        serde_json::from_str(&desk.read("version_1/papers/verdicts.json")).unwrap();
    assert!(verdicts.iter().all(|one| one["agrees"] == (one["verdict"] == "agrees")));
    assert!(page.contains("An earlier version made this entry"));
}

#[test]
fn every_parameter_of_an_address_sets_its_control() {
    let desk = desk_with_data();
    for (arguments, queries) in [
        (
            "",
            &[
                "source=function&formula=sign(x)&points=64&numerator=59&denominator=4",
                "source=function&interval=0,2&grid=fourier&field=series&method=gegenbauer&order=3&degree=5",
                "source=sawtooth&field=u&method=pade&numerator=9&denominator=2&remove_poles=yes",
                "source=burgers_fd4_wave&points=81&time=0.5&method=filter&filter=vandeven&order=4",
                "source=burgers_legendre&points=65&method=auto",
                "source=burgers_fourier&points=64&method=piecewise",
                "source=burgers_fd4_shock&method=patched",
                "source=boussinesq&points=32&method=none",
                "source=bernoulli_derivative&field=f_sine&method=endpoint&order=3",
                "source=sod&scheme=weno5&method=auto&origin=computed",
                "source=burgers_plane&points=32&across=x&cut=0&method=none",
                "source=sawtooth&method=total-variation&by_hand=yes&fidelity=5&iterations=10",
                "source=sawtooth&method=singular-pade&by_hand=yes&denominator=3",
                "source=sawtooth&method=freud&by_hand=yes&order=2&degree=4",
                "source=sawtooth&method=aaa&by_hand=yes&degree=6",
            ][..],
        ),
        ("dedalus_boussinesq_s1.h5", &["source=file&field=tasks/omega&time=1"]),
        ("sawtooth --set points=20", &["source=case&points=20"]),
    ] {
        let server = Server::start(&desk, arguments);
        for query in queries {
            assert_eq!(server.get(&format!("/?{query}")).0, 200);
            let view = server.json(200, &format!("/view?{query}"));
            for (name, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
                assert_eq!(value_of(&view, name), value, "{query}");
            }
        }
    }
}

#[test]
fn errors_keep_their_variants() {
    struct Stop;
    impl Observer for Stop {
        fn should_stop(&self) -> bool {
            true
        }
    }
    let desk = Desk::new();
    let begin = |setting: &str, existing| {
        Run::begin(
            Case::load("burgers_legendre", &["points=33", setting])?,
            Some(&desk.path("run")),
            existing,
        )
    };
    assert!(matches!(begin("pionts=3", Existing::Refuse), Err(CaseError::Input(_))));
    let solve =
        |setting, observer: &dyn Observer| begin(setting, Existing::Replace)?.solve(observer);
    assert!(matches!(solve("cfl=1", &Stop), Err(CaseError::Interrupted(_))));
    assert!(matches!(solve("dt=0.05", &ringless::cases::Quiet), Err(CaseError::Failed(_))));
    assert!(matches!(begin("cfl=1", Existing::Refuse), Err(CaseError::Input(_))));
}
