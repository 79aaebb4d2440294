//! Which uncertain quantities make each response of the answer vary.

use super::markup::{bar, folded, section, side_by_side, table};
use super::words::escaped;
use crate::problem::{ColumnIndex, Definition, Measure};
use crate::robust::{Finding, Judge, SobolIndices, Verdict};

/// Pairs of units, which leave a sampling error of a point or two.
const PAIRS: usize = 1024;
/// The responses that are worked out, and those of them that are not folded.
const MOST_RESPONSES: usize = 12;
const MOST_OPEN: usize = 4;
const MOST_QUANTITIES: usize = 6;
const LEAST_TOTAL: f64 = 0.005;

pub struct Ranking {
    column: ColumnIndex,
    /// The quantities that matter, the largest total index first.
    quantities: Vec<(String, SobolIndices)>,
}

/// The objective's, and then those of the responses that are nearest to their limits.
pub fn rankings(judge: Judge, verdict: &Verdict) -> Vec<Ranking> {
    let (definition, sources) = (judge.snapshot.definition, &judge.snapshot.space.sources);
    let declared = definition
        .declared_responses()
        .filter(|own| Some(own.first()) != definition.yield_objective());
    let varying =
        declared.filter(|own| definition.responses[own.first()].measure != Measure::Nominal);
    let mut findings = Vec::from_iter(varying.filter_map(|own| verdict.governing(own.columns())));
    let nearness =
        |own: &Finding| if own.criterion.is_constraint { own.loss_bound } else { f64::MAX };
    findings.sort_by(|a, b| nearness(b).total_cmp(&nearness(a)));
    let rank = |finding: &Finding| {
        let indices =
            judge.model().sobol_indices(finding.criterion.response, &verdict.design, PAIRS);
        let named = sources.iter().map(|own| own.0.clone()).zip(indices);
        let mut quantities = Vec::from_iter(named.filter(|own| own.1.total >= LEAST_TOTAL));
        quantities.sort_by(|a, b| b.1.total.total_cmp(&a.1.total));
        Ranking { column: finding.criterion.column(), quantities }
    };
    let ranked =
        findings.into_iter().take(if sources.len() > 1 { MOST_RESPONSES } else { 0 }).map(rank);
    ranked.filter(|own| !own.quantities.is_empty()).collect()
}

pub fn markup(definition: &Definition, rankings: &[Ranking]) -> String {
    let listed = |Ranking { column, quantities }: &Ranking| {
        let row = |(name, own): &(String, SobolIndices)| {
            let [alone, in_all] =
                [own.first_order, own.total].map(|share| format!("{:.0}%", 100.0 * share));
            vec![escaped(name), alone, in_all, bar(own.total)]
        };
        let headings = [&definition.labelled_name(*column), "Alone", "In all", ""].map(escaped);
        table(headings, quantities.iter().take(MOST_QUANTITIES).map(row))
    };
    let (first, rest) = rankings.split_at(rankings.len().min(MOST_OPEN));
    section(
        "Which uncertainties matter",
        "The share of each response's variance over the built units that a quantity causes alone, and in all, with its interactions: the first-order and total Sobol indices, by the model. A quantity with no distribution is taken as uniform. Quantities that are correlated, observed together or in one ball each show the share of their group.",
        &(side_by_side(first.iter().map(listed))
            + &folded("The other responses", &side_by_side(rest.iter().map(listed)))),
    )
}
