//! Kriging for the smooth responses, and a model of its own kind for each of the others.

use super::data::Data;
use super::hidden_constraint::HiddenConstraint;
use super::interface::Surrogate;
use super::kriging::{Family, Kriging, Tuning};
use super::plateau::Plateau;
use super::separate::{Output, Route, Separate};
use std::sync::Arc;

pub fn fit(
    data: &Data,
    plateaus: &[Option<Plateau>],
    family: Family,
    tunings: &mut Vec<Tuning>,
    threads: usize,
) -> Arc<dyn Surrogate> {
    tunings.resize_with(data.values.len(), Tuning::default);
    let mut kriging = |data: &Data, responses: &[usize]| {
        let mut own = responses.iter().map(|&r| std::mem::take(&mut tunings[r])).collect();
        let kriging = Kriging::fit(data, family, &mut own, threads);
        responses.iter().zip(own).for_each(|(&r, tuning)| tunings[r] = tuning);
        kriging
    };
    let all: Vec<usize> = (0..data.values.len()).collect();
    if plateaus.iter().all(Option::is_none) {
        return Arc::new(kriging(data, &all));
    }
    let mut separate = Separate { models: Vec::new(), routes: Vec::new() };
    for (r, values) in data.values.iter().enumerate() {
        let (model, output): (Arc<dyn Surrogate>, Output) = match plateaus[r] {
            None => (Arc::new(kriging(&data.select(r, |_| true), &[r])), Output::Whole),
            Some(Plateau::Penalised { ref is_penalty, .. }) => {
                (Arc::new(kriging(&data.select(r, |i| !is_penalty[i]), &[r])), Output::Partial)
            }
            Some(Plateau::Censored { level, sign }) => {
                let [exact, bounded] =
                    [false, true].map(|is| data.select(r, |i| (values[i] == level) == is));

                (
                    Arc::new(kriging(&exact, &[r]).censored(&exact, &bounded.points, level, sign)),
                    Output::Censored { level, sign },
                )
            }
            Some(Plateau::PassOrFail { level, sign }) => {
                let [fails, passes] =
                    [false, true].map(|is| data.select(r, |i| (values[i] == level) == is));
                let fail = fails.values[0].first().copied().unwrap_or(level);
                (
                    Arc::new(HiddenConstraint::new(&passes.points, &fails.points)),
                    Output::PassOrFail { pass: level, fail, sign },
                )
            }
        };
        separate.routes.push(Route { model: separate.models.len(), response: 0, output });
        separate.models.push(model);
    }
    Arc::new(separate)
}
