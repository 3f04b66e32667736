//! The options of a reconstruction mean the same as flags, as case keys and to serde.

use ringless::cases::Case;
use ringless::reconstruct::{Method, Options};
use serde_json::{Value, json};

use crate::common::Desk;

#[test]
fn every_option_is_a_flag_a_case_key_and_a_json_key() {
    let (desk, mut seen) = (Desk::new(), Vec::new());
    for given in [
        json!({"numerator": 8, "denominator": 5, "route": "square", "remove_poles": true}),
        json!({"cutoff": 20, "denominator": 3, "galerkin": true}),
        json!({"method": "filter", "filter": "vandeven", "order": 3}),
        json!({"origin": "samples"}),
        json!({"method": "gegenbauer", "degree": 2}),
        json!({"cutoff": 24, "denominator": 8, "galerkin": true, "tolerance": 1e-6}),
        json!({"method": "total-variation", "fidelity": 12.5, "iterations": 20}),
    ] {
        let (mut flags, mut settings) = (String::new(), String::new());
        for (name, value) in given.as_object().unwrap() {
            let text = value.to_string().replace('"', "");
            flags += &format!(" --{}={text}", name.replace('_', "-")).replace("=true", "");
            settings += &format!(" --set {name}={text}");
            seen.push(name.clone());
        }
        desk.succeeds(&format!("case sawtooth --set compare=[] --force --out run{settings}"));
        desk.succeeds(&format!("reconstruct run --force --out u.csv{flags}"));
        desk.succeeds(
            "reconstruct run/reconstruction.h5 --method none --points 260 --force --out stored.csv",
        );
        let pairs = desk.columns("u.csv").into_iter().zip(desk.columns("stored.csv"));
        assert!(pairs.into_iter().all(|(a, b)| (a.1 - b.1).abs() < 1e-9), "{given}");
        let stored = Case::open(desk.path("run/case.toml").to_str().unwrap(), &[""; 0]).unwrap();
        assert_eq!(stored.options(), &serde_json::from_value::<Options>(given).unwrap());
    }
    assert!(Options::SPECS.iter().all(|spec| seen.iter().any(|name| name == spec.name)));
}

#[test]
fn an_option_that_has_no_effect_gets_a_warning() {
    let desk = Desk::new();
    desk.succeeds("solve sawtooth --out line");
    desk.succeeds("solve boussinesq --set points=16 --out plane");
    for (command, warning) in [
        (
            "reconstruct line --out a.csv --method auto --galerkin --route square",
            "`route` or `galerkin`",
        ),
        ("reconstruct line --out b.csv --method pade-legendre --galerkin", "`galerkin`"),
        ("reconstruct plane --out c.csv --method filter --remove-poles", "`remove_poles`"),
        ("case function --set method=auto --set remove_poles=true", "`remove_poles`"),
    ] {
        let output = desk.run(command);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && said.contains(&format!("no use of {warning}")),
            "{said}"
        );
    }
    assert_eq!(desk.run("reconstruct line --out d.csv --galerkin --route square").stderr, b"");
}

#[test]
fn a_case_goes_through_json_as_through_toml() {
    let keys = json!({"solver": "function", "Points": "2^5", "filter_shape": "Lanczos"});
    let case: Case = serde_json::from_value(keys).unwrap();
    assert_eq!(case.problem().layout().x.points(), 32);
    assert_eq!(case.options().method_for(&case.problem().layout().x), Method::Filter);
    let again: Case = serde_json::from_value(serde_json::to_value(&case).unwrap()).unwrap();
    assert_eq!(again.to_toml(), case.to_toml());
    let refusal = |keys: Value| serde_json::from_value::<Case>(keys).err().unwrap().to_string();
    assert!(refusal(json!({"solver": "function", "pionts": 9})).contains("`points`"));
    assert!(serde_json::from_value::<Options>(json!({"numerater": 3})).is_err());
}

#[test]
fn a_method_that_does_not_suit_the_data_is_bad_input() {
    let desk = Desk::new();
    desk.succeeds("solve function --out run");
    desk.fails(
        2,
        "reconstruct run --method singular-pade --out u.csv",
        &["Fourier or a Chebyshev"],
    );
    assert!(!desk.path("u.csv").exists());
}
