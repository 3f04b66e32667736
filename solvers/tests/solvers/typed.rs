//! Typed problems against exact solutions, and against values that mpmath gave at 90 digits.

use std::f64::consts::{PI, TAU};

use ringless_basis::{Complex64, Grid, GridKind, Interval};
use ringless_solvers::typed::{Solution, Span, Statement, Steps};
use ringless_solvers::{RungeKutta, SolverError, StepSize, TimeLoop};

/// Lists are divided by semicolons. The conditions are for both ends, or else `left | right`.
fn problem(equations: &str, conditions: &str) -> Statement {
    let statement = Statement::new(equations.split(';'));
    match conditions.split_once('|') {
        Some((left, right)) => statement.left(left.split(';')).right(right.split_terminator(';')),
        None => statement.ends(conditions.split_terminator(';')),
    }
}

fn on(start: f64, end: f64) -> Span {
    Span::Interval(Interval::new(start, end).unwrap())
}

fn chebyshev(points: usize) -> Grid {
    Grid::new(GridKind::ChebyshevLobatto, points, Interval::REFERENCE).unwrap()
}

fn value(u: &Solution, x: f64, y: f64) -> f64 {
    u.at(0, [0, 0], &[[x, y]])[0].re
}

#[test]
fn classic_boundary_value_problems_on_a_line() {
    for (equation, conditions, [start, end], x, truth) in [
        ("u_xx = exp(4*x)", "u = 0", [-1.0, 1.0], 0.0, -1.644_264_552_251_030_4),
        ("u_xx = exp(4*x)", "u_x = 0 | u = 0", [-1.0, 1.0], 0.0, -3.345_305_467_349_331),
        ("u_xx = exp(u)", "u = 0", [-1.0, 1.0], 0.0, -0.368_056_024_441_432_5),
        ("u_xxxx = exp(x)", "u = 0; u_x = 0", [-1.0, 1.0], 0.0, 0.044_519_962_006_656_95),
        ("u_xx + exp(u) = 0", "u = 0", [0.0, 1.0], 0.5, 0.140_539_214_400_471_8),
        ("y'' + y = 0", "y = 0; y' = 1 |", [0.0, 9.0], 9.0, 9f64.sin()),
        ("u_xx = u", "u + u_n = 0 | u + u_n = 2*e", [0.0, 1.0], 0.3, 0.3f64.exp()),
        ("u_xx - u = cos(x)", "periodic", [0.0, TAU], 1.0, -0.5 * 1f64.cos()),
        ("u_x = v; v_x = 2*u*v", "u = 0 | v = 1/cos(1)^2", [0.0, 1.0], 1.0, 1f64.tan()),
        ("u_xx = 2i*u", "u = exp((1 + i)*x)", [0.0, 2.0], 1.0, 1f64.exp() * 1f64.cos()),
        ("0.01*u_xx = u*u_x", "u = -tanh(50*x)", [0.0, 1.0], 0.02, -1f64.tanh()),
    ] {
        let u = problem(equation, conditions).solve(&[on(start, end)]).unwrap();
        let error = (value(&u, x, 0.0) - truth).abs();
        assert!(
            error < 1e-12 && u.errors()[0] < 1e-11 && u.warnings().is_empty(),
            "{equation}: {error:e}"
        );
    }
}

#[test]
fn newtons_method_finds_a_second_solution_a_fold_and_a_boundary_layer() {
    let upper = problem("u_xx + exp(u) = 0", "u = 0").guess(["4*sin(pi*x)"]).solve(&[on(0.0, 1.0)]);
    assert!((value(&upper.unwrap(), 0.5, 0.0) - 4.091_467_246_189_26).abs() < 1e-12);
    let equations = "lam_x = 0; u_xx + lam*exp(u) = 0; v_xx + lam*exp(u)*v = 0";
    let fold = problem(equations, "u = 0; v = 0; v_x = 1 | u = 0; v = 0").guess([
        "3",
        "sin(pi*x)",
        "sin(pi*x)/3",
    ]);
    assert!(
        (value(&fold.solve(&[on(0.0, 1.0)]).unwrap(), 0.0, 0.0) - 3.513_830_719_125_161).abs()
            < 1e-12
    );
    for length in [15.0, 20.0, 40.0] {
        let blasius =
            problem("f_xxx + f*f_xx/2 = 0", "f = 0; f_x = 0 | f_x = 1").solve(&[on(0.0, length)]);
        assert!(
            (blasius.unwrap().at(0, [2, 0], &[[0.0; 2]])[0].re - 0.332_057_336_215_196_3).abs()
                < 1e-12
        );
    }
}

