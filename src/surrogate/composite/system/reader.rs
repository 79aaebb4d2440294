//! A system's predictions and their gradients.

use super::parts::{System, mapped};
use crate::numeric::vector::{add_scaled, dot};
use crate::surrogate::interface::Surrogate;
use crate::surrogate::interface::{Prediction, Predictor, VarianceKind};

/// Steps of the differences, in model units: for slopes, and for how slopes change.
const STEP: f64 = 1e-7;
const BEND_STEP: f64 = 1e-3;
const LEAST_VARIANCE: f64 = 1e-30;
/// Where the function has no value; far more than the spread of its samples.
const UNDEFINED_SD: f64 = 1e3;

/// One output of one instance.
struct Channel<'a> {
    instance: usize,
    output: usize,
    surrogate: &'a dyn Surrogate,
    predictor: Box<dyn Predictor + 'a>,
    /// The slope of the user's units in its model units, at its argument.
    unit: f64,
    prediction: Prediction,
}

impl Channel<'_> {
    /// The argument when the output lies this far from its prediction, in model units.
    fn argument(&mut self, shift: f64) -> f64 {
        let in_user_units = |more: f64| {
            self.surrogate.to_user_units(self.output, self.prediction.mean + shift + more)
        };
        let (value, rise) =
            (in_user_units(0.0), in_user_units(BEND_STEP) - in_user_units(-BEND_STEP));
        self.unit = 0.5 * rise / BEND_STEP;
        value
    }
}

pub struct Reader<'a> {
    system: &'a System,
    channels: Vec<Channel<'a>>,
    /// The channels of each model; their errors are correlated.
    groups: Vec<Vec<usize>>,
    point: Vec<f64>,
    own_points: Vec<Vec<f64>>,
    /// The cheap function's arguments: the inputs, then the channels.
    arguments: Vec<f64>,
    responses: Vec<f64>,
    last: (usize, Prediction),
    /// The slopes in the channels and then in the point, here and after a shift along `C J`.
    slopes: [Vec<f64>; 2],
    /// `C J`.
    spread: Vec<f64>,
    part: Vec<f64>,
}

impl<'a> Reader<'a> {
    pub fn new(system: &'a System) -> Self {
        let (mut channels, mut groups) =
            (Vec::new(), std::collections::BTreeMap::<_, Vec<usize>>::new());
        for &(instance, output) in &system.channels {
            let component = system.instances[instance].0;
            let surrogate = &*system.parts[component].surrogate;
            groups.entry((component, output)).or_default().push(channels.len());
            channels.push(Channel {
                instance,
                output,
                surrogate,
                predictor: surrogate.predictor(),
                unit: 1.0,
                prediction: Prediction::default(),
            });
        }
        Self {
            system,
            arguments: system
                .ranges
                .iter()
                .map(|range| range.lower)
                .chain(channels.iter().map(|_| 0.0))
                .collect(),
            spread: vec![0.0; channels.len()],
            channels,
            groups: groups.into_values().collect(),
            point: Vec::new(),
            own_points: vec![Vec::new(); system.instances.len()],
            responses: vec![0.0; system.units.len()],
            last: (0, Prediction::default()),
            slopes: Default::default(),
            part: Vec::new(),
        }
    }

    /// The response for the present arguments, in model units.
    fn evaluate(&mut self, response: usize) -> f64 {
        let System { fault, function, units, .. } = self.system;
        if fault.get().is_some()
            || function(&self.arguments, &mut self.responses)
                .map_err(|error| fault.set(error))
                .is_err()
        {
            self.responses.fill(0.0);
        }
        units[response].to_model(self.responses[response])
    }

    fn aim(&mut self, point: &[f64], variance_kind: VarianceKind) {
        let System { instances, ranges, scales, varying, grids, .. } = self.system;
        point.clone_into(&mut self.point);
        for (own, (_, input_maps)) in self.own_points.iter_mut().zip(instances) {
            own.clear();
            own.extend(mapped(input_maps, point));
        }
        for ((&i, &x), grid) in varying.iter().zip(&self.point).zip(grids) {
            let in_stock = grid
                .as_ref()
                .and_then(|grid| grid.value_at(if grid.is_ordered { x } else { grid.snap(x) }));
            self.arguments[i] = in_stock
                .unwrap_or_else(|| ranges[i].lower + scales[i].share(x) * ranges[i].width());
        }
        for (channel, argument) in self.channels.iter_mut().zip(&mut self.arguments[ranges.len()..])
        {
            channel.prediction = channel.predictor.predict(
                channel.output,
                &self.own_points[channel.instance],
                variance_kind,
            );
            *argument = channel.argument(0.0);
        }
    }

