//! A study with every kind of chance in a journal.

use super::*;
use egro::Next;
use std::path::Path;
use support::written;

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/version_5.journal");

fn everything() -> Study {
    let mut study = Study::new();
    study.add_design("size", 1.0, 3.0).unwrap();
    study.set_relative_scatter("size", "lognormal", 0.02).unwrap();
    study.add_design("shim", 0.0, 0.0).unwrap();
    study.set_tolerance("shim", 0.1, 0.1).unwrap();
    study.set_observations(&["shim"], &[-0.02, 0.0, 0.0, 0.05]).unwrap();
    study.add_random("load", "gumbel", 1.0, 0.2).unwrap();
    study.set_correlation("size", "load", 0.3).unwrap();
    study.add_environment("heat", 0.0, 1.0).unwrap();
    study.set_interval("heat").unwrap();
    study.add_yield_objective("yield").unwrap();
    study.add_constraint("fit", 1.9, 2.1).unwrap();
    add_reliable(&mut study, "stress", 1.0, 2.5);
    study.add_constraint("width", -NONE, 2.5).unwrap();
    study.set_formula("width", "heat").unwrap();
    study.set_measure("width", "worst", 0.0).unwrap();
    study.set_required_yield(0.5).unwrap();
    study.set_int("budget", 16).unwrap();
    study
}

fn advanced(path: &Path, calls: usize) -> Study {
    let mut study = everything();
    study.open_journal(path).unwrap();
    for _ in 0..calls {
        let Next::Simulate(request) = study.ask().unwrap() else { break };
        let x = &request.inputs;
        study.tell(request.ticket, &[x[0] + x[1], x[2] * (1.0 + 0.1 * x[3]) / x[0]]).unwrap();
    }
    study
}

#[test]
fn a_broken_run_is_the_same_as_a_whole_one_and_loads_without_its_program() {
    let folder = tempfile::tempdir().unwrap();
    let [whole, broken] = ["whole", "broken"].map(|name| folder.path().join(name));
    let mut study = advanced(&whole, 99);
    drop(advanced(&broken, 12));
    drop(advanced(&broken, 99));
    assert!(std::fs::read(&whole).unwrap() == std::fs::read(broken).unwrap());
    let mut loaded = Study::new();
    loaded.load(whole).unwrap();
    assert_eq!(loaded.summary(), study.summary());
    let page = written(|path| loaded.write_report(path));
    for words in
        ["gumbel, mean 1", "4 observations", "with load by 0.3", "an interval", "50% is required"]
    {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn version_5_has_the_definition_that_it_was_written_with() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    std::fs::copy(FIXTURE, &path).unwrap();
    let mut study = advanced(&path, 0);
    assert_eq!(study.get_int("samples").unwrap(), 16);
    assert!(!study.summary().contains("Changed"), "{}", study.summary());
    assert_eq!(written(|path| study.export_csv(path)), include_str!("../files/version_5.csv"));
}
