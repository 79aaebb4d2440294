//! The status line and the summary.

use super::chance::Chance;
use super::overview::{Answer, Hold, Line, Overview};
use super::settings::Settings;
use super::sign_off::SignOff;
use super::words::{self, DIGITS, count, number};
use super::{chance, claim, start};
use crate::problem::{Definition, Measure, Variable};
use crate::strategy::ConvergencePoint;
use crate::study::Progress;

/// Longer lists are cut short.
const MOST_LINES: usize = 20;

fn duration(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3_600.0, "h"), (60.0, "min")];
    let (length, name) =
        units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "s"));
    format!("{:.0} {name}", (seconds / length).ceil())
}

pub fn progress(progress: &Progress, on_the_answer: String) -> String {
    let mut parts = vec![
        match progress.coarse {
            Some((coarse, cost)) => format!(
                "{} calls and {coarse} coarse, costing {}/{}",
                progress.calls,
                number(cost),
                progress.budget
            ),
            None => format!("{}/{} calls", progress.calls, progress.budget),
        },
        on_the_answer,
        count(progress.failures, "failure"),
    ];
    match progress.stop_reason {
        "" => parts.extend(
            progress.seconds_left.map(|seconds| format!("up to {} left", duration(seconds))),
        ),
        reason => parts.push(reason.into()),
    }
    parts.join(", ")
}

pub fn status_line(definition: &Definition, overview: &Overview) -> String {
    let said = |answer: &Answer| {
        format!(
            "{} {}{}, {}",
            definition.objective_name(),
            words::estimate(answer.lines[0].estimate, "+-"),
            words::unit(definition, definition.objective_name()),
            claim::briefly(answer)
        )
    };
    progress(&overview.progress, overview.answer.as_ref().map_or("no answer yet".into(), said))
}

pub fn unjudged_line(
    definition: &Definition,
    so_far: &Progress,
    estimate: Option<ConvergencePoint>,
    judged: Option<f64>,
) -> String {
    let name = definition.objective_name();
    let hoped = estimate.map(|own| format!("about {}, not yet judged", number(own.value)));
    let said = match (hoped, judged.map(number)) {
        (Some(hoped), Some(judged)) => format!("{name} {judged} when last checked, now {hoped}"),
        (None, Some(judged)) => format!("{name} {judged} when last checked"),
        (Some(hoped), None) => format!("{name} {hoped}"),
        (None, None) => "no answer yet".into(),
    };
    progress(so_far, said)
}

fn cut_short(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LINES {
        lines[MOST_LINES] = format!("  and {} more", lines.len() - MOST_LINES);
    }
    lines.truncate(MOST_LINES + 1);
    lines
}

fn design_and_responses(definition: &Definition, answer: &Answer, is_local: bool) -> Vec<String> {
    let response = |line: &Line| {
        let (declared, value) =
            (&definition.responses[line.response], words::estimate(line.estimate, "+-"));
        let unit = words::unit(definition, &declared.name);
        let limit = line.limit.map_or(String::new(), |(limit, margin)| {
            format!(", limit {}, margin {}", number(limit), words::with_digits(margin, 3))
        });
        let mut text = format!(
            "  {} ({}) = {value}{unit}{limit}",
            definition.labelled_name(line.response.column()),
            words::measure(line.measure)
        );
        if line.hold == Hold::BindsByError {
            text += "; it binds only through the model's error";
        }
        let place = words::place_in_array(definition, line.response);
        if let Some(place) = place.as_ref().filter(|_| declared.measure.is_joint()) {
            text += &format!("\n    {place}");
        } else if let Some(place) = place {
            let input = |(input, &value): (&Variable, &f64)| {
                words::assignment(definition, input, value, DIGITS)
            };
            let mut inputs: Vec<String> =
                definition.inputs().zip(&line.worst_inputs).map(input).collect();
            inputs.iter_mut().skip(MOST_LINES).for_each(|rest| *rest = "...".into());
            inputs.dedup();
            text += &format!("\n    {place}, at {}", inputs.join(", "));
        } else if declared.measure == Measure::Worst {
            let inputs = definition.placed_inputs().zip(&line.worst_inputs);
            let conditions = inputs
                .filter_map(|((place, input), value)| place.is_none().then_some((input, value)));
            let cases: Vec<String> = conditions
                .filter_map(|(condition, &value)| {
                    Some(format!("{} = {}", condition.name, condition.label(value)?))
                })
                .collect();
            text.extend((!cases.is_empty()).then(|| format!("\n    at {}", cases.join(", "))));
        }
        text
    };
    let variable =
        |(own, &x): (&Variable, &f64)| format!("  {}", words::assignment(definition, own, x, 7));
    let mut lines = vec!["Design".into()];
    lines.extend(cut_short(definition.designs.iter().zip(&answer.design).map(variable).collect()));
    lines
        .push(if is_local { "Responses, at the worst that was found" } else { "Responses" }.into());
    lines.extend(cut_short(answer.lines.iter().map(response).collect()));
    lines
}

/// The verdict on any design, and its responses.
pub fn assessment(definition: &Definition, own: &Answer, chances: &[Chance]) -> String {
    let mut lines = vec![format!("Verdict: {}", claim::briefly(own))];
    lines.extend(design_and_responses(definition, own, false));
    lines.extend(chance::lines(definition, chances));
    lines.extend(cut_short(claim::in_full(definition, own)));
    lines.join("\n")
}

pub fn summary(definition: &Definition, overview: &Overview, notes: Vec<String>) -> String {
    let notes: String = cut_short(notes).into_iter().map(|note| note + "\n").collect();
    let status = status_line(definition, overview);
    let answer = match &overview.answer {
        Ok(answer) => answer,
        Err(reason) => return format!("{status}\n{reason}\n{notes}"),
    };
    let mut lines = vec![status];
    lines.extend(design_and_responses(definition, answer, overview.is_local));
    lines.extend(overview.settings.iter().flat_map(Settings::lines));
    lines.extend(chance::lines(definition, &overview.chances));
    lines.extend(cut_short(claim::in_full(definition, answer)));
    lines.extend(overview.start.iter().map(|own| start::sentence(definition, own, answer)));
    lines.extend(overview.sign_off.iter().flat_map(SignOff::lines));
    lines.join("\n") + "\n" + &notes
}
