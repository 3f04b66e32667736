//! Systems that are typed in a case file.

use ringless_cases::Case;

use crate::problems::density;

const EULER: &str = r#"
solver = "system"
fields = ["rho", "m", "E"]
define = ["u = m/rho", "p = 0.4*(E - m*u/2)"]
fluxes = ["m", "m*u + p", "(E + p)*u"]
positive = ["rho", "p"]
odd = ["m"]
boundary = "wall"
initial = [1, 0, "if(x < 0.1, 1000, if(x < 0.9, 0.01, 100))/0.4"]
points = 100
t_end = 0.01
"#;

fn euler(settings: &[&str]) -> Result<Case, String> {
    Case::parse_with(EULER, settings, &[]).map_err(|error| error.to_string())
}

#[test]
fn the_euler_equations_typed_are_the_built_in_ones() {
    let built_in = density(&Case::open("blast_waves", &["points=100", "t_end=0.01"]).unwrap());
    for (settings, bound) in [(&["speed=abs(u) + sqrt(max(1.4*p/rho, 0))"][..], 1e-8), (&[], 0.03)]
    {
        let typed = density(&euler(settings).unwrap());
        let gap =
            typed.values().iter().zip(built_in.values()).map(|(a, b)| (a - b).abs()).sum::<f64>();
        assert!(gap / 100.0 < bound, "{settings:?}: {gap}");
    }
}

/// The densities on the plateaus of Brio and Wu's figure.
#[test]
fn the_magnetic_tube_has_its_published_states() {
    let rho = density(&Case::open("brio_wu", &["points=800"]).unwrap());
    for (from, to, published) in [(0.51, 0.54, 0.697), (0.59, 0.62, 0.235), (0.7, 0.8, 0.117)] {
        let u =
            rho.interpolate(&ringless_basis::Interval::new(from, to).unwrap().cell_centres(200));
        assert!(
            (u.iter().sum::<f64>() / 200.0 / published - 1.0).abs() < 0.02,
            "{from}: {}",
            u[100]
        );
    }
}

#[test]
fn sources_couple_the_fields() {
    let settings = [
        "fields=a,b",
        "fluxes=a,b",
        "sources=20*b,-20*a",
        "initial=sin(2*pi*x),0",
        "boundary=periodic",
        "points=32",
        "t_end=1",
    ];
    let a = density(&Case::open("brio_wu", &settings).unwrap());
    let exact = |x: &f64| (std::f64::consts::TAU * x).sin() * 20f64.cos();
    assert!(
        a.grid()
            .nodes()
            .iter()
            .map(exact)
            .zip(a.values())
            .all(|(exact, a)| (a - exact).abs() < 1e-4)
    );
}

#[test]
fn a_wrong_system_is_refused_with_its_cause() {
    for (setting, phrase) in [
        ("fluxes=m,m*u + p", "each of the 3 fields"),
        ("fluxes=m,m*u - p,(E + p)*u", "not hyperbolic"),
        ("fluxes=m,m*u + q,0", "`q`"),
        ("fluxes=m,1/m,0", "not finite"),
        ("speed=abs(u)", "a faster wave"),
        ("odd=E", "a reflection"),
        ("positive=p", "none of the fields"),
        ("initial=1,100,1", "not positive"),
        ("define=x = 1", "cannot be a name"),
        ("define=u", "name = formula"),
        ("fields=a,b", "`fluxes` is missing"),
    ] {
        let message = euler(&[setting]).err().unwrap_or_default();
        assert!(message.contains(phrase), "{setting}: {message}");
    }
}
