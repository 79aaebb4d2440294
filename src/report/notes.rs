//! What has changed in a study, and which samples are not used as they came.

use super::words::count;
use crate::history::Sample;
use crate::study::Study;

fn numbers<'a>(samples: impl Iterator<Item = &'a Sample>) -> Option<String> {
    const MOST_LISTED: usize = 12;
    let numbers: Vec<String> = samples.map(|sample| sample.number.to_string()).collect();
    let (listed, rest) = numbers.split_at(numbers.len().min(MOST_LISTED));
    let rest = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!listed.is_empty()).then(|| {
        format!("sample{} {}{rest}", if listed.len() > 1 { "s" } else { "" }, listed.join(", "))
    })
}

/// Plain sentences; the newest change first.
pub fn notes(study: &Study) -> Vec<String> {
    let history = study.history();
    let partial = history.samples.iter().filter(|sample| !sample.partial.is_empty());
    let mut notes = Vec::from_iter(
        study.report_fault().map(|fault| format!("The live report is out of date: {fault}.")),
    );
    notes.extend(history.outages.lasting().map(|(component, _)| {
        let whose = study.definition().of_component(component);
        format!("There is an outage: the simulator{whose} fails even where it has worked.")
    }));
    notes.extend(
        numbers(history.lost()).map(|which| format!("Failed in an outage, and not used: {which}.")),
    );
    let withdrawn = history.withdrawn.iter().filter(|sample| !sample.is_lost);
    notes.extend(numbers(withdrawn).map(|which| format!("Withdrawn: {which}.")));
    notes.extend(
        numbers(history.unplaced.iter())
            .map(|which| format!("Not used while the bounds are so far from them: {which}.")),
    );
    notes.extend(numbers(partial).map(|which| format!("Some responses are missing in {which}.")));
    notes.extend(numbers(history.incomplete.iter()).map(|which| {
        format!("Simulated before a response was added, and used for the others: {which}.")
    }));
    notes.extend(study.skipped_rows.iter().map(|row| format!("Skipped {row}.")));
    notes.extend(
        study.empty_tables.iter().map(|path| format!("The table {path:?} held no samples.")),
    );
    let changes = history.changes(&study.options().given).into_iter().rev();
    notes.extend(
        changes.map(|(samples, change)| {
            format!("Changed after {}: {change}.", count(samples, "sample"))
        }),
    );
    notes
}
