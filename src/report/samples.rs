//! The samples, each under the number by which it can be withdrawn.

use super::words::{self, DIGITS, count, escaped, number};
use crate::files::Table;
use crate::history::{History, Sample};
use crate::problem::Definition;

/// The newest samples and the columns that a page shows; an exported table has all.
const MOST_ROWS: usize = 300;
const MOST_COLUMNS: usize = 40;

fn is_failed(sample: &Sample) -> bool {
    sample.responses.is_none() && sample.partial.is_empty()
}

pub fn markup(definition: &Definition, history: &History, component: usize) -> String {
    let (table, inputs) = (Table::new(definition, component), definition.inputs_of(component));
    let (names, samples) = (table.headings(), table.samples(history));
    let first_row = samples.len().saturating_sub(MOST_ROWS);
    let columns = Vec::from_iter(
        (0..names.len()).filter(|&i| i < MOST_COLUMNS / 2 || i + MOST_COLUMNS / 2 >= names.len()),
    );
    let whose = definition
        .components
        .get(component)
        .map_or(String::new(), |own| format!(" of {}", escaped(&own.name)));
    let cut = if first_row > 0 || names.len() > MOST_COLUMNS {
        "; export them as a table to see all"
    } else {
        ""
    };
    let failed = samples.iter().filter(|sample| is_failed(sample)).count();
    let mut html = format!(
        "<details><summary>{}{whose}, {failed} failed{cut}</summary><div class=\"scroll\"><table><tr><th>#</th>",
        count(samples.len(), "sample")
    );
    html.extend(
        columns
            .iter()
            .map(|&i| format!("<th>{}</th>", escaped(&words::headed(definition, &names[i])))),
    );
    for sample in &samples[first_row..] {
        let (row, (class, blank)) = (
            table.row(sample),
            if is_failed(sample) { (" class=\"failed\"", "failed") } else { ("", "missing") },
        );
        html += &format!("</tr><tr{class}><td>{}</td>", sample.number);
        let cell = |i: usize| match inputs.get(i) {
            Some(input) => escaped(&words::value(input, row[i], DIGITS)),
            None if row[i].is_nan() => blank.into(),
            None => number(row[i]),
        };
        html.extend(columns.iter().map(|&i| format!("<td>{}</td>", cell(i))));
    }
    html + "</tr></table></div></details>"
}
