//! `ringless converge`, against orders that theory gives.

use crate::common::Desk;

/// A column of the sweep's table.
fn sweep(arguments: &str, column: &str) -> Vec<f64> {
    let desk = Desk::new();
    desk.succeeds(&format!("converge {arguments} --out sweep"));
    let text = desk.read("sweep/convergence.csv");
    let position = text.lines().next().unwrap().split(',').position(|name| name == column).unwrap();
    text.lines().skip(1).map(|row| row.split(',').nth(position).unwrap().parse().unwrap()).collect()
}

#[test]
fn the_measured_orders_are_those_of_theory() {
    for (arguments, column, order) in [
        ("burgers_fd4_wave --set viscosity=0.02", "max_error_at_nodes_raw_order", 4.0),
        // Space is exact here, which leaves the error of SSPRK3.
        ("burgers_fourier --set t_end=0.5 --points 256,512", "max_error_raw_order", 3.0),
        ("sawtooth", "max_error_away_raw_order", 1.0),
        ("sawtooth --set initial=1e-20*abs(sin(x))^3", "max_error_raw_order", 3.0),
        ("bernoulli_derivative", "exponential_cosine_order", 0.0),
    ] {
        let orders = sweep(arguments, column);
        assert!((orders[orders.len() - 1] - order).abs() < 0.06, "{arguments}: {orders:?}");
    }
}

#[test]
fn without_an_exact_solution_the_finest_grid_is_the_reference() {
    let plane =
        "boussinesq --set initial=sin(x)*cos(y) --set t_end=0.5 --set dt=0.01 --points 8,16,32,64";
    let errors = sweep(plane, "max_error_at_nodes_raw");
    assert!(errors.len() == 3 && errors[2] < 1e-3 * errors[0], "{errors:?}");
    let line =
        "burgers_fd4_wave --set viscosity=0.05 --set initial=sin(pi*x) --points 21,41,81,321";
    let orders = sweep(line, "max_error_at_nodes_raw_order");
    assert!((orders[2] - 4.0).abs() < 0.5, "{orders:?}");
}

#[test]
fn a_grid_that_blows_up_is_left_out_with_a_warning() {
    let desk = Desk::new();
    let output = desk.run("converge burgers_fd4_wave --points 31,81,161");
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("on 31 points the solution blew up"));
    assert_eq!(desk.columns("runs/burgers_fd4_wave-convergence/convergence.csv").len(), 2);
    desk.fails(1, "converge burgers_fd4_wave --points 31,81", &["too few grids", "blew up"]);
}

#[test]
fn bad_requests_are_refused_and_nothing_is_overwritten() {
    let desk = Desk::new();
    desk.fails(2, "converge sawtooth --points 16,16", &["two grids"]);
    desk.fails(2, "converge sawtooth --points 1,16", &["points"]);
    desk.fails(2, "converge bernoulli_derivative --set initial=x", &["`exact`"]);
    desk.succeeds("converge function --out sweep");
    desk.fails(2, "converge sawtooth --out sweep", &["--force"]);
    desk.succeeds("converge sawtooth --out sweep --force");
}

#[test]
fn its_reconstruction_is_that_of_a_case() {
    let (desk, case) = (Desk::new(), "burgers_legendre --set initial=0.3+cos(pi*x)");
    desk.succeeds(&format!("case {case} --set points=65 --out run"));
    desk.succeeds(&format!("converge {case} --points 33,65 --out sweep"));
    let summary: serde_json::Value = serde_json::from_str(&desk.read("run/summary.json")).unwrap();
    let (error, table) = (
        summary["reconstruction"]["mean_error"].as_f64().unwrap(),
        desk.read("sweep/convergence.csv"),
    );
    let mut cells =
        table.lines().last().unwrap().split(',').filter_map(|cell| cell.parse::<f64>().ok());
    assert!(cells.any(|cell| (cell / error - 1.0).abs() < 1e-4), "{error:e} {table}");
}
