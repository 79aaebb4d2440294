use egro::{ErrorKind, Sense, Study};

use super::{NONE, assert_near, assert_refused, drive, written};

/// The thinnest plate whose every stress stays below 1. It may be built 0.05 too thin.
fn plate(count: usize, lower: f64, budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("thickness", 1.0, 4.0).unwrap();
    study.set_tolerance("thickness", 0.05, 0.05).unwrap();
    study.add_environment("load", 0.0, 1.0).unwrap();
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint_array("stress", count, lower, 1.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

/// Largest, at 2 over the thickness, for the member 70% along and a load of 0.7.
fn simulate(count: usize, x: &[f64]) -> Vec<f64> {
    let stress = |member: usize| {
        let place = member as f64 / count as f64;
        ((place - 0.7).cos() + (2.0 * (x[1] - place)).cos()) / x[0]
    };
    [x[0].exp()].into_iter().chain((1..=count).map(stress)).collect()
}

#[test]
fn every_answer_names_the_member_that_governs() {
    let mut study = plate(3000, -NONE, 40);
    drive(&mut study, 1, |x| simulate(3000, x));
    let thickness = study.optimum().unwrap()[0];
    assert!(
        (2.05..2.055).contains(&thickness) && study.get_int("checked").unwrap() > 0,
        "{thickness}"
    );
    let governing = study.get_int("governing:stress").unwrap();
    assert_near(f64::from(governing), 2100.0, 30.0);
    let worst = study.worst_case("stress").unwrap();
    assert_near(worst[0], thickness - 0.05, 1e-9);
    assert_near(worst[1], 0.7, 0.02);
    assert_near(study.worst_case("stress[600]").unwrap()[1], 0.2, 0.02);

    let (values, ranges) = (study.robust_values().unwrap(), study.ranges(&[thickness]).unwrap());
    for member in (1..=3000).step_by(97) {
        let place = member as f64 / 3000.0;
        let at = |thickness: f64, load: f64| simulate(3000, &[thickness, load])[member];
        assert_near(values[member].value, at(thickness - 0.05, place), 2e-3);
        assert_near(ranges[member].1, values[member].value, 1e-4);
        assert_near(ranges[member].0, at(thickness + 0.05, f64::from(place < 0.5)), 5e-3);
    }
    let (summary, name) = (study.summary(), format!("stress[{governing}]"));
    assert!(
        summary.contains(&name) && summary.contains("the worst of 3000 members, at thickness = 2"),
        "{summary}"
    );
    let page = written(|path| study.write_report(path));
    assert!(summary.lines().count() < 15 && page.contains(&name) && page.len() < 200_000);
}

#[test]
fn one_member_unlike_all_others_decides() {
    for workers in [1, 4] {
        let mut study = plate(500, -NONE, 50);
        drive(&mut study, workers, |x| {
            let mut responses = simulate(500, x);
            responses[137] = 2.5 * (3.0 * (x[1] - 0.15)).cos() / x[0];
            responses
        });
        assert_near(study.optimum().unwrap()[0], 2.555, 0.005);
        assert_eq!(
            (study.get_int("governing:stress").unwrap(), study.verdict(&[2.4]).unwrap().0),
            (137, false)
        );
    }
}

#[test]
fn a_simulation_of_an_idle_member_overrules_the_model() {
    let mut study = plate(100, -NONE, 25);
    drive(&mut study, 1, |x| simulate(100, x));
    assert!(study.verdict(&[3.5]).unwrap().0);
    let mut responses = simulate(100, &[3.5, 0.9]);
    responses[3] = 1.001;
    study.add_sample(&[3.5, 0.9], &responses).unwrap();
    assert!(!study.verdict(&[3.5]).unwrap().0 && study.assess(&[3.5]).unwrap()[3].value >= 1.001);
}

#[test]
fn both_limits_hold_and_a_member_may_sit_on_one() {
    let mut study = plate(20, -0.5, 40);
    drive(&mut study, 1, |x| {
        let mut responses = simulate(20, x);
        (responses[1], responses[2]) = (1.0, -1.5 * x[1].sin() / 1_f64.sin() / x[0]);
        responses
    });
    assert_near(study.optimum().unwrap()[0], 3.055, 0.005);
    assert_eq!(
        [study.get_int("feasible").unwrap(), study.get_int("governing:stress").unwrap()],
        [1, 2]
    );
}

#[test]
fn arrays_work_with_other_methods_measures_and_models() {
    type Change = fn(&mut Study) -> Result<(), egro::Error>;
    let cases: [(Change, f64, f64); 5] = [
        (|study| study.set_string("method", "egro"), 2.05, 0.01),
        (|study| study.set_string("method", "local").and(study.set_int("budget", 600)), 2.05, 0.02),
        (|study| study.set_string("surrogate", "quadratic"), 2.4, 0.36),
        // The mean of member 6 is (cos(0.1) + (sin(0.8) + sin(1.2)) / 2) over the thickness.
        (|study| study.set_measure("stress", "mean", 0.0), 1.8202, 0.005),
        (|study| study.set_measure("stress[7]", "mean", 0.0), 2.045, 0.004),
    ];
    for (change, wanted, tolerance) in cases {
        let mut study = plate(10, -NONE, 40);
        change(&mut study).unwrap();
        drive(&mut study, 1, |x| simulate(10, x));
        assert_near(study.optimum().unwrap()[0], wanted, tolerance);
        assert_eq!(study.robust_values().unwrap().len(), 11);
    }
}

#[test]
fn a_table_and_a_journal_hold_each_value_once() {
    let folder = tempfile::tempdir().unwrap();
    let [journal, table] = ["journal", "table"].map(|name| folder.path().join(name));
    let mut study = plate(5000, -NONE, 6);
    study.open_journal(&journal).unwrap();
    let asked = drive(&mut study, 1, |x| simulate(5000, x));
    study.export_csv(&table).unwrap();
    let text = std::fs::read_to_string(&table).unwrap();
    assert!(
        text.lines().next().unwrap().ends_with("\"stress[5000]\",\"governing member of stress\"")
    );
    let governing: f64 = text.lines().nth(1).unwrap().rsplit(',').next().unwrap().parse().unwrap();
    let first = simulate(5000, &asked[0]);
    assert!(first[1..].iter().all(|&stress| stress <= first[governing as usize]));
    assert!(std::fs::metadata(&journal).unwrap().len() < 6 * 5000 * 22);

    drop(study);
    let (mut resumed, mut imported) = (plate(5000, -NONE, 6), plate(5000, -NONE, 6));
    resumed.open_journal(&journal).unwrap();
    imported.import_csv(&table).unwrap();
    assert!(
        [resumed, imported].iter_mut().all(|study| written(|path| study.export_csv(path)) == text)
    );
    // An array of another length is of other places, so the samples lack it.
    let mut remeshed = plate(4999, -NONE, 6);
    remeshed.open_journal(&journal).unwrap();
    assert_eq!(remeshed.get_int("partial").unwrap(), 6);
}

#[test]
fn a_run_that_is_cut_short_says_so_and_what_to_do() {
    let summary = |budget: i32| {
        let mut study = Study::new();
        ["a", "b", "c"].iter().for_each(|name| study.add_design(name, -1.0, 2.0).unwrap());
        study.add_objective("peak", Sense::Minimize).unwrap();
        study.set_int("budget", budget).unwrap();
        drive(&mut study, 1, |x| {
            vec![
                x.iter()
                    .map(|x| x.cosh())
                    .fold(0.0, if budget < 20 { f64::max } else { |a, b| a + b }),
            ]
        });
        study.summary()
    };
    let (short, long) = (summary(14), summary(80));
    assert!(
        short.contains("before it had settled") && short.contains("pass its members"),
        "{short}"
    );
    assert!(!long.contains("before it had"), "{long}");
}

#[test]
fn mistakes_are_named_and_change_nothing() {
    let mut study = plate(3, -NONE, 10);
    study.add_constraint("gap[2]", 0.0, 1.0).unwrap();
    assert_refused(
        study.add_constraint_array("gap", 2, 0.0, 1.0),
        "\"gap[2]\": the name is already in use",
    );
    assert_refused(study.add_constraint_array("none", 0, 0.0, 1.0), "at least 1");
    assert_refused(study.add_constraint_array("crossed", 2, 1.0, 0.0), "swap them");
    assert_refused(study.add_design("stress[3]", 0.0, 1.0), "already in use");
    assert_refused(study.add_output("stress"), "already in use");
    assert_eq!(
        study.add_constraint_array("vast", usize::MAX, 0.0, 1.0).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(study.get_int("responses").unwrap(), 5);
}
