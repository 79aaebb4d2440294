//! With the design fixed, a run finds how often it fails, where, and why.

use super::*;
use support::{assert_near, written};

/// Two standard normals and a fixed design, whose response `g` must not be positive.
fn two_normals(budget: i32, seed: i32) -> Study {
    let mut study = least_size(1.0, 1.0, budget);
    study.add_random("a", "normal", 0.0, 1.0).unwrap();
    study.add_random("<b>", "normal", 0.0, 1.0).unwrap();
    add_reliable(&mut study, "g", 0.0, 3.0);
    study.set_int("seed", seed).unwrap();
    study
}

#[test]
fn four_branches_are_all_found_in_sixty_calls() {
    for seed in 0..3 {
        let mut study = two_normals(60, seed);
        drive(&mut study, 1, |x| {
            let (along, across) = ((x[1] + x[2]) / 2_f64.sqrt(), x[1] - x[2]);
            vec![(along.abs() - 3.0 - 0.1 * across * across).max(across.abs() - 7.0 / 2_f64.sqrt())]
        });
        let found = study.failure_probability(&[1.0], "g").unwrap();
        assert_near(found.value / 2.223e-3, 1.0, 0.05);
        assert!(found.lowest < 2.223e-3 && 2.223e-3 < found.highest, "{found:?}");
        assert_eq!(study.get_int("feasible").unwrap(), 0);
    }
}

#[test]
fn the_design_point_and_the_shares_are_those_of_a_plane_whatever_is_required() {
    for beta in [1.0, 5.5] {
        let mut study = two_normals(30, 0);
        study.set_real("accuracy", 0.001).unwrap();
        drive(&mut study, 1, |x| vec![(0.2 * (0.6 * x[1] - 0.8 * x[2] - beta)).sinh()]);
        let found = study.reliability(&[1.0], "").unwrap();
        assert_near(found.probability.beta(), beta, 0.01);
        assert!(found.probability.lowest <= tail(beta) && tail(beta) <= found.probability.highest);
        found
            .design_point
            .iter()
            .zip([1.0, 0.6 * beta, -0.8 * beta])
            .for_each(|(&x, own)| assert_near(x, own, 0.1));
        assert_eq!(study.names("uncertain").unwrap(), ["a", "<b>"]);
        assert_near(found.shares[0], 0.36, 0.04);
        assert_near(found.shares[0] + found.shares[1], 1.0, 1e-9);
        assert_says(&mut study, "shares of the risk: <b> 6");
        let page = written(|path| study.write_report(path));
        assert!(page.contains("Shares of the risk") && page.contains("<td>&lt;b&gt;</td>"));
    }
}

#[test]
fn few_samples_give_a_wide_interval() {
    let width = |budget| {
        let mut study = two_normals(budget, 1);
        drive(&mut study, 1, |x| vec![x[1] + 0.8 * (1.3 * x[2]).sin() - 3.0]);
        let found = study.failure_probability(&[1.0], "g").unwrap();
        found.highest / found.lowest
    };
    assert!(width(8) > 2.0 && width(45) < 1.15, "{} {}", width(8), width(45));
}

#[test]
fn a_ball_is_said_to_be_evenly_filled_once_a_yield_is_read() {
    let mut study = least_size(1.0, 5.0, 20);
    study.add_environment("a", -3.0, 3.0).unwrap();
    study.add_environment("b", -3.0, 3.0).unwrap();
    study.add_ball(&["a", "b"]).unwrap();
    study.add_constraint("g", -NONE, 0.0).unwrap();
    drive(&mut study, 1, |x| vec![0.6 * x[1] + 0.8 * x[2] - x[0]]);
    assert!(!study.summary().contains("assume"));
    let design = study.optimum().unwrap();
    assert_eq!(study.yield_of(&design).unwrap().value, 1.0);
    assert_says(&mut study, "assume a uniform distribution within the ball of a, b");
}
