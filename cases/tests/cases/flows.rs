//! Gas dynamics, shallow water and typed systems on planes and in volumes.

use ringless_basis::Grid;
use ringless_cases::{Case, Quiet, Snapshot, solve_in_memory};
use ringless_output::snapshots::Extent;

use crate::common::{before_and_after, last_only};

const SCHEMES: [&str; 4] = ["scheme=fourier", "scheme=fd4", "scheme=weno5", "elements=4"];

/// The settings are separated by semicolons.
fn open(name: &str, settings: &str) -> Result<Case, String> {
    Case::open(name, &settings.split(';').collect::<Vec<_>>()).map_err(|error| error.to_string())
}

/// The grids from x on, and the first and the last snapshot.
fn solved(name: &str, settings: &str) -> (Vec<Grid>, [Snapshot; 2]) {
    let case = open(name, &format!("snapshots=2;{settings}")).unwrap();
    let layout = case.problem().layout();
    let snapshots =
        solve_in_memory(&case, &Quiet).unwrap_or_else(|error| panic!("{settings}: {error}"));
    (
        layout.grids(Extent::Whole).into_iter().rev().cloned().collect(),
        snapshots.try_into().unwrap(),
    )
}

fn integral(grids: &[Grid], values: impl Iterator<Item = f64>) -> f64 {
    let along = |values: Vec<f64>, grid: &Grid| {
        values.chunks(grid.points()).map(|row| grid.integrate(row)).collect()
    };
    grids.iter().fold(values.collect(), along)[0]
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |most, value| if value.abs() <= most { most } else { value.abs() })
}

/// The mean error of the density of Shu's vortex, which moves along the diagonal.
fn vortex_error(settings: &str) -> f64 {
    let bump = "exp((1 - (x - t)^2 - (y - t)^2)/2)";
    let temperature = format!("(1 - 0.4*25/(8*1.4*pi^2)*{bump}^2)");
    let settings = format!(
        "interval=-8,8;t_end=0.2;initial={temperature}^2.5;initial_p={temperature}^3.5;\
         initial_u=1 - 2.5/pi*(y - t)*{bump};initial_v=1 + 2.5/pi*(x - t)*{bump};{settings}"
    );
    let (grids, [_, last]) = solved("kelvin_helmholtz", &settings);
    let exact = |x: f64, y: f64| {
        let square = (x - 0.2).powi(2) + (y - 0.2).powi(2);
        (1.0 - 10.0 / (11.2 * std::f64::consts::PI.powi(2)) * (1.0 - square).exp()).powf(2.5)
    };
    let exact =
        grids[1].nodes().iter().flat_map(|&y| grids[0].nodes().iter().map(move |&x| exact(x, y)));
    integral(&grids, last.fields[0].iter().zip(exact).map(|(rho, exact)| (rho - exact).abs()))
        / 256.0
}

#[test]
#[ignore = "slow"]
fn each_scheme_has_its_order_on_the_isentropic_vortex() {
    for (coarse, fine, order) in [
        ("scheme=fd4;points=160", "scheme=fd4;points=320", 4.0),
        ("scheme=weno5;points=160", "scheme=weno5;points=320", 5.0),
        ("elements=40;points=160", "elements=80;points=320", 4.0),
        ("scheme=fourier;points=64", "scheme=fourier;points=128", 8.0),
    ] {
        let errors = [coarse, fine].map(|own| vortex_error(&format!("{own};cfl=0.2")));
        let found = (errors[0] / errors[1]).log2();
        println!("{fine}: {errors:?}, order {found:.2}");
        assert!(found > order - 0.5, "{fine} has the order {found}, from {errors:?}");
    }
}

