//! The explorer's server: what it answers, and what it refuses.

use crate::common::Desk;
use crate::server::{Server, value_of};

#[test]
fn it_answers_only_its_own_address_and_serves_no_file() {
    let desk = Desk::new();
    desk.write("secret.toml", "solver = 'function'");
    let server = Server::start(&desk, "function");
    let (host, port) = (&server.host, server.host.split_once(':').unwrap().1);
    assert_eq!(server.get("/").0, 200);
    for (headers, status) in [
        (format!("Host: localhost:{port}"), 200),
        (format!("Host: example.test:{port}"), 403),
        (format!("Host: localhost.example.test:{port}"), 403),
        ("Host: 127.0.0.1".into(), 403),
        ("Accept: */*".into(), 403),
        (format!("Host: {host}\r\nHost: example.test"), 403),
        (format!("Host: {host}\r\nSec-Fetch-Site: cross-site"), 403),
        (format!("Host: {host}\r\nCookie: {}", "a".repeat(70_000)), 431),
    ] {
        assert_eq!(
            server.send(&format!("GET /view HTTP/1.1\r\n{headers}\r\n\r\n")).0,
            status,
            "{headers:.60}"
        );
    }
    for target in ["/secret.toml", "/../secret.toml", "/%2e%2e/secret.toml", "//", "/explore.js/"] {
        assert_eq!(server.get(target).0, 404, "{target}");
    }
    assert!(
        server.json(400, "/view?source=secret.toml")["error"]
            .to_string()
            .contains("must be one of")
    );
    assert_eq!(server.send(&format!("POST / HTTP/1.1\r\nHost: {host}\r\n\r\n")).0, 405);
    assert_eq!(server.send("\u{1}\u{2}\r\n\r\n").0, 400);
    desk.fails(2, &format!("explore --port {port}"), &["cannot listen", "--port"]);
}

#[test]
fn every_parameter_is_bounded() {
    let server = Server::start(&Desk::new(), "function --threads 1");
    let view = server.json(200, "/view?points=1e300&numerator=99999&denominator=-4&width=1e9");
    assert_eq!(
        ["points", "numerator", "denominator"].map(|name| value_of(&view, name)),
        ["513", "512", "0"]
    );
    let view = server
        .json(200, "/view?source=burgers_fd4_shock&points=1e9&time=-7&method=filter&order=1e9");
    assert_eq!(["points", "time", "order"].map(|name| value_of(&view, name)), ["401", "1", "32"]);
    for (query, phrase) in [
        ("points=NaN", "`points` must be a number"),
        ("method=magic", "`method` must be one of"),
        ("formula=sin(x", "`)` is expected"),
        ("formula=ln(x)", "u(x)"),
        ("formula=1e200*x", "below 1e100"),
        ("interval=1,1", "interval"),
        (&format!("formula={}x", "x%2B".repeat(300)), "at most 400 characters"),
    ] {
        let error = server.json(400, &format!("/view?{query}"))["error"].to_string();
        assert!(error.contains(phrase), "{query}: {error}");
    }
}

#[test]
fn awkward_functions_give_a_view_or_a_message() {
    let (server, mut random) =
        (Server::start(&Desk::new(), "function"), fastrand::Rng::with_seed(7));
    let formulas = [
        "0",
        "1",
        "1e-300*x",
        "1e99*sign(x)",
        "1/x",
        "tan(9*x)",
        "sin(1e9*x)",
        "x==0",
        "floor(9*x)",
        "sqrt(1-x^2)",
    ];
    let grids = [
        "fourier",
        "uniform",
        "legendre-gauss",
        "legendre-lobatto",
        "chebyshev-gauss",
        "chebyshev-lobatto",
    ];
    let methods = [
        "pade",
        "auto",
        "piecewise",
        "patched",
        "filter",
        "gegenbauer",
        "none",
        "singular-pade",
        "aaa",
        "freud",
        "total-variation",
    ];
    for _ in 0..150 {
        let intervals = ["-1,1", "-1,1", "0,1e-9", "1e6,1000001", "-1e90,1e90"];
        let [formula, grid, method, interval] =
            [&formulas[..], &grids, &methods, &intervals].map(|list| random.choice(list).unwrap());
        let (points, m, l) = (random.usize(8..40), random.usize(..40), random.usize(..12));
        let query = format!(
            "formula={formula}&grid={grid}&method={method}&interval={interval}&points={points}&numerator={m}&denominator={l}"
        );
        for route in ["view", "map"] {
            assert!(
                [200, 400].contains(&server.get(&format!("/{route}?{query}")).0),
                "{route}?{query}"
            );
        }
    }
}

