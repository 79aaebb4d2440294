//! Which study a page is of: its title, date, solvers and notes, and room to sign it.

use super::markup::{folded, section, table};
use super::words::escaped;
use crate::history::Solver;
use crate::study::Study;
use std::time::{SystemTime, UNIX_EPOCH};

/// A case of more files has the rest folded.
const MOST_FILES: usize = 12;

pub const SIGNATURES: &str =
    "<div class=\"signatures\"><p>Prepared by</p><p>Checked by</p><p>Date</p></div>";

pub fn title(study: &Study) -> String {
    let definition = study.definition();
    let usual = || format!("Robust design for {}", definition.objective_name());
    escaped(&definition.captions.title().map_or_else(usual, String::from))
}

/// Those that the command has recorded, each with what it is for.
fn solvers(study: &Study) -> impl Iterator<Item = (String, &Solver)> {
    let definition = study.definition();
    let fine = definition.component_indices().filter_map(|c| {
        Some((format!("Solver{}", definition.of_component(c)), study.solver(c, false)?))
    });
    fine.chain(study.solver(0, true).map(|own| ("Coarse model".into(), own)))
}

/// The date, the release and the solvers, as sentences.
pub fn origin(study: &Study) -> String {
    let now = humantime::format_rfc3339_seconds(SystemTime::now().max(UNIX_EPOCH)).to_string();
    let date = now.split('T').next().unwrap_or_default();
    let named = solvers(study).filter(|own| !own.1.command.is_empty());
    let commands = named
        .map(|(role, own)| format!(" {}: <code>{}</code>.", escaped(&role), escaped(&own.command)));
    format!(
        "Written on {date} (UTC) by libegro {}.{}",
        env!("CARGO_PKG_VERSION"),
        String::from_iter(commands)
    )
}

pub fn notes(study: &Study) -> String {
    match study.definition().captions.notes() {
        "" => String::new(),
        text => format!("<p class=\"notes\">{}</p>", escaped(text)),
    }
}

pub fn fingerprints(study: &Study) -> String {
    let of_solver = |(role, solver): (String, &Solver)| {
        let row = |(name, digest): (&String, &String)| {
            vec![escaped(name), format!("<code>{}</code>", escaped(digest))]
        };
        let rows = Vec::from_iter(solver.files().map(row));
        let listed = |rows: &[Vec<String>]| {
            if rows.is_empty() {
                String::new()
            } else {
                table([escaped(&role), "Fingerprint".into()], rows.iter().cloned())
            }
        };
        let (first, rest) = rows.split_at(rows.len().min(MOST_FILES));
        listed(first) + &folded("The other files", &listed(rest))
    };
    section(
        "The solver's files",
        "A fingerprint is the first 16 digits of the file's SHA-256, as sha256sum prints it. It is of the file as the last run used it.",
        &String::from_iter(solvers(study).map(of_solver)),
    )
}