#[test]
fn a_thousand_points_keep_their_digits() {
    let grid = chebyshev(1000);
    let u = problem("u_xx + x*u_x - u = (15 + 4*x)*exp(4*x)", "u = exp(4*x)")
        .solve(&[Span::Grid(grid.clone())]);
    let mut pairs = u.unwrap().values(0).into_iter().zip(grid.nodes());
    assert!(pairs.all(|(u, x)| (u.re - (4.0 * x).exp()).abs() < 1e-12));
}

#[test]
fn the_estimate_covers_the_error_on_every_grid() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let (k, a, points) = (1.0 + 20.0 * random.f64(), 1.05 + random.f64(), random.usize(8..70));
        let definitions = [format!("w = sin({k}*x)/({a} - x)")];
        let statement =
            problem("u_xx - u^3 = w_xx - w^3", "u = w | u + u_x = w + w_x").define(definitions);
        let Ok(u) = statement.solve(&[Span::Grid(chebyshev(points))]) else {
            assert!(points < 30);
            continue;
        };
        let errors = Interval::REFERENCE
            .cell_centres(200)
            .into_iter()
            .map(|x| value(&u, x, 0.0) - (k * x).sin() / (a - x));
        let error = errors.fold(0.0, |most, e| e.abs().max(most));
        let is_flagged = !u.warnings().is_empty();
        assert!(
            error < 2.0 * u.errors()[0] + 1e-12 || (is_flagged && error > 0.1),
            "{k}, {a}, {points}: {error:e}, {:e}",
            u.errors()[0]
        );
        assert!(error < 1e-4 || is_flagged);
    }
}

#[test]
fn a_source_between_the_first_points_is_found() {
    let u = problem("-u_xx = exp(-((x - 0.3)/0.01)^2)/(0.01*sqrt(pi))", "u = 0")
        .solve(&[on(-1.0, 1.0)])
        .unwrap();
    assert!((value(&u, 0.0, 0.0) - 0.35).abs() < 1e-10);
}

#[test]
fn a_wave_in_periodic_data_is_not_taken_for_its_alias() {
    for k in (10..=48).map(f64::from) {
        let u = problem(&format!("u - u_xx = (1 + {k}^2)*cos({k}*x) + 2*sin(x)"), "periodic")
            .solve(&[on(0.0, TAU)]);
        assert!((value(&u.unwrap(), 1.0, 0.0) - k.cos() - 1f64.sin()).abs() < 1e-11, "{k}");
    }
}

#[test]
fn a_narrow_well_is_found_and_a_short_spectrum_ends() {
    let well = problem("-u_xx - 2e4*sech(100*x)^2*u = lam*u", "u = 0").eigenvalues(
        &[on(-0.7, 0.5)],
        1,
        (-11e3).into(),
    );
    assert!((well.unwrap().values[0] + 1e4).norm() < 1e-5);
    let two = problem("u_xx = u", "u_n = lam*u")
        .eigenvalues(&[on(-1.0, 1.0)], 6, Complex64::ZERO)
        .unwrap();
    assert!(
        two.values.len() == 2
            && (two.values[0] - 1f64.tanh()).norm() < 1e-12
            && !two.warnings.is_empty()
    );
}

