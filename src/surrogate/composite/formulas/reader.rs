//! A formula's predictions and their gradients.
//!
//! The mean is the formula of the predicted arguments. With `g` its slopes in those and `s` their standard
//! errors, the standard error is `sqrt(sum S^2)`, where `S = sum |g| s` over the members of one argument.

use super::model::{FormulaModel, Source};
use crate::numeric::vector::add_scaled;
use crate::problem::{Arguments, Evaluation, Slope};
use crate::surrogate::interface::{Prediction, Predictor, Surrogate, VarianceKind, Weight};

/// The step of a difference, in model units: for the slope of a warp, and for how a formula's slopes change.
const STEP: f64 = 1e-3;
const LEAST_SD: f64 = 1e-15;
/// Where a formula has no value; far more than the spread of its samples.
const UNDEFINED_SD: f64 = 1e3;
/// Pairs of member and point that are worked out together. Their steps stay in the cache.
const LANES: usize = 1024;
/// The same inside a reduction, which needs all its members at once.
const REDUCED_LANES: usize = 8192;
/// The groups of simulated values that each get a predictor, and so keep what they know of the last points.
const MOST_PREDICTORS: usize = 8;

/// A simulated value in the user's units, and the slope of those in its model units.
fn in_user_units(surrogate: &dyn Surrogate, output: usize, mean: f64) -> (f64, f64) {
    let at = |step: f64| surrogate.to_user_units(output, mean + step);
    (at(0.0), 0.5 * (at(STEP) - at(-STEP)) / STEP)
}

/// The value at zero and the slope, if the user's units are a straight-line function of the model's.
fn line(surrogate: &dyn Surrogate, output: usize) -> Option<(f64, f64)> {
    const FAR: f64 = 100.0;
    let at = |mean: f64| surrogate.to_user_units(output, mean);
    let (zero, slope) = (at(0.0), 0.5 * (at(FAR) - at(-FAR)) / FAR);
    let is_on = |mean: f64| (at(mean) - zero - slope * mean).abs() <= 1e-9 * slope;
    [-FAR, 1.0, FAR].into_iter().all(is_on).then_some((zero, slope))
}

/// The predictor of a group, with the [`line`] of the group that it last read.
struct Channel<'a> {
    predictor: Box<dyn Predictor + 'a>,
    line: Option<(usize, Option<(f64, f64)>)>,
}

/// An argument's member at one point.
#[derive(Clone, Copy)]
struct Reading {
    /// In model units, if it is simulated.
    prediction: Prediction,
    value: f64,
    /// The slope of its value in its mean, or else in its coordinate.
    unit: f64,
}

/// The arguments at some points.
struct Predicted<'a> {
    model: &'a FormulaModel,
    /// Laid end to end, and the same without auxiliary variables.
    points: Vec<f64>,
    plain: Vec<f64>,
    count: usize,
    variance_kind: VarianceKind,
    channels: [Option<Channel<'a>>; MOST_PREDICTORS],
    outputs: Vec<usize>,
    /// All that has been read, if it `is_recording`.
    readings: Vec<Reading>,
    is_recording: bool,
}

impl<'a> Predicted<'a> {
    fn move_to(
        &mut self,
        points: &[f64],
        count: usize,
        variance_kind: VarianceKind,
        is_recording: bool,
    ) {
        let (size, dimension) = (points.len() / count, self.model.dimension);
        points.clone_into(&mut self.points);
        self.plain.clear();
        (0..count).for_each(|i| self.plain.extend_from_slice(&points[i * size..][..dimension]));
        (self.count, self.variance_kind, self.is_recording) = (count, variance_kind, is_recording);
        self.readings.clear();
    }

    fn channel<'c>(
        channels: &'c mut [Option<Channel<'a>>],
        model: &'a FormulaModel,
        output: usize,
    ) -> &'c mut Channel<'a> {
        let fresh = || Channel { predictor: model.simulated.predictor(), line: None };
        channels[model.groups[output] % MOST_PREDICTORS].get_or_insert_with(fresh)
    }

    /// Reads the `outputs`, which are of one group.
    fn read_group(&mut self, outputs: &[usize], values: &mut [f64], sds: &mut [f64]) {
        let (simulated, group) = (&*self.model.simulated, self.model.groups[outputs[0]]);
        let channel = Self::channel(&mut self.channels, self.model, outputs[0]);
        channel.predictor.predict_members(outputs, &self.plain, self.variance_kind, (values, sds));
        let known = channel.line.filter(|own| own.0 == group);
        let (_, line) =
            *channel.line.insert(known.unwrap_or_else(|| (group, line(simulated, outputs[0]))));
        if let Some((zero, slope)) = line.filter(|_| !self.is_recording) {
            values.iter_mut().for_each(|value| *value = zero + slope * *value);
            return sds.iter_mut().for_each(|sd| *sd *= slope);
        }
        for (lane, own) in values.iter_mut().enumerate() {
            let prediction = Prediction { mean: *own, sd: sds.get(lane).copied().unwrap_or(0.0) };
            let (value, unit) = match line {
                Some((zero, slope)) => (zero + slope * prediction.mean, slope),
                None => in_user_units(simulated, outputs[0], prediction.mean),
            };
            *own = value;
            sds.get_mut(lane).into_iter().for_each(|sd| *sd *= unit);
            self.readings.extend(self.is_recording.then_some(Reading { prediction, value, unit }));
        }
    }
}

