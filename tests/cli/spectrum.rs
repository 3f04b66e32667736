use std::f64::consts::PI;

use crate::common::Desk;

#[test]
fn a_fourier_scheme_has_the_eigenvalues_and_the_limit_of_the_textbook() {
    let desk = Desk::new();
    let said = desk.succeeds("spectrum advection --set points=33 --set stepper=rk4 --out rk4");
    assert!(
        said.contains(&format!("stable up to Δt = {:.5}", 8f64.sqrt() / (16.0 * PI))),
        "{said}"
    );
    let mut values = desk.columns("rk4/spectrum.csv");
    values.sort_by(|a, b| a.1.total_cmp(&b.1));
    assert!(values.iter().zip(-16..).all(|((re, im), k)| re.hypot(im - PI * f64::from(k)) < 1e-6));
    desk.fails(2, "spectrum advection --out rk4", &["--force"]);

    let euler = desk.run("spectrum advection --set points=33 --set stepper=euler --out euler.svg");
    assert!(
        String::from_utf8_lossy(&euler.stderr).contains("the step is unstable")
            && desk.path("euler.svg").exists()
    );
}

#[test]
fn a_typed_equation_is_linearised_with_its_boundary_conditions() {
    let desk = Desk::new();
    desk.succeeds("spectrum allen_cahn --set equation=u_t=u_xx-u^3 --set ends=u=1 --set initial=1 --set points=24 --out heat");
    let mut values = desk.columns("heat/spectrum.csv");
    values.sort_by(|a, b| b.0.total_cmp(&a.0));
    assert!(values.len() == 22 && (values[1].0 + PI * PI + 3.0).abs() < 1e-8, "{values:?}");
    desk.fails(2, "spectrum bratu", &["stepped in time"]);
    desk.fails(2, "spectrum sod --set points=1000", &["fewer points"]);
}

#[test]
fn an_eigenvalue_converges_to_rounding() {
    let desk = Desk::new();
    desk.succeeds("converge orr_sommerfeld --points 48,64,96 --out sweep");
    let errors = desk.columns("sweep/convergence.csv");
    assert!(errors[0].1 > 1e-10 && errors[1].1 < 1e-11, "{errors:?}");
}