    /// In the user's units.
    pub fn responses_at(&mut self, point: &[f64]) -> &[f64] {
        self.aim(point, VarianceKind::Ignored);
        self.evaluate(0);
        &self.responses
    }

    /// Extends a list of slopes to `count` entries, given the response's value.
    fn difference(&mut self, list: usize, count: usize, response: usize, value: f64) {
        let System { ranges, scales, varying, grids, .. } = self.system;
        for k in self.slopes[list].len()..count {
            if k.checked_sub(self.channels.len())
                .is_some_and(|axis| grids[axis].as_ref().is_some_and(|grid| !grid.is_ordered))
            {
                self.slopes[list].push(0.0);
                continue;
            }
            let (place, unit, step) = match k.checked_sub(self.channels.len()) {
                None => (ranges.len() + k, self.channels[k].unit, STEP),
                Some(axis) => (
                    varying[axis],
                    ranges[varying[axis]].width()
                        * scales[varying[axis]]
                            .slope(scales[varying[axis]].share(self.point[axis])),
                    STEP.copysign(0.5 - self.point[axis]),
                ),
            };
            let former = self.arguments[place];
            // A large offset would swallow the usual step.
            let step = step
                .abs()
                .max(1e-10 * (former / unit.max(f64::MIN_POSITIVE)).abs())
                .min(0.01)
                .copysign(step);
            self.arguments[place] += step * unit;
            let slope = (self.evaluate(response) - value) / step;
            self.slopes[list].push(slope);
            self.arguments[place] = former;
        }
    }

    fn group_points(&self, group: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
        self.groups[group]
            .iter()
            .map(|&k| (self.own_points[self.channels[k].instance].clone(), self.slopes[0][k]))
            .unzip()
    }

    fn variance(&mut self) -> f64 {
        for group in 0..self.groups.len() {
            let first = self.groups[group][0];
            if self.groups[group].len() == 1 {
                self.spread[first] =
                    self.channels[first].prediction.sd.powi(2) * self.slopes[0][first];
                continue;
            }
            let (points, slopes) = self.group_points(group);
            let Channel { predictor, output, .. } = &mut self.channels[first];
            let rows = predictor
                .linear(*output)
                .map(|linear| linear.covariances(&points))
                .unwrap_or_default();
            predictor.predict(*output, &points[0], VarianceKind::Ignored);
            self.groups[group]
                .iter()
                .zip(rows)
                .for_each(|(&k, row)| self.spread[k] = dot(&row, &slopes));
        }
        dot(&self.spread, &self.slopes[0]).max(LEAST_VARIANCE)
    }

    pub fn variance_shares(&mut self, response: usize, point: &[f64]) -> Vec<f64> {
        self.aim(point, VarianceKind::Reducible);
        let (value, mut variance_shares) =
            (self.evaluate(response), vec![0.0; self.own_points.len()]);
        self.difference(0, self.channels.len(), response, value);
        self.channels.iter().zip(&self.slopes[0]).for_each(|(channel, slope)| {
            variance_shares[channel.instance] += (slope * channel.prediction.sd).powi(2)
        });
        variance_shares
    }

    /// Adds `factor * part`, a gradient in an instance's point, to one in the system's.
    fn pull_back(&self, instance: usize, factor: f64, part: &[f64], gradient: &mut [f64]) {
        for (map, slope) in self.system.instances[instance].1.iter().zip(part) {
            map.axis.inspect(|&axis| gradient[axis] += factor * map.apply(&self.point).1 * slope);
        }
    }

    fn add_channel_gradient(&mut self, k: usize, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let channel = &mut self.channels[k];
        self.part.resize(self.own_points[channel.instance].len(), 0.0);
        channel.predictor.gradient(per_mean, per_sd, &mut self.part);
        self.pull_back(self.channels[k].instance, 1.0, &self.part, gradient);
    }