impl Arguments for Predicted<'_> {
    fn read(&mut self, argument: usize, members: &[usize], values: &mut [f64], sds: &mut [f64]) {
        let (model, size) = (self.model, self.points.len() / self.count);
        let unit = match &model.sources[argument] {
            Source::Simulated(first) => {
                let (mut outputs, mut start) = (std::mem::take(&mut self.outputs), 0);
                outputs.clear();
                outputs.extend(members.iter().map(|member| first + member));
                for run in outputs.chunk_by(|&a, &b| model.groups[a] == model.groups[b]) {
                    let lanes = start..start + run.len() * self.count;
                    let own_sds = sds.get_mut(lanes.clone()).unwrap_or_default();
                    start = lanes.end;
                    self.read_group(run, &mut values[lanes], own_sds);
                }
                self.outputs = outputs;
                return;
            }
            Source::Fixed(value) => {
                values.fill(*value);
                0.0
            }
            Source::Variable(own) => {
                let points = (0..).map(|i| &self.points[i * size..][..size]);
                values.iter_mut().zip(points).for_each(|(value, point)| *value = own.value(point));
                own.slope(&self.points[..size])
            }
        };
        sds.fill(0.0);
        let reading = Reading { prediction: Prediction::default(), value: values[0], unit };
        self.readings.extend(self.is_recording.then_some(reading));
    }
}

pub struct Reader<'a> {
    model: &'a FormulaModel,
    evaluation: Evaluation<'a>,
    arguments: Predicted<'a>,
    /// The member of the last prediction; `None` if the formula had no value there.
    last: Option<(usize, Prediction)>,
    slopes: Vec<Slope>,
    sds: Vec<f64>,
}

impl<'a> Reader<'a> {
    pub fn new(model: &'a FormulaModel) -> Self {
        let arguments = Predicted {
            model,
            points: Vec::new(),
            plain: Vec::new(),
            count: 1,
            variance_kind: VarianceKind::Ignored,
            channels: Default::default(),
            outputs: Vec::new(),
            readings: Vec::new(),
            is_recording: false,
        };
        let evaluation = model.formula.evaluation();
        Self { model, evaluation, arguments, last: None, slopes: Vec::new(), sds: Vec::new() }
    }

    /// Shows `take` the prediction of each member at each point, by their places.
    fn visit(
        &mut self,
        members: &[usize],
        (points, count): (&[f64], usize),
        (variance_kind, is_recording): (VarianceKind, bool),
        mut take: impl FnMut(usize, usize, Option<Prediction>),
    ) {
        let (size, has_sds) = (points.len() / count.max(1), variance_kind != VarianceKind::Ignored);
        let (zero, slope) = (self.model.units.to_user(0.0), self.model.units.linear_slope());
        let most = (REDUCED_LANES / self.model.formula.most_reduced.max(1)).clamp(1, LANES);
        for first in (0..count).step_by(most) {
            let count = most.min(count - first);
            self.arguments.move_to(
                &points[first * size..][..count * size],
                count,
                variance_kind,
                is_recording,
            );
            self.evaluation.begin(count, has_sds, &mut self.arguments);
            for (chunk, own) in members.chunks(LANES / count).enumerate() {
                self.sds.clear();
                self.sds.resize(own.len() * count, 0.0);
                self.evaluation.work_out(own, &mut self.arguments);
                if has_sds {
                    self.evaluation.write_sds(&mut self.sds);
                }
                let rows = self.evaluation.last().chunks(count).zip(self.sds.chunks(count));
                for (member, (values, sds)) in (chunk * (LANES / count)..).zip(rows) {
                    for (point, (value, sd)) in (first..).zip(values.iter().zip(sds)) {
                        let sd = if has_sds { (slope * sd).max(LEAST_SD) } else { 0.0 };
                        let prediction = Prediction { mean: slope * (value - zero), sd };
                        take(
                            member,
                            point,
                            (prediction.mean + sd).is_finite().then_some(prediction),
                        );
                    }
                }
            }
        }
    }

    /// The slopes of the last prediction in what was read, in model units on both sides.
    fn scaled_slopes(&mut self, readings: &[Reading]) -> Vec<f64> {
        self.evaluation.write_slopes(&mut self.slopes);
        let scale = self.model.units.linear_slope();
        self.slopes
            .iter()
            .zip(readings)
            .map(|(own, reading)| scale * own.slope * reading.unit)
            .collect()
    }

