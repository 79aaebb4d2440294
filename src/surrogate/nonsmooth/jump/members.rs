//! The jump of a group of responses. In an array, one member shows where the border lies, and all are
//! modelled on each side of it.

use super::fit::{JumpSearch, JumpTuning, Split};
use super::model::Jump;
use crate::surrogate::interface::{Surrogate, VarianceKind};
use crate::surrogate::kriging::{Family, Kriging};
use crate::surrogate::training::data::{Data, Requirements};
use std::ops::Range;
use std::sync::Arc;

/// The members that are looked at for a jump: those that were worst in the newest samples.
const MOST_LEADS: usize = 4;

/// The models of all members on the good side, and of their steps on the other.
fn of_members(
    data: &Data,
    members: Range<usize>,
    is_beyond: &[bool],
    family: Family,
    tuning: &mut JumpTuning,
) -> [Arc<Kriging>; 2] {
    let [good, mut bad] =
        [false, true].map(|is| data.select_members(members.clone(), |i| is_beyond[i] == is));
    let (base_tuning, step_tuning) = tuning.of_members.split_at_mut(1);
    let (base, all) =
        (Kriging::fit(&good, family, base_tuning, 1), Vec::from_iter(0..members.len()));
    let mut below = vec![0.0; all.len() * bad.points.len()];
    base.predictor().member_bounds(
        &all,
        &bad.points.concat(),
        (0.0, VarianceKind::Ignored),
        &mut below,
    );
    for (value, below) in bad.values.iter_mut().flatten().zip(below) {
        *value = base.to_model_units(0, *value) - below;
    }
    for own in &mut bad.requirements {
        *own = Requirements { is_unwarped: true, noise: None, limits: Default::default(), ..*own };
    }
    [base, Kriging::fit(&bad, family, step_tuning, 1)].map(Arc::new)
}

/// `None` unless two models predict some members much better than the `whole` one. With them comes whether they
/// part at the border, rather than meet in a kink. A kink is one member's own, so an array takes none.
pub fn find_jump(
    data: &Data,
    whole: &dyn Surrogate,
    members: Range<usize>,
    family: Family,
    tuning: &mut JumpTuning,
) -> Option<(Jump, bool)> {
    let is_single = members.len() == 1;
    let search = |response: usize| {
        let sign = data.requirements(response).worse_sign?;
        Some(JumpSearch { data, whole, response, sign, family, takes_kinks: is_single })
    };
    let mut own = search(members.start)?;
    if !is_single {
        let known = tuning.lead.take().filter(|lead| members.contains(lead));
        own = known.and_then(search).or_else(|| {
            let (mut leads, newest) = (Vec::new(), (0..data.points.len()).rev());
            for member in
                newest.take(2 * MOST_LEADS).map(|sample| data.governing(members.clone(), sample))
            {
                leads.extend(
                    (leads.len() < MOST_LEADS && !leads.contains(&member)).then_some(member),
                );
            }
            leads.into_iter().filter_map(search).find(|own| own.steep_pair().is_some())
        })?;
    }
    let (Split { is_beyond, base, step, .. }, is_step) = own.run(tuning)?;
    tuning.lead = Some(own.response);
    let [base, step] = if is_single {
        [base, step]
    } else {
        of_members(data, members.clone(), &is_beyond, family, tuning)
    };
    let [good, bad] =
        [false, true].map(|is| data.select(own.response, |i| is_beyond[i] == is).points);
    Some((Jump::new([base, step], [&good, &bad], own.response - members.start, own.sign), is_step))
}
