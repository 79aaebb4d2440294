//! Kriging for the smooth responses, and a model of its own kind for each of the others.

use super::hidden_constraint::HiddenConstraint;
use super::jump::{JumpTuning, find_jump};
use super::plateau::Plateau;
use super::valley::Valley;
use crate::surrogate::interface::Surrogate;
use crate::surrogate::kriging::{Family, JointTuning, Kriging, Tuning};
use crate::surrogate::model::{Model, ModelKind};
use crate::surrogate::separate::{Output, Route, Separate};
use crate::surrogate::training::data::Data;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

/// What the models of one group of responses start from.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tunings {
    whole: Tuning,
    floor: Tuning,
    jump: JumpTuning,
    joint: JointTuning,
}

impl Tunings {
    pub fn log_rates(&self) -> Option<&[f64]> {
        self.whole.log_rates()
    }
}

fn with_plateau(
    data: &Data,
    members: std::ops::Range<usize>,
    plateau: &Plateau,
    family: Family,
    tuning: &mut Tuning,
) -> (Arc<dyn Surrogate>, Output) {
    let response = members.start;
    let mut kriging = |data: &Data| Kriging::fit(data, family, std::slice::from_mut(tuning), 1);
    let off_and_on = |level: f64| {
        [false, true].map(|is| data.select(response, |i| (data.values[response][i] == level) == is))
    };
    match *plateau {
        Plateau::Penalised { ref is_penalty, .. } => {
            (Arc::new(kriging(&data.select_members(members, |i| !is_penalty[i]))), Output::Partial)
        }
        Plateau::Censored { level, sign } => {
            let [mut exact, bounded] = off_and_on(level);
            exact.requirements[0].may_be_local = false;
            (
                Arc::new(kriging(&exact).censored(&exact, &bounded.points, level, sign)),
                Output::Censored { level, sign },
            )
        }
        Plateau::PassOrFail { level, sign } => {
            let [fails, passes] = off_and_on(level);
            let fail = fails.values[0].first().copied().unwrap_or(level);
            (
                Arc::new(HiddenConstraint::new(&passes.points, &fails.points)),
                Output::PassOrFail { pass: level, fail, sign },
            )
        }
    }
}

pub fn fit(
    data: &Data,
    plateaus: &[Option<Plateau>],
    family: Family,
    tunings: &mut Vec<Tunings>,
    threads: usize,
) -> Model {
    let groups: Vec<_> = data.groups().collect();
    if tunings.len() != groups.len() {
        *tunings = vec![Tunings::default(); groups.len()];
    }
    let plateau = |r: usize| plateaus.get(r).and_then(Option::as_ref);
    let smooth: Vec<usize> = (0..data.values.len()).filter(|&r| plateau(r).is_none()).collect();
    let own = if smooth.len() == data.values.len() {
        Cow::Borrowed(data)
    } else {
        Cow::Owned(data.columns(&smooth))
    };
    let smooth_groups = || (0..groups.len()).filter(|&g| plateau(groups[g].start).is_none());
    let mut whole: Vec<Tuning> =
        smooth_groups().map(|g| std::mem::take(&mut tunings[g].whole)).collect();
    let kriging = Kriging::fit(&own, family, &mut whole, threads);
    smooth_groups().zip(whole).for_each(|(g, tuning)| tunings[g].whole = tuning);
    let smooth_tunings = groups
        .iter()
        .zip(tunings.iter_mut())
        .filter(|(members, _)| plateau(members.start).is_none());
    let mut joints = kriging
        .joint_processes(&own, smooth_tunings.map(|(_, own)| &mut own.joint).collect(), threads)
        .into_iter();
    let kriging: Arc<dyn Surrogate> = Arc::new(kriging);

    let mut separate = Separate {
        models: Vec::from_iter((!smooth.is_empty()).then(|| kriging.clone())),
        routes: Vec::new(),
    };
    let mut kinds = vec![ModelKind::default(); data.values.len()];
    for (members, tunings) in groups.iter().zip(tunings) {
        let r = members.start;
        let place = smooth.partition_point(|&other| other < r);
        let joint = if plateau(r).is_none() { joints.next().flatten() } else { None };
        let mut valley = || {
            Valley::fit(
                &own,
                &kriging,
                place,
                data.requirements(r)
                    .worse_sign
                    .filter(|_| data.requirements(r).is_objective && members.len() == 1)?,
                family,
                &mut tunings.floor,
            )
        };
        let mut jump =
            || find_jump(&own, &*kriging, place..place + members.len(), family, &mut tunings.jump);
        let (model, output) = if let Some(plateau) = plateau(r) {
            let varies = !data.is_constant(r);
            kinds[r].has_border = varies && matches!(plateau, Plateau::PassOrFail { .. });
            with_plateau(data, members.clone(), plateau, family, &mut tunings.whole)
        } else if let Some(valley) = joint.is_none().then(&mut valley).flatten() {
            (Arc::new(valley) as _, Output::Partial)
        } else if let Some((jump, is_step)) = jump() {
            kinds[members.clone()].iter_mut().for_each(|kind| kind.has_border = is_step);
            (Arc::new(jump) as _, Output::Partial)
        } else if let Some(joint) = joint {
            let route =
                |response| Route { model: separate.models.len(), response, output: Output::Whole };
            separate.routes.extend((0..members.len()).map(route));
            kinds[members.clone()].iter_mut().for_each(|kind| kind.joint = Some(joint.clone()));
            separate.models.push(joint);
            continue;
        } else {
            let route = |response| Route { model: 0, response, output: Output::Whole };
            separate.routes.extend((place..place + members.len()).map(route));
            continue;
        };
        let route = |response| Route { model: separate.models.len(), response, output };
        separate.routes.extend((0..members.len()).map(route));
        separate.models.push(model);
    }
    let is_smooth = separate
        .routes
        .iter()
        .all(|route| route.model == 0 && matches!(route.output, Output::Whole));
    Model { surrogate: if is_smooth { kriging } else { Arc::new(separate) }, kinds }
}