    /// How those slopes change for each unit of a move of the means.
    fn bend(
        &mut self,
        member: usize,
        readings: &[Reading],
        slopes: &[f64],
        along: &[f64],
    ) -> Vec<f64> {
        let step = STEP / along.iter().map(|own| own * own).sum::<f64>().sqrt().max(1e-100);
        let model = self.model;
        let shifted = |((own, reading), along): ((&Slope, &Reading), &f64)| match model.sources
            [own.argument]
        {
            Source::Simulated(first) if *along != 0.0 => {
                let [from, to] = [0.0, step * along].map(|shift| {
                    in_user_units(
                        &*model.simulated,
                        first + own.member,
                        reading.prediction.mean + shift,
                    )
                });
                Reading {
                    value: reading.value + (to.0 - from.0),
                    unit: reading.unit + (to.1 - from.1),
                    ..*reading
                }
            }
            _ => *reading,
        };
        let moved = Vec::from_iter(self.slopes.iter().zip(readings).zip(along).map(shifted));
        let mut values = moved.iter().map(|own| own.value);
        let mut read = |_, _| values.next().unwrap_or(f64::NAN);
        self.evaluation.begin(1, false, &mut read);
        self.evaluation.work_out(&[member], &mut read);
        let there = self.scaled_slopes(&moved);
        there.iter().zip(slopes).map(|(there, here)| (there - here) / step).collect()
    }
}

/// A simulation fails where a formula has no value, which is how the search learns to keep away.
fn or_undefined(prediction: Option<Prediction>, variance_kind: VarianceKind) -> Prediction {
    let sd = if variance_kind == VarianceKind::Ignored { 0.0 } else { UNDEFINED_SD };
    prediction.unwrap_or(Prediction { mean: 0.0, sd })
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, member: usize, point: &[f64], variance_kind: VarianceKind) -> Prediction {
        let mut found = None;
        self.visit(&[member], (point, 1), (variance_kind, true), |_, _, own| found = own);
        self.last = found.map(|own| (member, own));
        or_undefined(found, variance_kind)
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        gradient.fill(0.0);
        let Some((member, Prediction { sd, .. })) = self.last else { return };
        let (model, readings) = (self.model, std::mem::take(&mut self.arguments.readings));
        let slopes = self.scaled_slopes(&readings);
        // The slope of the standard error is that of half the variance, times this.
        let per_half = if sd > 2.0 * LEAST_SD { per_sd / sd } else { 0.0 };
        let (mut sums, mut bends) = (vec![0.0; slopes.len()], vec![0.0; slopes.len()]);
        if per_half != 0.0 {
            let mut start = 0;
            for run in self.slopes.chunk_by(|_, next| !next.is_first) {
                let own = start..start + run.len();
                let sum = own.clone().map(|k| slopes[k].abs() * readings[k].prediction.sd).sum();
                start = own.end;
                sums[own].fill(sum);
            }
            let along = |k: usize| {
                if slopes[k] == 0.0 {
                    0.0
                } else {
                    sums[k] * readings[k].prediction.sd * slopes[k].signum()
                }
            };
            bends = self.bend(
                member,
                &readings,
                &slopes,
                &Vec::from_iter((0..slopes.len()).map(along)),
            );
        }
        let mut weights = Vec::new();
        for (k, own) in self.slopes.iter().enumerate() {
            let (per_mean, per_sd) =
                (per_mean * slopes[k] + per_half * bends[k], per_half * sums[k] * slopes[k].abs());
            match &model.sources[own.argument] {
                Source::Simulated(first) if per_mean != 0.0 || per_sd != 0.0 => {
                    weights.push(Weight { response: first + own.member, per_mean, per_sd })
                }
                Source::Variable(own) if own.axis < gradient.len() => {
                    gradient[own.axis] += per_mean
                }
                _ => {}
            }
        }
        let (Predicted { channels, plain, variance_kind, .. }, mut part) =
            (&mut self.arguments, vec![0.0; model.dimension]);
        for run in weights.chunk_by(|a, b| model.groups[a.response] == model.groups[b.response]) {
            let predictor = &mut Predicted::channel(channels, model, run[0].response).predictor;
            predictor.weighted_gradient(run, plain, *variance_kind, &mut part);
            add_scaled(&mut gradient[..model.dimension], 1.0, &part);
        }
        self.arguments.readings = readings;
    }

    fn predict_many(
        &mut self,
        member: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        self.visit(
            &[member],
            (points, predictions.len()),
            (variance_kind, false),
            |_, point, own| predictions[point] = or_undefined(own, variance_kind),
        );
    }

    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        (sds, variance_kind): (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        let count = bounds.len() / members.len();
        self.visit(members, (points, count), (variance_kind, false), |member, point, own| {
            let Prediction { mean, sd } = or_undefined(own, variance_kind);
            bounds[member * count + point] = mean + sds * sd;
        });
    }
}
