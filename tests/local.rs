//! The local search with gradients.

#[path = "../benches/local/polynomial.rs"]
mod polynomial;

use egro::{Error, Next, Outcome, Sense, Step, Study};

#[test]
fn the_published_polynomial_is_solved() {
    for seed in 0..3 {
        let (design, _) =
            polynomial::search(polynomial::start_in_basin(seed), false, seed).unwrap();
        assert!(polynomial::worst_case(design, false) < 4.2927, "{design:?}");
    }
    let (design, _) = polynomial::search([2.8, 4.0], true, 0).unwrap();
    let worst = polynomial::worst_case(design, true);
    assert!(worst < 100.0 && 0.99 * worst < polynomial::best_nearby(design, true), "{design:?}");
}

/// Sizes built within 0.1, whose reciprocals must average at most 1. The first is held to 1.5.
fn bars(count: usize) -> Study {
    let mut study = Study::new();
    for name in (0..count).map(|i| format!("x{i}")) {
        study.add_design(&name, 0.5, 3.0).unwrap();
        study.set_tolerance(&name, 0.1, 0.1).unwrap();
    }
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("sag", f64::NEG_INFINITY, count as f64).unwrap();
    study
        .add_linear_constraint(
            "first",
            &(0..count).map(|i| f64::from(i == 0)).collect::<Vec<_>>(),
            1.5,
            f64::INFINITY,
        )
        .unwrap();
    study.set_int("budget", 1500).unwrap();
    study
}

fn simulate(x: &[f64], responses: &mut [f64], jacobian: &mut [f64]) -> Outcome {
    responses.copy_from_slice(&[x.iter().map(|x| x.exp()).sum(), x.iter().map(|x| 1.0 / x).sum()]);
    jacobian.copy_from_slice(
        &x.iter().map(|x| x.exp()).chain(x.iter().map(|x| -1.0 / (x * x))).collect::<Vec<_>>(),
    );
    Outcome::Done
}

fn assert_optimal(study: &mut Study) {
    let design = study.optimum().unwrap();
    let count = design.len() as f64;
    let best = 0.1 + (count - 1.0) / (count - 1.0 / 1.4);
    assert!(
        study.get_int("feasible").unwrap() == 1
            && design.iter().map(|x| 1.0 / (x - 0.1)).sum::<f64>() <= count,
        "{design:?}"
    );
    assert!(
        design[0] >= 1.5 - 1e-9 && design[1..].iter().all(|x| (x - best).abs() < 0.02),
        "{design:?}"
    );
}

fn run(
    study: &mut Study,
    simulator: impl Fn(&[f64], &mut [f64], &mut [f64]) -> Outcome,
) -> Result<(), Error> {
    while study.step_gradient(&simulator)? == Step::Simulated {}
    Ok(())
}

#[test]
fn a_failure_refutes_the_answer_and_declared_noise_excuses_a_small_excess() {
    for (sag, noise, is_feasible) in
        [(f64::NAN, 0.0, 0), (3.01, 0.0, 0), (3.01, 0.01, 1), (3.05, 0.01, 0)]
    {
        let mut study = bars(3);
        study.set_string("method", "local").unwrap();
        run(&mut study, simulate).unwrap();
        assert_optimal(&mut study);
        let design = study.optimum().unwrap();
        study.set_noise("sag", noise).unwrap();
        study.add_sample(&design, &[10.0, sag]).unwrap();
        assert_eq!(study.get_int("feasible").unwrap(), is_feasible, "{sag} {noise}");
    }
}

#[test]
fn auto_takes_many_inputs_only_with_gradients() {
    assert!(bars(301).ask().unwrap_err().to_string().contains("gradient simulator"));
    let mut study = bars(80);
    run(&mut study, simulate).unwrap();
    assert_optimal(&mut study);
}

#[test]
fn a_target_or_an_accuracy_ends_the_search_early() {
    let calls = |key: &str, value: f64| {
        let mut study = bars(40);
        study.set_int("local_beyond", 39).unwrap();
        study.set_real(key, value).unwrap();
        while study.step_gradient(simulate).unwrap() == Step::Simulated {}
        assert!(
            study.get_int("checked").unwrap() > 0
                && study.robust_values().unwrap()[0].value < 150.0,
            "{key}"
        );
        assert_eq!(study.stop_reason().contains("target"), key == "target");
        study.get_int("calls").unwrap()
    };
    let usual = calls("accuracy", 0.0);
    assert!(calls("target", 150.0) < usual && calls("accuracy", 0.05) < usual);
}

#[test]
fn differences_stand_in_for_gradients() {
    let mut study = bars(3);
    study.set_string("method", "local").unwrap();
    study.run(|x, responses| simulate(x, responses, &mut [0.0; 6])).unwrap();
    assert_optimal(&mut study);
}

