//! The charts of the report as data, for a host that draws them itself.

use super::analysis::analysis;
use super::chart::Chart;
use super::overview::overview;
use super::tradeoff::Curve;
use super::words::headed;
use super::{sections, slice_charts, validation};
use crate::error::Result;
use crate::study::Study;
use serde_json::Value;

pub fn json(study: &mut Study) -> Result<String> {
    let (answer, analysis, curve) = (overview(study).answer?, analysis(study)?, Curve::new(study)?);
    let definition = study.definition();
    let objective = headed(definition, definition.objective_name());
    let kinds: [(&str, Vec<Chart>); 5] = [
        ("envelope", analysis.envelopes.iter().map(|own| own.chart(definition, &answer)).collect()),
        ("tradeoff", curve.iter().filter_map(Curve::chart).collect()),
        ("convergence", sections::convergence(&analysis, &objective).into_iter().collect()),
        (
            "slice",
            slice_charts::by_variable(definition, &answer, &analysis.slices)
                .into_iter()
                .flatten()
                .collect(),
        ),
        ("validation", validation::figures(&analysis.validations).collect()),
    ];
    let data = kinds.iter().flat_map(|(kind, charts)| charts.iter().map(|own| own.data(kind)));
    Ok(Value::from_iter(data).to_string())
}
