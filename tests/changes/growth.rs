//! Responses and variables that come or go while a study runs.

use super::*;
use egro::{Outcome, Sense};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/version_5_growth.journal");

fn solved() -> Study {
    let mut study = spacer(20);
    drive(&mut study, 1, simulate);
    study
}

/// With a sag of at most 1 the optimum is `sqrt(2) + 0.1`.
fn with_sag(x: &[f64]) -> Vec<f64> {
    [simulate(x), vec![x[1] / (x[0] * x[0])]].concat()
}

const STIFF: f64 = std::f64::consts::SQRT_2 + 0.1;

#[test]
fn a_formula_and_a_design_constraint_cost_no_call() {
    let mut study = solved();
    let calls = study.get_int("calls").unwrap();
    study.add_constraint("strain", -NONE, 0.16).unwrap();
    study.set_formula("strain", "stress / 10").unwrap();
    assert_near(study.optimum().unwrap()[0], 1.37, 0.02 + 1e-3);
    study.add_design_constraint("room", "size", 1.6, NONE).unwrap();
    assert_size(&mut study, 1.6);
    assert_eq!([study.get_int("calls").unwrap(), study.get_int("partial").unwrap()], [calls, 0]);
    assert_says(&mut study, "strain");
    assert_says(&mut study, "room");
}

#[test]
fn the_objective_is_exchanged_for_a_constraint() {
    let mut study = solved();
    study.set_objective("stress", Sense::Minimize).unwrap();
    study.set_limits("cost", -NONE, 2.1_f64.exp()).unwrap();
    study.set_int("budget", 35).unwrap();
    drive(&mut study, 1, simulate);
    assert_near(study.optimum().unwrap()[0], 1.995, 0.005);
    assert_refused(study.set_objective("strain", Sense::Minimize), "strain");
}

#[test]
fn earlier_samples_lack_a_new_response_and_keep_the_rest() {
    let mut study = solved();
    let first = study.sample(1).unwrap();
    study.add_constraint("sag", -NONE, 1.0).unwrap();
    let (inputs, values) = study.sample(1).unwrap();
    assert!(inputs == first.0 && values[..2] == first.1 && values[2].is_nan());
    assert_eq!([study.get_int("failures").unwrap(), study.get_int("feasible").unwrap()], [0, 0]);
    study.set_int("budget", 40).unwrap();
    drive(&mut study, 1, with_sag);
    assert_size(&mut study, STIFF);
}

#[test]
fn the_search_stays_where_the_earlier_samples_lie_if_a_new_limit_is_slack() {
    let mut study = solved();
    study.add_constraint("sag", -NONE, 5.0).unwrap();
    study.set_int("budget", 34).unwrap();
    drive(&mut study, 1, with_sag);
    assert_size(&mut study, 1.1);
}

#[test]
fn completed_samples_are_as_good_as_whole_ones() {
    let mut study = solved();
    study.add_constraint("sag", -NONE, 1.0).unwrap();
    for number in 1..=study.get_int("recorded").unwrap() {
        let mut values = with_sag(&study.sample(number).unwrap().0);
        values[0] = 99.0;
        study.complete_sample(number, &values).unwrap();
    }
    let (inputs, values) = study.sample(3).unwrap();
    assert_eq!((values, study.get_int("partial").unwrap()), (with_sag(&inputs), 0));
    assert_near(study.predict(&[1.2, 1.8]).unwrap()[2].value, 1.25, 0.01);
    assert_refused(study.complete_sample(3, &[1.0]), "responses");
}

#[test]
fn a_new_variable_needs_its_earlier_value_and_is_then_searched() {
    let mut study = solved();
    study.add_design("rib", 0.5, 2.0).unwrap();
    study.set_int("budget", 55).unwrap();
    assert_refused(study.ask().map(drop), "set_earlier_value");
    study.set_earlier_value("rib", 1.0).unwrap();
    assert_eq!(study.sample(2).unwrap().0[1], 1.0);
    drive(&mut study, 1, |x| vec![x[0].exp() + 0.1 * (x[1] - 1.0), x[2] / (x[0] * x[1].sqrt())]);
    assert_size(&mut study, 0.5_f64.sqrt() + 0.1);
    assert_says(&mut study, "rib");
}

#[test]
fn a_dropped_response_limits_nothing_and_its_values_can_return() {
    let mut study = solved();
    let first = study.sample(1).unwrap().1;
    study.remove_response("stress").unwrap();
    assert_eq!(study.sample(1).unwrap().1, first[..1]);
    assert_near(study.optimum().unwrap()[0], 0.5, 1e-3);
    assert_refused(study.remove_response("cost"), "objective");
    study.add_constraint("stress", -NONE, 2.0).unwrap();
    assert_eq!(study.sample(1).unwrap().1, first);
    assert_size(&mut study, 1.1);
}

