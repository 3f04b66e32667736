//! Files that Dedalus and fluidsim wrote.

use crate::common::{Desk, desk_with_data};
use ringless::output::snapshots::SnapshotFile;

#[test]
fn a_ringing_dedalus_run_needs_no_options() {
    let desk = desk_with_data();
    let highest = |options: &str| {
        desk.succeeds(&format!("reconstruct dedalus_burgers_s1.h5 --force --out u.csv{options}"));
        desk.columns("u.csv").iter().fold(0.0, |most, &(_, u)| u.max(most))
    };
    assert!(highest(" --method none") > 1.23);
    assert!((0.97..1.03).contains(&highest("")));
    let said = desk.succeeds("info dedalus_burgers_s1.h5");
    assert!(
        ["tasks/u", "128 fourier points", "t: 0, 0.5, 1, 1.5"]
            .iter()
            .all(|part| said.contains(part)),
        "{said}"
    );
    desk.succeeds("plot dedalus_burgers_s1.h5 --out u.png");
    desk.succeeds("derive dedalus_burgers_s1.h5 --time 0 --out slope.csv");
    assert!(desk.columns("slope.csv").iter().all(|(x, slope)| (slope - x.cos()).abs() < 1e-8));
    desk.fails(
        2,
        "reconstruct dedalus_burgers_s1.h5 --time 0.7 --out v.csv",
        &["tasks/u", "t = 0.7", "0, 0.5, 1, 1.5"],
    );
    desk.fails(2, "reconstruct dedalus_burgers_s1.h5 --field p --out v.csv", &["`p`", "tasks/u"]);
}

#[test]
fn the_chebyshev_samples_come_back_and_their_coefficients_are_refused() {
    let desk = desk_with_data();
    assert!(
        desk.succeeds("reconstruct dedalus_chebyshev_s1.h5 --points 4001 --out f.csv")
            .contains("chebyshev-gauss")
    );
    // The jump's cell lies between the nodes 0.2667 and 0.3137.
    for (x, f) in desk.columns("f.csv").into_iter().filter(|(x, _)| !(0.2667..0.3137).contains(x)) {
        assert!((f - (x - 0.3).signum() - (3.0 * x).sin()).abs() < 1e-8, "{x}");
    }
    desk.fails(
        2,
        "reconstruct dedalus_chebyshev_s1.h5 --field f_coeff --out c.csv",
        &["f_coeff", "coefficients"],
    );
}

#[test]
fn dedalus_and_fluidsim_give_the_same_cuts() {
    let desk = desk_with_data();
    for cut in ["y=pi", "x=1.3", "y=2"] {
        desk.succeeds(&format!("reconstruct dedalus_boussinesq_s1.h5 --field rho --time 1 --cut {cut} --force --out rho.csv"));
        desk.succeeds(&format!(
            "reconstruct state_phys_t001.000.nc --field b --cut {cut} --force --out b.csv"
        ));
        let (rho, b) = (desk.columns("rho.csv"), desk.columns("b.csv"));
        let gap = rho
            .iter()
            .zip(&b)
            .fold(0.0, |most, (rho, b)| (rho.0 - b.0).abs().max((rho.1 + b.1).abs()).max(most));
        assert!(
            rho.len() == 256 && rho.iter().any(|rho| rho.1 > 1.0) && gap < 1e-4,
            "{cut}: {gap:e}"
        );
    }
}

#[test]
fn a_virtual_dataset_is_read_whole_or_not_at_all() {
    let desk = desk_with_data();
    desk.succeeds("reconstruct dedalus_mpi --out f.h5");
    let file = SnapshotFile::open(&desk.path("f.h5")).unwrap();
    let (x, y) = (file.layout().x.nodes(), file.layout().y.as_ref().unwrap().nodes());
    for (j, f) in file.values("f", 0).unwrap().iter().enumerate() {
        assert!((f - 2.0 - x[j % 64].sin() * (2.0 * y[j / 64]).cos()).abs() < 1e-12);
    }
    assert!(desk.read("f.xdmf").contains("f.h5:/f"));
    let part = "dedalus_mpi/dedalus_mpi_s1/dedalus_mpi_s1_p1.h5";
    desk.fails(2, &format!("reconstruct dedalus_mpi --force --out {part}"), &["the input"]);
    std::fs::remove_file(desk.path(part)).unwrap();
    desk.fails(
        2,
        "reconstruct dedalus_mpi/dedalus_mpi_s1.h5 --out g.h5",
        &["dedalus_mpi_s1_p1.h5", "missing"],
    );
}

#[test]
fn a_truncated_or_foreign_file_gets_one_line() {
    let desk = desk_with_data();
    let whole = std::fs::read(desk.path("dedalus_burgers_s1.h5")).unwrap();
    for length in [9, 200, 4000, whole.len() / 2] {
        desk.write("cut.h5", &whole[..length]);
        desk.fails(2, "reconstruct cut.h5 --out u.csv", &["cut.h5"]);
    }
    desk.write("picture.h5", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    desk.fails(2, "info picture.h5", &["picture.h5", "a PNG image"]);
    desk.fails(2, "info version_1", &["name a file"]);
}

#[test]
fn a_matrix_of_values_gets_one_line_of_advice() {
    let desk = Desk::new();
    let row =
        |i: usize| (0..20).map(|j| ((i * j) % 7).to_string()).collect::<Vec<_>>().join(" ") + "\n";
    desk.write("matrix.txt", (0..24).map(row).collect::<String>());
    desk.fails(2, "info matrix.txt", &["matrix of values", "--grid-y"]);
}