#[test]
fn each_kind_of_failure_is_named() {
    let failure =
        |equation, conditions| problem(equation, conditions).solve(&[on(0.0, 1.0)]).unwrap_err();
    assert_eq!(failure("u_xx = 1", "u_x = 0"), SolverError::Singular);
    assert_eq!(failure("u_xx + pi^2*u = 1", "u = 0"), SolverError::Singular);
    assert_eq!(failure("u_xx = sin(2*pi*x)", "periodic"), SolverError::Singular);
    assert!(matches!(
        failure("u_xx = 1", "u = 0 |"),
        SolverError::Conditions { needed: 2, given: 1, .. }
    ));
    assert!(matches!(
        failure("u_x = 1", "u = 0"),
        SolverError::Conditions { needed: 1, given: 2, .. }
    ));
    assert!(matches!(failure("u_xx + 4*exp(u) = 0", "u = 0"), SolverError::Newton(_)));
    for (equation, conditions, cause) in [
        ("u_xx + k*u = 0", "u = 0", "if `k` is a parameter"),
        ("u_xx = 1", "u(0) = 0 | u(1) = 0", "names no point"),
        ("u_xx = sqrt(x - 0.5)", "u = 0", "not finite at x ="),
        ("(if(x < 0.3, 1, 10)*u_x)_x = 0", "u = x", "jumps at x = 0.3"),
        ("((20*x + 0.01*(x > 0.5))*u_x)_x = 1", "u = x", "jumps at x = 0.5"),
        ("((2 + sign(x - 0.5))*u_x)_x = 0", "u = x", "jumps at x = 0.5"),
        ("u_xx = (abs(x - 0.7))_xx", "u = 0", "jumps at x = 0.7"),
        ("u_t = u_xx", "u = 0", "no evolution equation"),
        ("u_xx = 1", "periodic | u = 0", "is periodic"),
    ] {
        let message = failure(equation, conditions).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn classic_problems_on_the_square() {
    let (square, corner) = ([on(-1.0, 1.0), on(-1.0, 1.0)], 0.5f64.sqrt());
    for (equation, x, truth) in [
        ("-u_xx - u_yy = 1", 0.0, 0.294_685_413_126_055_3),
        ("u_xx + u_yy = 10*sin(8*x*(y - 1))", corner, 0.320_715_945_327_9),
        ("u_xx + u_yy + 81*u = exp(-10*((y - 1)^2 + (x - 0.5)^2))", 0.0, 0.011_722_570_139_64),
    ] {
        assert!(
            (value(&problem(equation, "u = 0").solve(&square).unwrap(), x, x) - truth).abs()
                < 2e-10,
            "{equation}"
        );
    }
    let grids = [(); 2].map(|()| Span::Grid(chebyshev(44)));
    let plate = problem("u_xxxx + 2*u_xxyy + u_yyyy = 1", "u = 0; u_n = 0").solve(&grids).unwrap();
    assert!((value(&plate, 0.0, 0.0) - 0.020_245_105_399_68).abs() < 1e-8);
}

#[test]
fn a_rectangle_takes_any_conditions_and_terms() {
    let spans = [on(0.0, 1.0), on(0.0, TAU)];
    let mixed = problem(
        "u_xx + u_yy + x*u_xy - u^2 = w_xx + w_yy + x*w_xy - w^2",
        "u_x = w_x | u + u_n = w + w_n",
    );
    for statement in
        [mixed.clone().bottom(["periodic"]), mixed.bottom(["u = w"]).top(["u_y = w_y"])]
    {
        let u = statement.define(["w = exp(-x)*(2 + sin(y))"]).solve(&spans).unwrap();
        assert!((value(&u, 0.3, 1.0) - (-0.3f64).exp() * (2.0 + 1f64.sin())).abs() < 1e-9);
    }
}

#[test]
fn classic_eigenvalues_on_a_line() {
    let orr_sommerfeld = "u_xxxx - 2*u_xx + u = 10000i*((1 - x^2 - c)*(u_xx - u) + 2*u)";
    let benard = "W_xxxx - 2*3.117^2*W_xx + 3.117^4*W = lam*3.117^2*T; T_xx - 3.117^2*T = -W";
    let (clamped, davies) = ("u = 0; u_x = 0", 3.0 * Complex64::new(1.0, 3.0).sqrt());
    for (equation, conditions, half, truth) in [
        ("u_xx = lam*u", "u = 0", 1.0, Complex64::from(-PI * PI)),
        ("-u_xx + x^2*u = lam*u", "periodic", 8.0, 7.0.into()),
        ("-u_xx + (1 + 3i)*x^2*u = lam*u", "u = 0", 8.0, davies),
        ("-u_xx + x^4*u = lam*u", "u = 0", 6.0, 1.060_362_090_484_18.into()),
        ("u_xx = lam*x*u", "u = 0", 1.0, 501.348_379_711_111.into()),
        ("-u_xx + 10*cos(2*x)*u = lam*u", "periodic", PI, 7.449_109_739_529_178.into()),
        ("u_xxxx = lam*u", clamped, 1.0, 31.285_243_858_777_037.into()),
        (
            orr_sommerfeld,
            clamped,
            1.0,
            Complex64::new(0.237_526_488_820_470_1, 0.003_739_670_622_979_41),
        ),
        (benard, "W = 0; W_x = 0; T = 0", 0.5, 1_707.761_892_766_407.into()),
        ("u_xx = 0", "u = 0 | u_x = lam*u", 1.0, 0.5.into()),
    ] {
        let modes = problem(equation, conditions)
            .eigenvalues(&[on(-half, half)], 1, (0.98 * truth.re).into())
            .unwrap();
        let near =
            problem(equation, conditions).eigenvalues(&[on(-half, half)], 1, 1.01 * truth).unwrap();
        assert!(modes.warnings.is_empty() && modes.errors[0] < 1e-8, "{equation}");
        assert!((near.values[0] - truth).norm() < 1e-10, "{equation}: {}", near.values[0]);
    }
}

#[test]
fn spurious_eigenvalues_are_left_out_and_the_others_have_their_errors() {
    let modes = problem("-u_xx = lam*u", "u = 0")
        .eigenvalues(&[Span::Grid(chebyshev(32))], 30, Complex64::ZERO)
        .unwrap();
    assert!((16..=21).contains(&modes.values.len()) && !modes.warnings.is_empty());
    for ((k, value), error) in (1..).zip(&modes.values).zip(&modes.errors) {
        assert!((value - (f64::from(k) * PI / 2.0).powi(2)).norm() < error + 1e-11, "mode {k}");
    }
    assert!((value(&modes.functions[2], 0.1, 0.0) + (0.15 * PI).cos()).abs() < 1e-12);
}

#[test]
fn the_clamped_plate_has_a_double_eigenvalue() {
    let (plate, grids) = (
        problem("u_xxxx + 2*u_xxyy + u_yyyy = lam*u", "u = 0; u_n = 0"),
        [(); 2].map(|()| Span::Grid(chebyshev(24))),
    );
    let truths = [80.933_373_724_48, 336.666_035_048_6, 336.666_035_048_6, 731.925_702_388];
    let modes = plate.eigenvalues(&grids, 4, Complex64::ZERO).unwrap();
    assert!(
        modes.values.len() == 4
            && modes
                .values
                .iter()
                .zip(truths)
                .all(|(value, truth)| (value / truth - 1.0).norm() < 1e-8)
    );
}

#[test]
fn explicit_steppers_have_their_orders_with_boundary_data_that_move() {
    let statement = problem("u_t = 0.001*u_xx + u^2 + w_t - 0.001*w_xx - w^2", "u = w")
        .define(["w = sin(3*t)*(1 + x^2)"]);
    let (problem, grid) = (statement.with_initial_data(["0"], false).unwrap(), chebyshev(6));
    for (method, order) in [
        (Some(RungeKutta::Euler), 1.0),
        (Some(RungeKutta::Ssprk3), 3.0),
        (Some(RungeKutta::Rk4), 4.0),
    ] {
        let error = |dt: f64| {
            let mut steps = Steps::new(0.0, 1.0);
            steps.method = method;
            let mut run = TimeLoop::new(
                problem.start(&grid, 0.0, &[vec![0.0; 6]], steps).unwrap(),
                0.0,
                StepSize::Fixed(dt),
            );
            run.advance_to(1.0).unwrap();
            (run.stepper().values()[0][2] - 3f64.sin() * (1.0 + grid.nodes()[2].powi(2))).abs()
        };
        let found = (error(0.004) / error(0.002)).log2();
        assert!((found - order).abs() < 0.1, "{method:?}: {found}");
    }
}