    /// Makes the second list the change of the slopes along `C J`.
    fn bend(&mut self, response: usize) {
        let (first, count) = (self.system.ranges.len(), self.slopes[0].len());
        let step = BEND_STEP / dot(&self.spread, &self.spread).sqrt().max(1e-100);
        self.channels
            .iter_mut()
            .zip(&self.spread)
            .zip(&mut self.arguments[first..])
            .for_each(|((channel, along), x)| *x = channel.argument(step * along));
        let value = self.evaluate(response);
        self.slopes[1].clear();
        self.difference(1, count, response, value);
        let [here, there] = &mut self.slopes;
        there.iter_mut().zip(&*here).for_each(|(there, here)| *there = (*there - here) / step);
    }

    fn hidden_channel(&self, response: usize) -> Option<(usize, usize)> {
        let (instance, own) =
            self.system.hidden_constraints[response.checked_sub(self.responses.len())?];
        Some((self.channels.iter().position(|channel| channel.instance == instance)?, own))
    }
}

impl Predictor for Reader<'_> {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        if let Some((k, own)) = self.hidden_channel(response) {
            let channel = &mut self.channels[k];
            self.own_points[channel.instance] = self.system.point_of(channel.instance, point);
            self.last.0 = response;
            point.clone_into(&mut self.point);
            return channel.predictor.predict(
                own,
                &self.own_points[channel.instance],
                variance_kind,
            );
        }
        self.aim(point, variance_kind);
        let mut prediction = Prediction { mean: self.evaluate(response), sd: 0.0 };
        self.slopes[0].clear();
        if !self.responses[response].is_finite() {
            // A simulation there fails, which is how the search learns to keep away.
            prediction = Prediction {
                mean: 0.0,
                sd: if variance_kind == VarianceKind::Ignored { 0.0 } else { UNDEFINED_SD },
            };
            self.last = (response, Prediction::default());
            self.slopes[0].resize(self.channels.len() + point.len(), 0.0);
            return prediction;
        }
        if variance_kind != VarianceKind::Ignored {
            self.difference(0, self.channels.len(), response, prediction.mean);
            prediction.sd = self.variance().sqrt();
        }
        self.last = (response, prediction);
        prediction
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let ((response, Prediction { mean, sd }), count) = (self.last, self.channels.len());
        gradient.fill(0.0);
        if let Some((k, _)) = self.hidden_channel(response) {
            return self.add_channel_gradient(k, per_mean, per_sd, gradient);
        }
        self.difference(0, count + gradient.len(), response, mean);
        // The slope of the standard error is that of half the variance, times this.
        let per_half = if sd * sd > 2.0 * LEAST_VARIANCE { per_sd / sd } else { 0.0 };
        if per_half == 0.0 {
            self.slopes[1].clear();
            self.slopes[1].resize(count + gradient.len(), 0.0);
        } else {
            self.bend(response);
        }
        add_scaled(gradient, per_mean, &self.slopes[0][count..]);
        add_scaled(gradient, per_half, &self.slopes[1][count..]);
        for group in 0..self.groups.len() {
            let is_alone = self.groups[group].len() == 1;
            for member in 0..self.groups[group].len() {
                let k = self.groups[group][member];
                let per_own_sd = if is_alone {
                    per_half * self.slopes[0][k].powi(2) * self.channels[k].prediction.sd
                } else {
                    0.0
                };
                self.add_channel_gradient(
                    k,
                    per_mean * self.slopes[0][k] + per_half * self.slopes[1][k],
                    per_own_sd,
                    gradient,
                );
            }
            if !is_alone && per_half != 0.0 {
                let (points, slopes) = self.group_points(group);
                let Channel { predictor, output, .. } = &mut self.channels[self.groups[group][0]];
                let parts = predictor
                    .linear(*output)
                    .map(|linear| linear.covariance_gradients(&points, &slopes));
                for (&k, part) in self.groups[group].iter().zip(parts.unwrap_or_default()) {
                    self.pull_back(
                        self.channels[k].instance,
                        per_half * self.slopes[0][k],
                        &part,
                        gradient,
                    );
                }
            }
        }
    }
}