#[test]
fn an_open_ticket_is_answered_as_it_was_asked_or_with_the_new_response() {
    let mut study = spacer(30);
    steps(&mut study, 8);
    let [first, second] = [(); 2].map(|()| ask(&mut study));
    study.add_constraint("sag", -NONE, 1.0).unwrap();
    assert_eq!(study.names(&format!("outputs#{}", first.ticket)).unwrap(), ["cost", "stress"]);
    assert_refused(study.tell(first.ticket, &[1.0]), "handed out");
    study.tell(first.ticket, &simulate(&first.inputs)).unwrap();
    study.tell(second.ticket, &with_sag(&second.inputs)).unwrap();
    assert!(study.sample(9).unwrap().1[2].is_nan());
    assert_eq!(study.sample(10).unwrap().1, with_sag(&second.inputs));
    assert_eq!([study.get_int("failures").unwrap(), study.get_int("partial").unwrap()], [0, 9]);
    let third = ask(&mut study);
    assert_refused(study.tell(third.ticket, &simulate(&third.inputs)), "responses");
}

/// The definition as a program has it after all the changes of [`grown`].
fn edited(budget: i32) -> Study {
    let mut study = spacer(budget);
    study.add_environment("heat", 0.0, 0.2).unwrap();
    study.set_earlier_value("heat", 0.1).unwrap();
    study.add_output_array("sag", 2).unwrap();
    study.set_member_labels("sag", &["middle", "tip"]).unwrap();
    study.add_constraint_array("droop", 2, -NONE, 1.0).unwrap();
    study.set_formula("droop", "abs(sag)").unwrap();
    study.set_member_limits("droop", &[-NONE; 2], &[3.0, 2.0]).unwrap();
    study
}

fn heated(x: &[f64]) -> Vec<f64> {
    let sag = x[1] / (x[0] * x[0]);
    [simulate(x), vec![-sag * (1.0 + x[2]), -2.0 * sag]].concat()
}

fn grown(path: &std::path::Path) -> Study {
    let mut study = spacer(12);
    study.open_journal(path).unwrap();
    drive(&mut study, 1, simulate);
    drop(study);
    let mut study = edited(36);
    study.open_journal(path).unwrap();
    study.complete_sample(1, &heated(&study.sample(1).unwrap().0)).unwrap();
    drive(&mut study, 1, heated);
    study
}

#[test]
fn an_edited_program_goes_on_from_its_journal() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let mut study = grown(&path);
    assert_size(&mut study, STIFF);
    for words in ["heat", "droop[2] at tip"] {
        assert_says(&mut study, words);
    }
    assert_eq!(loaded(&path).summary(), study.summary());
    let mut other = edited(36);
    let table = folder.path().join("table.csv");
    study.export_csv(&table).unwrap();
    other.import_csv(&table).unwrap();
    assert_eq!(other.get_int("samples").unwrap(), study.get_int("samples").unwrap());
}

#[test]
fn the_fixture_of_a_grown_study_opens_whole() {
    let mut study = loaded(FIXTURE.as_ref());
    assert_eq!(study.names("labels:droop").unwrap(), ["middle", "tip"]);
    let (inputs, values) = study.sample(1).unwrap();
    assert_eq!((inputs[2], values), (0.1, heated(&inputs)));
    assert!(study.sample(2).unwrap().1[2].is_nan());
    assert_size(&mut study, STIFF);
}

#[test]
fn a_journal_of_another_problem_is_refused_untouched_with_a_way_to_its_samples() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    std::fs::copy(FIXTURE, &path).unwrap();
    let mut other = Study::new();
    other.add_design("width", 1.0, 2.0).unwrap();
    other.add_objective("cost", Sense::Minimize).unwrap();
    assert_refused(other.open_journal(&path), "egro export");
    assert_eq!(std::fs::read(&path).unwrap(), std::fs::read(FIXTURE).unwrap());
}

#[test]
fn a_budget_with_no_room_is_refused_before_the_first_call() {
    let mut study = spacer(6000);
    study.add_constraint_array("strain", 10_000 - 2, -NONE, 1.0).unwrap();
    let refusal =
        study.step(|_, _| -> Outcome { panic!("a call was spent") }).unwrap_err().to_string();
    assert!(refusal.contains("option budget") && refusal.contains("set by"), "{refusal}");
    let most =
        refusal.split_once("give at most ").unwrap().1.split(|c: char| !c.is_ascii_digit()).next();
    study.set_int("budget", most.unwrap().parse().unwrap()).unwrap();
    ask(&mut study);
}