#[test]
fn the_map_marks_the_pairs_whose_fits_have_real_poles() {
    let server = Server::start(&Desk::new(), "");
    for source in ["source=burgers_legendre&points=65", "source=burgers_fourier&points=64"] {
        let map = server.json(200, &format!("/map?{source}"));
        let mut kinds = [0, 0];
        for (m, l) in (0..6).flat_map(|l| [4, 9, 14, 19].map(|m| (m, l))) {
            let table = &server.json(200, &format!("/view?{source}&numerator={m}&denominator={l}"))
                ["table"];
            let error = map["cells"][l][m].as_f64();
            assert_eq!(error.is_none(), table[3][2] != "0", "{source} ({m}, {l})");
            assert!(error.is_none_or(|error| table[0][2] == format!("{error:.1e}")));
            kinds[usize::from(error.is_some())] += 1;
        }
        assert!(kinds[0] > 0 && kinds[1] > 0, "{kinds:?}");
    }
}

#[test]
#[ignore = "takes twenty seconds"]
fn the_cut_through_a_curved_shock_is_clean_at_every_stop() {
    let server = Server::start(&Desk::new(), "burgers_plane");
    for stop in 0..128 {
        let cut = f64::from(stop) / 64.0 - 1.0;
        let errors = &server.json(200, &format!("/view?method=auto&cut={cut}"))["digits"][0];
        assert!(errors[1].as_f64() < errors[0].as_f64().map(|raw| raw / 2.0), "{cut}: {errors}");
    }
}

/// The fit's explanation names its degrees and its jumps, and a warning each real pole.
#[cfg(unix)]
#[test]
fn the_command_that_is_shown_gives_the_view() {
    let desk = Desk::new();
    desk.succeeds("solve boussinesq --set points=32 --out plane");
    let path = std::path::Path::new(env!("CARGO_BIN_EXE_ringless")).parent().unwrap();
    for (arguments, query) in [
        ("", "points=91&time=1&numerator=20&denominator=8"),
        ("burgers_fourier --set initial=0.3+cos(x)", "points=128&numerator=9&denominator=7"),
        ("burgers_fd4_wave", "points=161&time=0.5&method=auto"),
        ("function", "formula=x*(x<0.3)&grid=fourier&field=series&method=auto"),
        ("sawtooth", "method=filter&filter=lanczos"),
        ("boussinesq", "points=64&method=auto"),
        ("rotation", "points=64&method=auto&across=x&cut=0.4"),
        ("explosion", "points=32&method=auto&scheme=weno5"),
        ("plane", "field=omega&method=pade&numerator=5&denominator=3"),
        ("plane --field=omega", "time=2.2&method=pade&numerator=5&denominator=3"),
    ] {
        let view = Server::start(&desk, arguments).json(200, &format!("/view?{query}"));
        let (mut shell, command) =
            (std::process::Command::new("/bin/sh"), view["command"].as_str().unwrap());
        let output = shell
            .args(["-ec", command])
            .env("PATH", path)
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success(), "{command}: {said}");
        for sentence in view["warnings"].as_array().unwrap().iter().chain([&view["explanation"]]) {
            assert!(
                said.contains(sentence.as_str().unwrap()),
                "{command}: {said} lacks {sentence}"
            );
        }
    }
}

#[test]
fn bad_input_is_refused_before_it_listens() {
    let desk = Desk::new();
    desk.fails(2, "explore burgers_legndre", &["did you mean `burgers_legendre`"]);
    desk.fails(2, "explore missing.csv", &["missing.csv"]);
    desk.fails(2, "explore missing.csv --set points=9", &["--set is for a case"]);
    desk.fails(2, "explore sawtooth --field u", &["for a file"]);
}
