//! The report: the verdict in words, the evidence, the definition and the samples.

use super::analysis::analysis;
use super::overview::full_overview;
use super::settings::Settings;
use super::sign_off::SignOff;
use super::text::progress;
use super::tradeoff::Curve;
use super::words::escaped;
use super::{
    chance, claim, definition, enhancements, envelopes, heading, notes, responses, samples,
    sections, sensitivities, tradeoff, validation, verdict,
};
use crate::error::Result;
use crate::study::Study;

const REFRESH_SECONDS: u32 = 10;

fn list(title: &str, notes: &[String]) -> String {
    let items: String = notes.iter().map(|note| format!("<li>{}</li>", escaped(note))).collect();
    if items.is_empty() { items } else { format!("<h2>{title}</h2><ul>{items}</ul>") }
}

pub fn page(study: &mut Study, refreshes: bool) -> Result<String> {
    let overview = full_overview(study);
    let analysis = overview.answer.is_ok().then(|| analysis(study)).transpose()?;
    let curve = if overview.answer.is_ok() { Curve::new(study)? } else { None };
    let on_enhancements = enhancements::notes(study, &overview);
    let (declared, notes, definition) =
        (definition::markup(study), notes::notes(study), study.definition());
    let title = heading::title(study);
    let (refresh, running) = if refreshes {
        (
            format!("<meta http-equiv=\"refresh\" content=\"{REFRESH_SECONDS}\">"),
            "<b>Running.</b> This page refreshes itself. ",
        )
    } else {
        Default::default()
    };
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">{refresh}<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{title}</title><style>\n{}</style></head><body><h1>{title}</h1><p class=\"note\">{running}{}<br>{}.</p>{}",
        include_str!("style.css"),
        heading::origin(study),
        escaped(&progress(
            &overview.progress,
            overview.answer.as_ref().map_or("no answer yet".into(), claim::briefly)
        )),
        heading::notes(study)
    );
    match (&overview.answer, &analysis) {
        (Ok(answer), Some(analysis)) => {
            html += &verdict::markup(study, &overview, answer, analysis);
            html += &envelopes::markup(definition, answer, &analysis.envelopes);
            html += &responses::all(definition, overview.start.as_ref(), answer, analysis);
            html.extend(overview.settings.iter().map(Settings::markup));
            html.extend(overview.sign_off.iter().map(SignOff::markup));
            html += &(heading::fingerprints(study) + heading::SIGNATURES);
            html += &sensitivities::markup(definition, &analysis.rankings);
            html += &chance::markup(definition, &overview.chances);
            html += &responses::worst_cases(definition, answer);
        }
        (answer, _) => {
            let reason = answer.as_ref().err().map(ToString::to_string).unwrap_or_default();
            html += &format!(
                "<p class=\"warning\"><b>There is no answer yet:</b> {}.</p>",
                escaped(&reason)
            );
        }
    }
    html.extend(curve.map(|own| tradeoff::markup(definition, &own)));
    html += &declared;
    html += &list("What the probabilities assume", &chance::assumptions(study));
    html += &list("Slopes and the coarse model", &on_enhancements);
    html += &list("Changes and samples set aside", &notes);
    if let (Ok(answer), Some(analysis)) = (&overview.answer, &analysis) {
        html += &sections::evidence(definition, &overview, answer, analysis);
        html += &validation::markup(&analysis.validations);
    }
    html += "<h2>The samples</h2>";
    html.extend(
        definition.component_indices().map(|c| samples::markup(definition, study.history(), c)),
    );
    Ok(html + "</body></html>\n")
}
