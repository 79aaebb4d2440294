//! The start is the first incumbent, and a design's verdict is one of four.

use super::support::{assert_near, drive, written};
use super::{simulate_spacer, spacer};
use egro::Standing;

#[test]
fn no_answer_is_worse_than_a_start_that_works_at_any_budget() {
    for budget in 3..=16 {
        let mut study = spacer(budget);
        study.set_start(&[1.3]).unwrap();
        drive(&mut study, 1, simulate_spacer);
        let size = study.optimum().unwrap()[0];
        assert!((1.1..=1.3 + 1e-9).contains(&size), "{size} after {budget} calls");
    }
}

#[test]
fn a_start_that_is_the_only_success_is_the_answer_and_is_not_called_feasible() {
    let mut study = spacer(3);
    study.set_start(&[1.3]).unwrap();
    let is_start = |x: &[f64]| (x[0] - 1.3).abs() < 0.1001;
    drive(&mut study, 1, |x| if is_start(x) { simulate_spacer(x) } else { vec![f64::NAN; 2] });
    assert_near(study.optimum().unwrap()[0], 1.3, 1e-9);
    assert_eq!(study.get_int("feasible").unwrap(), 0);
}

#[test]
fn a_start_that_breaks_a_limit_in_a_corner_is_given_up_with_or_without_checks() {
    for check in [None, Some(0)] {
        let mut study = spacer(24);
        study.set_start(&[1.05]).unwrap();
        check.inspect(|&calls| study.set_int("check", calls).unwrap());
        drive(&mut study, 1, simulate_spacer);
        assert_near(study.optimum().unwrap()[0], 1.11, 0.01);
        assert_eq!(study.standing(&[1.05]).unwrap(), Standing::BreaksLimit);
        let summary = study.summary();
        assert!(summary.contains("breaks a limit. The answer's objective is worse"), "{summary}");
    }
}

#[test]
fn the_start_is_tried_in_its_worst_case_before_the_search() {
    let mut study = spacer(40);
    study.set_start(&[1.5]).unwrap();
    let asked = drive(&mut study, 1, simulate_spacer);
    assert!(asked[..9].iter().any(|x| (x[0] - 1.4).abs() < 1e-9 && x[1] == 2.0), "{asked:?}");

    // exp(1.6) = 4.953 and exp(1.2) = 3.320.
    let summary = study.summary();
    assert!(
        summary.contains("Start: cost 4.953") && summary.contains("better by 1.63 (33%)"),
        "{summary}"
    );
    let page = written(|path| study.write_report(path));
    assert!(
        page.contains("<td>size</td><td>1.5</td><td><b>1.1</b></td>") && page.contains("(33%)")
    );
}

#[test]
fn the_four_verdicts_are_told_apart() {
    let mut study = spacer(3);
    assert_eq!(study.get_int("standing").unwrap(), Standing::NotKnown as i32);
    for inputs in [[1.8, 1.0], [1.9, 1.9], [2.0, 1.4]] {
        study.add_sample(&inputs, &simulate_spacer(&inputs)).unwrap();
    }
    assert_eq!([0.6, 1.3].map(|size| study.standing(&[size]).unwrap()), [Standing::NotKnown; 2]);

    let mut study = spacer(20);
    let asked = drive(&mut study, 1, simulate_spacer);
    assert_eq!(study.get_int("standing").unwrap(), Standing::Checked as i32);
    assert_eq!(study.standing(&[0.7]).unwrap(), Standing::BreaksLimit);
    let mut sizes = (120..=200).map(|hundredths| f64::from(hundredths) / 100.0);
    let untried = sizes.find(|size| asked.iter().all(|x| (x[0] - size).abs() > 0.101)).unwrap();
    assert_eq!(study.standing(&[untried]).unwrap(), Standing::Predicted);
    assert_eq!(study.verdict(&[untried]).unwrap(), (true, 0));
}
