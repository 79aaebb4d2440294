//! A study with tolerances to choose and two tunings, in a journal.

use super::*;
use egro::Next;
use std::path::Path;

const FIXTURE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/version_5_decisions.journal");

fn advanced(path: &Path, calls: usize, threads: i32) -> Study {
    let mut study = Study::new();
    study.add_auxiliary("loose", 0.05, 0.3).unwrap();
    study.set_values("loose", &[0.1, 0.2]).unwrap();
    study.add_design("size", 1.0, 2.5).unwrap();
    study.set_tolerance_formula("size", "min(loose, 0.15 * size)").unwrap();
    study.add_design("film", 0.0, 0.0).unwrap();
    study.set_scatter("film", "uniform", 1.0).unwrap();
    study.set_tolerance_formula("film", "loose / 20").unwrap();
    study.add_tuning("shim", 0.0, 0.2).unwrap();
    study.set_step("shim", 0.1).unwrap();
    study.set_observed("shim", &[]).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    study.set_observed("trim", &["size"]).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.set_formula("cost", "size + 0.01 / loose").unwrap();
    study.add_constraint("miss", -0.1, 0.1).unwrap();
    study.set_int("budget", 14).unwrap();
    study.set_int("threads", threads).unwrap();
    study.open_journal(path).unwrap();
    for _ in 0..calls {
        let Next::Simulate(request) = study.ask().unwrap() else { break };
        study.tell(request.ticket, &[miss(&request.inputs)]).unwrap();
    }
    study
}

#[test]
fn a_broken_run_is_the_same_as_a_whole_one_and_loads_without_its_program() {
    let folder = tempfile::tempdir().unwrap();
    let [whole, broken] = ["whole", "broken"].map(|name| folder.path().join(name));
    let mut study = advanced(&whole, 99, 1);
    drop(advanced(&broken, 11, 2));
    let mut resumed = advanced(&broken, 99, 2);
    assert_eq!(written(|path| resumed.export_csv(path)), written(|path| study.export_csv(path)));
    let mut loaded = Study::new();
    loaded.load(whole).unwrap();
    assert_eq!(loaded.summary(), study.summary());
    let page = written(|path| loaded.write_report(path));
    for words in ["auxiliary", "±(min(loose", "standard deviation loose / 20", "observes nothing"]
    {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn the_fixture_has_the_definition_that_it_was_written_with() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    std::fs::copy(FIXTURE, &path).unwrap();
    let mut study = advanced(&path, 0, 1);
    assert_eq!(study.get_int("samples").unwrap(), 14);
    assert!(!study.summary().contains("Changed"), "{}", study.summary());
}
