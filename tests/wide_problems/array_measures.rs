use egro::{Sense, Study};

use super::{NONE, assert_near, drive};

const MEMBERS: usize = 40;

/// The steady stress of a member, and what each unit of the load adds. The member that governs a
/// mean is not the one that governs a tail.
fn shares(member: usize) -> (f64, f64) {
    let place = member as f64 / (MEMBERS - 1) as f64;
    ((1.2 * place).cos(), (0.2 + 1.3 * place).sin())
}

#[test]
fn each_member_of_an_array_keeps_the_limit_by_its_own_measure() {
    // The load that each measure amounts to, where it is uniform on [0, 1].
    let measures = [
        ("mean", 0.0, 0.5),
        ("nominal", 0.0, 0.5),
        ("mean_sd", 3.0, 0.5 + 3.0 / 12.0_f64.sqrt()),
        ("quantile", 0.9, 0.9),
        ("cvar", 0.6, 0.8),
    ];
    for (measure, level, load) in measures {
        let mut study = Study::new();
        study.add_design("size", 0.5, 3.0).unwrap();
        study.add_environment("load", 0.0, 1.0).unwrap();
        study.add_objective("cost", Sense::Minimize).unwrap();
        study.add_constraint_array("stress", MEMBERS, -NONE, 1.0).unwrap();
        study.set_measure("stress", measure, level).unwrap();
        study.set_int("budget", 30).unwrap();
        let stress = |member: usize, load: f64| shares(member).0 + shares(member).1 * load;
        drive(&mut study, 1, |x| {
            [x[0].exp()].into_iter().chain((0..MEMBERS).map(|k| stress(k, x[1]) / x[0])).collect()
        });
        let (size, values) = (study.optimum().unwrap()[0], study.robust_values().unwrap());
        let least = (0..MEMBERS).map(|member| stress(member, load)).fold(0.0, f64::max);
        assert!(size > (1.0 - 1e-4) * least && size < 1.01 * least, "{measure}: {size} {least}");
        assert_eq!(study.get_int("feasible").unwrap(), 1, "{measure}");
        for member in 0..MEMBERS {
            assert_near(values[member + 1].value, stress(member, load) / size, 0.01);
        }
    }
}
