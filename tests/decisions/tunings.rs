//! Inputs that are set for each built unit.

use super::*;
use egro::{Next, Standing};

/// Every unit keeps the window in any heat, at the setting that the library gives it.
#[track_caller]
fn assert_tunes(study: &mut Study, window: f64) {
    let design = study.optimum().unwrap();
    for built in (-20..=20).map(|k| design[0] + 0.01 * f64::from(k)) {
        let tuning = study.tune(&design, &[built]).unwrap();
        let farthest = (built + tuning.settings.iter().sum::<f64>() - 2.0).abs() + 0.05;
        assert!(tuning.keeps_limits && farthest <= window + 1e-9, "{built}: {tuning:?}");
    }
}

#[test]
fn the_smallest_unit_takes_all_of_the_trim() {
    let mut study = with_heat(30);
    assert_eq!(study.names("inputs").unwrap(), ["size", "heat", "trim"]);
    drive(&mut study, 1, simulate);
    assert_least(&mut study, 1.65, 2e-3);
    assert_tunes(&mut study, 0.1);
    // The cost is the same at any setting, so a unit gets the one with most room.
    assert_near(study.tune(&[1.65], &[1.8]).unwrap().settings[0], 0.2, 1e-3);
    let too_small = study.tune(&[1.65], &[1.3]).unwrap();
    assert!(!too_small.keeps_limits && too_small.settings == [0.5]);
    let page = written(|path| study.write_report(path));
    assert!(page.contains("How to tune a unit") && page.contains("observes size"));
    assert!(page.contains("Each unit must be tuned"));
    assert!(["size low", "size a little low"].iter().all(|unit| page.matches(unit).count() == 1));
}

#[test]
fn among_the_settings_that_keep_the_limits_the_cheapest_is_chosen() {
    let mut study = with_heat(40);
    drive(&mut study, 1, |x| vec![(2.0 * x[2]).exp() + 3.0 * x[0], miss(x)]);
    // The smallest unit needs a trim of `2.15 - size`, and costs as much as the largest where `exp(2 trim) = 2.2`.
    assert_least(&mut study, 2.15 - 0.5 * 2.2_f64.ln() - 1e-3, 2e-3);
    assert_tunes(&mut study, 0.1);
    assert_near(study.tune(&[1.8], &[1.7]).unwrap().settings[0], 0.25, 1e-3);
    let worst = study.worst_case("miss").unwrap();
    assert_near(worst.iter().sum::<f64>(), 1.9, 1e-3);
}

#[test]
fn a_simulation_at_a_poor_setting_refutes_nothing_and_checks_use_the_chosen_one() {
    let mut study = with_heat(20);
    for inputs in [[1.7, 0.0, 0.0], [1.85, 0.05, 0.5], [1.55, -0.05, 0.1]] {
        study.add_sample(&inputs, &simulate(&inputs)).unwrap();
    }
    drive(&mut study, 1, simulate);
    study.set_int("budget", 26).unwrap();
    study.check(&[1.7]).unwrap();
    for _ in 0..6 {
        let Next::Simulate(request) = study.ask().unwrap() else { panic!("it has stopped") };
        let chosen = study.tune(&[1.7], &request.inputs[..1]).unwrap().settings[0];
        assert_near(request.inputs[2], chosen, 1e-4);
        study.tell(request.ticket, &simulate(&request.inputs)).unwrap();
    }
    assert_eq!(study.standing(&[1.7]).unwrap(), Standing::Checked);
    assert_eq!(study.standing(&[1.6]).unwrap(), Standing::BreaksLimit);
}

#[test]
fn what_a_tuning_observes_decides_what_it_can_make_up_for() {
    let mut study = with_heat(24);
    drive(&mut study, 1, simulate);
    study.set_observed("trim", &["size", "heat"]).unwrap();
    assert_eq!(study.names("observed").unwrap(), ["size", "heat"]);
    assert_near(study.tune(&[1.7], &[1.7, 0.04]).unwrap().settings[0], 0.26, 1e-3);
    for unknowing in [&["heat"][..], &[]] {
        study.set_observed("trim", unknowing).unwrap();
        assert_eq!(study.get_int("feasible").unwrap(), 0);
    }
}

#[test]
fn a_tuning_in_steps_needs_room_for_half_a_step() {
    for (step, is_enough) in [(0.125, true), (0.25, false)] {
        let mut study = trimmed(0.12, 30);
        study.add_environment("heat", -0.05, 0.05).unwrap();
        study.add_tuning("shim", 0.0, 0.5).unwrap();
        study.set_step("shim", step).unwrap();
        assert!(drive(&mut study, 1, simulate).iter().all(|x| x[2] % step == 0.0));
        assert_eq!(study.get_int("feasible").unwrap() == 1, is_enough, "{}", study.summary());
        if is_enough {
            assert_least(&mut study, 1.63, 3e-3);
            assert_tunes(&mut study, 0.12);
        }
    }
}

#[test]
fn a_fine_tuning_makes_up_for_the_steps_of_a_coarse_one() {
    let mut study = trimmed(0.1, 40);
    study.add_environment("heat", -0.05, 0.05).unwrap();
    study.add_tuning("shim", 0.0, 0.6).unwrap();
    study.set_step("shim", 0.2).unwrap();
    study.add_tuning("screw", 0.0, 0.15).unwrap();
    drive(&mut study, 1, simulate);
    assert_least(&mut study, 1.4, 0.01);
    assert_tunes(&mut study, 0.1);
}

#[test]
fn a_trim_in_the_factory_comes_before_a_heater_in_the_field() {
    let mut study = trimmed(0.12, 40);
    study.add_environment("heat", -0.2, 0.2).unwrap();
    study.add_tuning("heater", -0.1, 0.1).unwrap();
    study.set_observed("heater", &["size", "heat"]).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    drive(&mut study, 1, simulate);
    assert_least(&mut study, 1.68, 0.01);
    let [before, after] = [f64::NAN, 0.15].map(|heat| study.tune(&[1.7], &[1.75, heat]).unwrap());
    assert!(before.settings[0].is_nan() && before.keeps_limits);
    assert_eq!(before.settings[1], after.settings[1]);
    assert_near(after.settings[1], 0.25, 0.01);
    assert_near(after.settings[0], -0.1, 1e-9);
}

#[test]
fn tuning_raises_the_yield() {
    let mut study = trimmed(0.1, 20);
    study.set_scatter("size", "normal", 0.1).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    study.set_measure("cost", "nominal", 0.0).unwrap();
    study.set_required_yield(0.95).unwrap();
    drive(&mut study, 1, simulate);
    // A unit passes if it is built between 1.4 and 2.1.
    assert_least(&mut study, 1.4 + 0.1 * 1.6449, 4e-3);
    assert_near(study.yield_of(&[1.5]).unwrap().value, 0.8413, 3e-3);
}
