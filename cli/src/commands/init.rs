//! `egro init`: a study to start from, and the small solver that it runs.

use super::say;
use crate::results::{self, Reading};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;

const DECK: &str = "fin.inp";

/// The path is that of a study file, or of a folder for one.
pub fn write(path: &Path) -> Result<()> {
    let is_file = path.extension().is_some() && !path.is_dir();
    let study = if is_file { path.into() } else { path.join("study.toml") };
    let files = [
        (study.clone(), include_str!("../../init/study.toml")),
        (study.with_file_name(DECK), include_str!("../../init/fin.inp")),
    ];
    for (path, _) in &files {
        ensure!(
            !path.exists(),
            "{} is there already; name another folder, as in `egro init fin`",
            path.display()
        );
    }
    for (path, text) in &files {
        let written =
            fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| fs::write(path, text));
        written.with_context(|| format!("{} cannot be written", path.display()))?;
    }
    let study = study.display();
    say(format_args!(
        "Wrote {study} and its deck, {DECK}. Next:\n  egro try {study}\n  egro run {study}"
    ));
    Ok(())
}

/// A straight cooling fin of aluminium with an insulated tip.
pub fn solve_fin(deck: &str) -> Result<()> {
    let reading = |name: &str| Reading {
        name: name.into(),
        count: 1,
        file: deck.into(),
        ..Reading::default()
    };
    let found = results::read(".".as_ref(), &["thickness", "length", "film"].map(reading));
    let inputs = found.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let (thickness, length, film) =
        (inputs[0].number / 1000.0, inputs[1].number / 1000.0, inputs[2].number);
    if thickness <= 0.0 {
        // Like many a real solver, it complains and still exits with 0.
        say("ERROR: the fin has no thickness");
    }
    let decay = (2.0 * film / (200.0 * thickness)).sqrt();
    let (heat, mass) = (2.0 * film * (decay * length).tanh() / decay, 2700.0 * thickness * length);
    Ok(fs::write("results.txt", format!("heat = {heat} W/K\nmass = {mass} kg\n"))?)
}
