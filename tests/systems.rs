//! Systems of components, with the other features and with mistakes.

#[path = "../benches/systems/problems.rs"]
mod problems;

use egro::{Error, Next, Outcome, Sense, Study};

#[test]
fn the_published_systems_are_solved() {
    for system in problems::all() {
        assert!(system.run(0).unwrap().0, "{}", system.name);
    }
}

/// Two springs of one kind bear a load, and a second component prices one of them.
fn springs(budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("a", 0.5, 2.0).unwrap();
    study.add_design("b", 0.5, 3.0).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("sag", f64::NEG_INFINITY, 4.0).unwrap();
    study.add_component("spring", 2, 1).unwrap();
    study.add_component("price", 1, 1).unwrap();
    for (component, inputs) in
        [("spring", &["a", "load"][..]), ("spring", &["b", "load"]), ("price", &["a"])]
    {
        study.add_instance(component, inputs).unwrap();
    }
    study.set_int("budget", budget).unwrap();
    study
}

fn join(x: &[f64], responses: &mut [f64]) -> Outcome {
    responses.copy_from_slice(&[x[5] + x[1].exp(), x[3] + x[4]]);
    Outcome::Done
}

/// Answers up to `rounds` batches of three in reverse order. Thin springs fail.
fn work(study: &mut Study, rounds: usize) -> Result<(), Error> {
    for _ in 0..rounds {
        let mut batch = Vec::new();
        while batch.len() < 3
            && let Next::Simulate(request) = study.ask()?
        {
            batch.push(request);
        }
        for request in batch.into_iter().rev() {
            let output = match request.component.unwrap() {
                (name, x) if name == "price" => x[0].exp(),
                (_, x) if x[0] < 0.7 => f64::NAN,
                (_, x) => x[1] / x[0],
            };
            study.tell(request.ticket, &[output])?;
        }
    }
    Ok(())
}

#[test]
fn batches_failures_and_the_journal_work_unchanged() {
    let folder = tempfile::tempdir().unwrap();
    let resumed = |name: &str, rounds: usize| {
        let mut study = springs(40);
        study.set_system(join);
        study.open_journal(folder.path().join(name)).unwrap();
        work(&mut study, rounds).unwrap();
        study
    };
    drop(resumed("broken", 6));
    let (mut broken, mut whole) = (resumed("broken", 40), resumed("whole", 46));
    let design = whole.optimum().unwrap();
    assert_eq!(broken.optimum().unwrap(), design);
    assert!(
        1.0 / design[0] + 1.0 / design[1] <= 2.0 && design.iter().all(|x| (x - 1.0).abs() < 0.03),
        "{design:?}"
    );
    assert!(whole.get_int("failures").unwrap() > 0 && whole.get_int("calls:spring").unwrap() <= 40);
}

#[test]
fn a_costly_component_is_simulated_less() {
    let calls = [0.01, 100.0].map(|cost| {
        let mut study = springs(30);
        study.set_system(|x, responses| {
            responses.copy_from_slice(&[x[5] + x[1].exp() + x[3] + x[4], 0.0]);
            Outcome::Done
        });
        study.set_component_cost("price", cost).unwrap();
        work(&mut study, 7).unwrap();
        study.get_int("calls:price").unwrap()
    });
    assert!(calls[1] < calls[0], "{calls:?}");
}

#[test]
fn mistakes_are_named_and_lose_nothing() {
    let mut study = springs(20);
    let says = |result: Result<(), Error>, naming: &str| {
        assert!(result.as_ref().is_err_and(|e| e.to_string().contains(naming)), "{result:?}")
    };
    says(study.add_instance("sprung", &["a"]), "sprung");
    says(study.add_instance("price", &["c"]), "\"c\" is not");
    says(study.ask().map(drop), "system function");
    study.add_component("spare", 1, 1).unwrap();
    says(study.ask().map(drop), "\"spare\": it is not connected");

    let mut study = springs(20);
    study.set_system(|_, _| Outcome::Failed);
    says(work(&mut study, 9), "system function failed");
    study.set_system(|_, _| Outcome::Done);
    says(study.optimum().map(drop), "system function returned [NaN");
    says(study.add_sample(&[1.0; 3], &[1.0; 2]), "component");
    study.set_system(join);
    work(&mut study, 3).unwrap();
    assert!(study.optimum().is_ok());
}

#[test]
fn a_check_simulates_every_instance_and_finds_a_peak_in_one() {
    let sag = |size: f64, load: f64| (load + 0.9 * (-((load - 1.37) / 0.04).powi(2)).exp()) / size;
    let mut study = springs(150);
    study.set_system(join);
    study.set_noise("price", 0.0).unwrap();
    assert!(study.set_noise("sag", 0.1).unwrap_err().to_string().contains("price, spring"));
    let mut springs = Vec::new();
    while let Next::Simulate(request) = study.ask().unwrap() {
        let output = match request.component.unwrap() {
            (name, x) if name == "price" => x[0].exp(),
            (_, x) => {
                springs.push(x.clone());
                sag(x[0], x[1])
            }
        };
        study.tell(request.ticket, &[output]).unwrap();
    }
    let (design, checked) = (study.optimum().unwrap(), study.get_int("checked").unwrap());
    let worst = sag(design[0], 1.371) + sag(design[1], 1.371);
    assert!(checked >= 5 && (3.9..=4.0).contains(&worst), "{worst}, checked by {checked}");
    for size in design {
        assert!(springs.iter().filter(|x| x[0] == size).count() >= checked as usize);
    }
}
