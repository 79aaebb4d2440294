//! What a model is fitted to.

use crate::numeric::scale::Rescaling;
use crate::numeric::vector::position_of_largest;
use crate::problem::Range;

/// Points this close in every coordinate are one point, but for rounding.
const SAME_POINT: f64 = 1e-11;

/// Successful simulations: `values[response][sample]` at `points[sample]`.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub points: Vec<Vec<f64>>,
    pub values: Vec<Vec<f64>>,
    /// Further points, each with a value of every response, or NaN where it has none.
    pub partial: Vec<(Vec<f64>, Vec<f64>)>,
    /// `slopes[response][sample][coordinate]`, in the user's units of the response. They are NaN or
    /// left out where they are not known.
    pub slopes: Vec<Vec<Vec<f64>>>,
    /// The samples of a coarse model, if it has some.
    pub coarse: Option<Box<Data>>,
    /// For each response; those left out have none.
    pub requirements: Vec<Requirements>,
    /// For each coordinate, the other scale on which a model may take it; those left out have none.
    pub alternative_scales: Vec<Option<Rescaling>>,
    /// The runs of coordinates that are the labels of one choice.
    pub label_blocks: Vec<std::ops::Range<usize>>,
    /// For each response, whether it is declared not to depend on each coordinate; those left out may
    /// depend on all.
    pub ignored: Vec<Vec<bool>>,
    /// Whether most inputs are always positive, as sizes and loads are.
    pub has_positive_inputs: bool,
    /// Whether too few calls are left to mend an answer that another kind of kernel would undo.
    pub keeps_kernels: bool,
}

/// What the use of a response asks of its model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Requirements {
    /// Model units must be a straight-line function of the user's, so that sums keep their meaning.
    pub is_unwarped: bool,
    /// Otherwise they are to be its logarithm, as long as all samples have one sign.
    pub is_logarithmic: bool,
    /// It will be averaged, which is far cheaper if its kernel is a product over the inputs.
    pub is_averaged: bool,
    /// Differences below this, in the user's units, are not to be followed.
    pub least_noise: f64,
    /// The declared scatter between repeated runs, in the user's units.
    pub noise: Option<f64>,
    /// Whether to look for local features, which takes time and evenly spread samples.
    pub may_be_local: bool,
    /// 1 if larger values are the worse ones, and -1 if smaller; `None` if a jump is not looked for.
    pub worse_sign: Option<f64>,
    pub is_objective: bool,
    /// It is worked out from others, and has no model of its own.
    pub is_formula: bool,
    /// Whether it shares the model of the response before it, as the members of an array do.
    pub is_follower: bool,
    /// Among such members, those matter most whose values exceed their limits most.
    pub limits: Range,
}

impl Data {
    /// The label blocks with samples enough to show which labels are alike. Fewer show it by chance.
    pub fn well_sampled_labels(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        const SAMPLES_PER_LABEL: usize = 8;
        self.label_blocks
            .iter()
            .filter(|block| self.points.len() >= SAMPLES_PER_LABEL * block.len())
            .cloned()
    }

    /// One response at some of the samples.
    pub fn select(&self, response: usize, is_kept: impl Fn(usize) -> bool) -> Self {
        self.select_members(response..response + 1, is_kept)
    }

    /// The same for some of one group.
    pub fn select_members(
        &self,
        members: std::ops::Range<usize>,
        is_kept: impl Fn(usize) -> bool,
    ) -> Self {
        let requirements =
            |r| Requirements { is_follower: r > members.start, ..self.requirements(r) };
        let kept = || (0..self.points.len()).filter(|&i| is_kept(i));
        Self {
            points: kept().map(|i| self.points[i].clone()).collect(),
            values: members.clone().map(|r| kept().map(|i| self.values[r][i]).collect()).collect(),
            partial: Vec::new(),
            slopes: Vec::new(),
            coarse: None,
            requirements: members.clone().map(requirements).collect(),
            ignored: vec![self.ignored(members.start).to_vec(); members.len()],
            alternative_scales: self.alternative_scales.clone(),
            label_blocks: self.label_blocks.clone(),
            ..*self
        }
    }

    /// The runs of responses that share a model.
    pub fn groups(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let count = self.values.len();
        let end = move |start: usize| {
            (start + 1..count).find(|&r| !self.requirements(r).is_follower).unwrap_or(count)
        };
        (0..count)
            .filter(|&r| !self.requirements(r).is_follower)
            .map(move |start| start..end(start))
    }

    /// How far a response lies beyond its limits in a sample.
    pub fn excess(&self, response: usize, sample: usize) -> f64 {
        let limits = self.requirements.get(response).map(|own| own.limits).unwrap_or_default();
        limits.excess(self.values[response][sample])
    }

    /// The member of a group that is worst in a sample.
    pub fn governing(&self, members: std::ops::Range<usize>, sample: usize) -> usize {
        members.start + position_of_largest(members.map(|r| self.excess(r, sample)))
    }

    /// One response to stand for each group: the one that is worst in the newest sample.
    pub fn representatives(&self) -> impl Iterator<Item = usize> {
        self.groups().map(|members| self.governing(members, self.points.len() - 1))
    }

    pub fn slope(&self, response: usize, sample: usize, axis: usize) -> Option<f64> {
        self.slopes.get(response)?.get(sample)?.get(axis).copied().filter(|slope| slope.is_finite())
    }

    pub fn is_constant(&self, response: usize) -> bool {
        self.values[response].iter().all(|&value| value == self.values[response][0])
    }

    /// Some responses at all the samples.
    pub fn columns(&self, responses: &[usize]) -> Self {
        Self {
            points: self.points.clone(),
            values: responses.iter().map(|&r| self.values[r].clone()).collect(),
            partial: self
                .partial
                .iter()
                .map(|(point, values)| {
                    (point.clone(), responses.iter().map(|&r| values[r]).collect())
                })
                .collect(),
            slopes: responses.iter().filter_map(|&r| self.slopes.get(r).cloned()).collect(),
            coarse: self.coarse.as_ref().map(|coarse| Box::new(coarse.columns(responses))),
            ignored: responses.iter().map(|&r| self.ignored(r).to_vec()).collect(),
            requirements: responses.iter().map(|&r| self.requirements(r)).collect(),
            alternative_scales: self.alternative_scales.clone(),
            label_blocks: self.label_blocks.clone(),
            ..*self
        }
    }

    pub fn ignored(&self, response: usize) -> &[bool] {
        self.ignored.get(response).map_or(&[], Vec::as_slice)
    }

    pub fn requirements(&self, response: usize) -> Requirements {
        self.requirements.get(response).copied().unwrap_or_default()
    }
}

/// Each point that repeats an earlier one, after that one.
pub fn repeats(points: &[impl AsRef<[f64]>]) -> Vec<(usize, usize)> {
    let is_same = |a: usize, b: usize| {
        points[a].as_ref().iter().zip(points[b].as_ref()).all(|(a, b)| (a - b).abs() <= SAME_POINT)
    };
    (0..points.len())
        .filter_map(|later| Some(((0..later).rfind(|&i| is_same(i, later))?, later)))
        .collect()
}
