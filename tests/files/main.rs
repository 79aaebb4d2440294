//! Journals and tables, through the Rust interface.

mod journal;
mod journal_properties;
#[path = "../../benches/random/mod.rs"]
mod random;
mod table;
mod table_properties;

use egro::{Outcome, Sense, Study};
use proptest::test_runner::{Config, RngSeed};
use random::Random;

fn spacer_without_options() -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 2.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_environment("load", 1.0, 2000.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("peak stress", f64::NEG_INFINITY, 2000.0).unwrap();
    study
}

fn spacer(budget: i32) -> Study {
    let mut study = spacer_without_options();
    study.set_int("budget", budget).unwrap();
    study
}

fn simulate(inputs: &[f64], responses: &mut [f64]) -> Outcome {
    responses.copy_from_slice(&[inputs[0].exp(), inputs[1] / inputs[0]]);
    if inputs[0] < 0.7 { Outcome::Failed } else { Outcome::Done }
}

/// A path in a folder that is removed with the first of the pair.
fn scratch() -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    (folder, path)
}

fn exported(study: &mut Study) -> String {
    let (_folder, path) = scratch();
    study.export_csv(&path).unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// Settings under which a property meets the same cases on every run, and leaves no file behind.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Seeded copies of a text with bytes changed, dropped or inserted, and some that are all noise.
fn mangled(text: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Random::new(1);
    let mut below = move |limit: usize| random.below(limit);
    (0..count).map(move |round| {
        let mut bytes = text.to_vec();
        for _ in 0..if round % 10 == 0 { text.len() } else { 1 + round % 3 } {
            let (place, byte) =
                (below(bytes.len()), [below(256) as u8, b"\"\n,;\0#-"[below(7)]][below(2)]);
            match below(3) {
                0 => bytes[place] = byte,
                1 => drop(bytes.remove(place)),
                _ => bytes.insert(place, byte),
            }
        }
        bytes
    })
}