#[test]
fn a_wrong_gradient_is_named() {
    let error = run(&mut bars(80), |x, responses, jacobian| {
        simulate(x, responses, jacobian);
        jacobian[80 + 37] *= 2.0;
        Outcome::Done
    });
    assert!(error.unwrap_err().to_string().contains("\"sag\" in \"x37\""));
}

#[test]
fn a_peak_inside_the_range_is_left_behind() {
    let mut study = Study::new();
    study.add_design("x", -2.0, 2.0).unwrap();
    study.set_tolerance("x", 0.5, 0.5).unwrap();
    study.add_objective("f", Sense::Minimize).unwrap();
    study.set_start(&[0.1]).unwrap();
    study.set_string("method", "local").unwrap();
    run(&mut study, |x, f, slope| {
        (f[0], slope[0]) = ((2.0 * x[0]).cos(), -2.0 * (2.0 * x[0]).sin());
        Outcome::Done
    })
    .unwrap();
    assert!((study.optimum().unwrap()[0].abs() - std::f64::consts::FRAC_PI_2).abs() < 0.01);
}

#[test]
fn batches_failures_and_the_journal_work() {
    let folder = tempfile::tempdir().unwrap();
    let resumed = |name: &str, rounds: usize| {
        let mut study = bars(2);
        study.set_string("method", "local").unwrap();
        study.open_journal(folder.path().join(name)).unwrap();
        for _ in 0..rounds {
            let batch: Vec<Next> = (0..3).map(|_| study.ask().unwrap()).collect();
            for next in batch.into_iter().rev() {
                let (Next::Simulate(request), mut responses, mut jacobian) =
                    (next, [0.0; 2], [0.0; 4])
                else {
                    continue;
                };
                simulate(&request.inputs, &mut responses, &mut jacobian);
                responses[0] += if request.inputs[1] < 1.0 { f64::NAN } else { 0.0 };
                study.tell_gradient(request.ticket, &responses, &jacobian).unwrap();
            }
        }
        study
    };
    drop(resumed("broken", 20));
    let design = resumed("whole", 1000).optimum().unwrap();
    assert_eq!(resumed("broken", 1000).optimum().unwrap(), design);
    assert!((1.1..1.12).contains(&design[1]), "{design:?}");
}

#[test]
fn a_journal_whose_requests_it_would_not_make_still_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut study) = (folder.path().join("journal"), bars(40));
    study.set_int("local_beyond", 30).unwrap();
    study.open_journal(&path).unwrap();
    (0..150).for_each(|_| assert_eq!(study.step_gradient(simulate).unwrap(), Step::Simulated));
    drop(study);
    // Another seed stands for an older release, which searched locally without saying so. The checksums are made good again.
    let text = std::fs::read_to_string(&path).unwrap().replace("\"local_beyond\":30", "\"seed\":9");
    let mut hasher = crc32fast::Hasher::new();
    let signed = text.lines().skip(1).map(|line| {
        let object = &line[..line.len() - 9];
        hasher.update(object.as_bytes());
        format!("{object} {:08x}\n", hasher.clone().finalize())
    });
    std::fs::write(&path, "libegro journal 1\n".to_owned() + &signed.collect::<String>()).unwrap();
    let mut study = bars(40);
    study.open_journal(&path).unwrap();
    assert_eq!(["calls", "local_beyond"].map(|key| study.get_int(key).unwrap()), [150, 30]);
    run(&mut study, simulate).unwrap();
    assert_optimal(&mut study);
}

#[test]
fn an_objective_that_ignores_a_condition_does_not_hide_a_limit() {
    for (seed, budget) in (0..4).flat_map(|seed| [300, 400, 500].map(|budget| (seed, budget))) {
        let mut study = Study::new();
        study.add_design("size", 0.8, 2.0).unwrap();
        study.set_tolerance("size", 0.1, 0.1).unwrap();
        study.add_environment("load", 1.0, 2.0).unwrap();
        study.add_objective("cost", Sense::Minimize).unwrap();
        study.add_constraint("stress", f64::NEG_INFINITY, 2.0).unwrap();
        study.set_string("method", "local").unwrap();
        study.set_int("seed", seed).unwrap();
        study.set_int("budget", budget).unwrap();
        let simulate = |x: &[f64], responses: &mut [f64]| {
            responses.copy_from_slice(&[(0.5 * x[0]).exp(), x[1] / x[0]]);
            Outcome::Done
        };
        study.run(simulate).unwrap();
        let size = study.optimum().unwrap()[0];
        assert!(
            (1.1..1.101).contains(&size) && study.get_int("feasible").unwrap() == 1,
            "{seed}: {}",
            study.summary()
        );
    }
}