#[test]
fn closed_domains_conserve_to_rounding() {
    let gas = "initial=1+(x>0.3*y);initial_u=0.3*sin(pi*x)*cos(y+z);initial_p=1+4*((x-0.4)^2+y^2<0.2);t_end=0.4";
    for scheme in SCHEMES {
        for sides in [
            "points=24,20;boundary=periodic",
            "points=24,20;boundary=wall",
            "points=16,12,12;boundary=wall,periodic,wall",
        ] {
            let (grids, snapshots) = solved("explosion", &format!("{scheme};{sides};{gas}"));
            let [before, after] = snapshots.map(|Snapshot { fields, .. }| {
                let (rho, [velocities @ .., p]) = (&fields[0], &fields[1..]) else {
                    unreachable!()
                };
                let energy = |j: usize| {
                    p[j] / 0.4 + velocities.iter().map(|u| 0.5 * rho[j] * u[j] * u[j]).sum::<f64>()
                };
                let has_period = f64::from(grids[1].is_periodic());
                let parts: [&dyn Fn(usize) -> f64; 3] =
                    [&|j| rho[j], &energy, &|j| has_period * rho[j] * velocities[1][j]];
                parts.map(|part| integral(&grids, (0..rho.len()).map(part)))
            });
            let drift = greatest(before.iter().zip(after).map(|(a, b)| a - b));
            assert!(drift < 1e-13 * before[1], "{scheme}, {sides}: {drift:e}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn a_planar_problem_equals_the_line_along_any_axis() {
    // The second tube needs the limiter, and its shock meets the end.
    let tubes = [("0.1", "dt=0.002;t_end=0.2"), ("0.001", "dt=0.001;t_end=0.4")];
    for (scheme, (low, times)) in
        SCHEMES.into_iter().flat_map(|scheme| tubes.map(|tube| (scheme, tube)))
    {
        let data = |x: &str| {
            format!(
                "interval=0,1;{times};initial=if({x}<0.47,1,0.125);initial_p=if({x}<0.47,1,{low})"
            )
        };
        for (axis, points, ends, sides) in [
            (0, "32,16", "outflow", "outflow"),
            (1, "16,32", "wall", "periodic,wall"),
            (2, "16,16,32", "outflow", "wall,periodic,outflow"),
        ] {
            let line =
                solved("sod", &format!("{scheme};points=32;boundary={ends};{}", data("x"))).1;
            let scheme = if axis > 0 { scheme.replace("=4", "=2") } else { scheme.into() };
            let settings = format!(
                "{scheme};points={points};boundary={sides};{}",
                data(["x", "y", "z"][axis])
            );
            let (fields, line) = (&solved("explosion", &settings).1[1].fields, &line[1].fields);
            for (own, expected) in [(0, 0), (1 + axis, 1), (fields.len() - 1, 2)] {
                let along = |j: usize| line[expected][j / 16usize.pow(axis as u32) % 32];
                let error = greatest(fields[own].iter().enumerate().map(|(j, u)| u - along(j)));
                assert!(error < 1e-10, "{settings}: {error:e}");
            }
        }
    }
}

#[test]
fn symmetric_data_stay_symmetric() {
    for (name, points, n) in [
        ("explosion", "96", 96),
        ("explosion", "65", 65),
        ("explosion", "24,24,24", 24),
        ("dam_break_plane", "50", 50),
    ] {
        let rho = &solved(name, &format!("points={points}")).1[1].fields[0];
        let images = |j: usize| [j - j % n + (n - 1 - j % n), j / n + j % n * (rho.len() / n)];
        let error =
            greatest((0..rho.len()).flat_map(|j| images(j).map(|image| rho[j] - rho[image])));
        assert!(error < 1e-10, "{name} on {points}: {error:e}");
    }
}

#[test]
#[ignore = "slow"]
fn the_explosion_is_sharper_than_weno5() {
    let summary = last_only("explosion", &["points=96"]);
    let (raw, own) = before_and_after(&summary, "mean_error");
    assert!(own < 2.5e-3 && 2.0 * own < raw, "{raw:e}, {own:e}");
    assert!(2.0 * own < summary["weno5"]["mean_error"].as_f64().unwrap());
    assert!(summary["weno5_equal_time"]["points"].as_u64().is_some());
    // Only the density jumps at the contact.
    assert_eq!(
        ["rho", "u", "v", "p"].map(|field| &summary["fields"][field]["edges"]),
        [2, 1, 1, 1]
    );
}

#[test]
fn a_radial_problem_is_judged_only_while_it_is_radial() {
    let truth = |settings: &str, x: &[f64]| {
        let case = open("explosion", &format!("points=16;snapshots=1;{settings}")).unwrap();
        case.problem().truth_on_plane(case.problem().schedule().end(), x, &[0.0])
    };
    let whole = truth("t_end=0.05", &[0.2, 0.42, 0.6]).unwrap();
    assert!(
        (whole[0] - 1.0).abs() + (whole[2] - 0.125).abs() < 1e-9 && (0.3..0.45).contains(&whole[1])
    );
    let quarter = truth("t_end=0.05;interval=0,1;left=wall;bottom=wall", &[0.42]).unwrap();
    assert!((quarter[0] - whole[1]).abs() < 2e-3);
    for other in [
        "initial_u=0.1",
        "initial=1+x^2",
        "gravity=0,-1",
        "left=inflow;inflow_u=3",
        "initial=1;initial_p=1+(x^2+y^2>1.2)",
        "interval=0,1;t_end=0.01",
        "interval=-0.45,0.45;boundary=wall;t_end=0.05",
    ] {
        assert!(truth(other, &[0.2]).is_none(), "{other}");
    }
}

/// A gas in free fall stays uniform, and a stratified one at rest stays nearly so.
#[test]
fn gravity_accelerates_a_gas_and_its_pressure_holds_it() {
    let fall = "points=12,10,8;boundary=periodic;initial=2;initial_p=1;gravity=0.5,0,-2;t_end=0.5";
    for (field, expected) in
        solved("explosion", fall).1[1].fields.iter().zip([2.0, 0.25, 0.0, -1.0, 1.0])
    {
        assert!(greatest(field.iter().map(|u| u - expected)) < 1e-9, "{expected}");
    }
    let rest = "points=16,64;boundary=periodic,wall;initial=exp(-y);initial_p=exp(-y);gravity=0,-1;t_end=1";
    for (scheme, bound) in SCHEMES.into_iter().zip([1e-2, 1e-2, 1e-2, 1e-4]) {
        let speed = greatest(
            solved("explosion", &format!("{rest};{scheme}")).1[1].fields[2].iter().copied(),
        );
        assert!(speed < bound, "{scheme}: {speed:e}");
    }
}

/// An oblique wave of density enters through two sides, and leaves through the others.
#[test]
fn an_inflow_varies_along_its_side_and_in_time() {
    let wave = "points=48;initial=2+sin(2*(x-2*t)+(y-3*t));initial_u=2;initial_v=3;initial_p=1;left=inflow;bottom=inflow;t_end=0.8";
    for scheme in SCHEMES {
        let (grids, [_, last]) = solved("explosion", &format!("{wave};{scheme}"));
        let exact = grids[1]
            .nodes()
            .iter()
            .flat_map(|y| grids[0].nodes().iter().map(move |x| 2.0 + (2.0 * x + y - 5.6).sin()));
        let error = integral(
            &grids,
            last.fields[0].iter().zip(exact).map(|(rho, exact)| (rho - exact).abs()),
        ) / 4.0;
        println!("{scheme}: {error:e}");
        assert!(error < 1e-2, "{scheme}: {error:e}");
    }
}

#[test]
fn the_first_step_allows_for_a_fast_inflow() {
    let system = "fields=a,b;fluxes=a^2/2,0;fluxes_y=0,0;initial=0.01,0;inflow=1,0;boundary=outflow;left=inflow";
    let last = &solved("orszag_tang", &format!("{system};points=32;t_end=2")).1[1];
    assert!((1.0..1.3).contains(&greatest(last.fields[0].iter().copied())));
}

#[test]
fn waves_leave_through_outflows_and_nothing_grows() {
    for scheme in SCHEMES {
        let pulse = "points=24;initial=1;initial_p=1+0.01*exp(-20*(x-0.2)^2-20*y^2);t_end=20";
        let last = &solved("explosion", &format!("{pulse};{scheme}")).1[1];
        let left = greatest(last.fields[3].iter().map(|p| p - 1.0));
        assert!(left < 1e-3, "{scheme}: {left:e}");
    }
}

#[test]
fn a_typed_system_equals_the_built_in_one() {
    let data =
        "points=24,20;interval=-1,1;boundary=wall;top=if(x<0,wall,outflow);dt=0.005;t_end=0.3";
    let depth = "1+0.3*exp(-9*(x-0.2)^2-9*y^2)";
    let built_in =
        solved("dam_break_plane", &format!("{data};initial={depth};sources=0,-h*u,h*x*t")).1;
    let typed = format!(
        "{data};fields=h,m,n;fluxes=m,m^2/h+h^2/2,m*n/h;fluxes_y=n,m*n/h,n^2/h+h^2/2;odd=m;odd_y=n;positive=h;\
         speed=abs(m/h)+sqrt(h);speed_y=abs(n/h)+sqrt(h);initial={depth},0,0;sources=0,-m,h*x*t"
    );
    let typed = solved("orszag_tang", &typed).1;
    assert!(
        greatest(built_in[1].fields[0].iter().zip(&typed[1].fields[0]).map(|(a, b)| a - b)) < 1e-12
    );
    assert!(
        greatest(built_in[1].fields[0].iter().zip(&built_in[0].fields[0]).map(|(a, b)| a - b))
            > 0.1
    );
}

#[test]
fn bad_input_names_its_cause() {
    for (name, settings, cause) in [
        ("explosion", "points=8,8,8,8", "two or three"),
        ("explosion", "points=4", "from 8"),
        ("explosion", "points=60000,60000,60000", "the run needs"),
        ("explosion", "boundary=wall,wall,wall", "each of the 2 axes"),
        ("explosion", "boundary=periodic;left=wall", "both periodic, or neither"),
        ("explosion", "left=wall+inflow", "must give inflow, outflow or wall"),
        ("explosion", "left=if(t<1,wall,inflow)", "left"),
        ("explosion", "left=inflow;inflow_p=1-8*t", "inflow_p"),
        ("explosion", "front=wall", "for a volume"),
        ("explosion", "initial_w=1", "for a volume"),
        ("explosion", "initial_p=x", "it must be positive"),
        ("explosion", "initial_u=sqrt(y)", "it must be finite"),
        ("explosion", "gravity=1", "needs 2 numbers"),
        ("explosion", "sources=0,1", "each of the 4"),
        ("explosion", "sources=0,0,0,log(x)", "is not finite"),
        ("explosion", "scheme=fd4;elements=4", "only the scheme legendre"),
        ("explosion", "stepper=stiff", "explicit"),
        ("dam_break_plane", "points=8,8,8", "lies on a plane"),
        ("orszag_tang", "points=8,8,8", "fluxes_z"),
        ("orszag_tang", "boundary=periodic,wall", "odd_y"),
        ("orszag_tang", "speed_y=0.1", "faster wave"),
    ] {
        let start =
            |case: Case| case.problem().start(None).map(drop).map_err(|error| error.to_string());
        let error = open(name, settings).and_then(start).expect_err(settings);
        assert!(error.contains(cause), "{settings}: {error}");
    }
    for unused in ["left=if(abs(y)<1e-3,inflow,wall)", "inflow_u=1"] {
        assert!(open("explosion", unused).unwrap().problem().warnings()[0].contains("no effect"));
    }
    let speck = open("explosion", "points=32;initial=1;initial_p=1+1e4*(x^2+y^2<1e-4)").unwrap();
    assert!(speck.problem().warnings()[0].contains("narrower than a cell"));
}
