//! A definition as lines of text. Journals store them, so their wording is part of that format.

use crate::problem::definition::Array;
use crate::problem::definition::ScaleChoice;
use crate::problem::definition::{
    Definition, Goal, Observations, Sense, Stock, StockKind, Variable,
};
use crate::problem::range::Range;
use crate::problem::responses::indices::ColumnIndex;
use crate::problem::responses::measure::{Measure, SimulationError};
use crate::problem::system::component::Component;
use crate::problem::uncertainty::marginal::Marginal;

fn span(range: Range) -> String {
    format!("{:?} to {:?}", range.lower, range.upper)
}

impl Definition {
    fn chance_outline(&self) -> impl Iterator<Item = String> {
        let scatters = self.designs.iter().filter_map(
            |Variable { name, marginal, tolerance_formula, .. }| {
                let own = marginal.as_ref()?;
                let (family, size) =
                    (own.family().word(), if own.is_relative { "share" } else { "sd" });
                let sd = tolerance_formula
                    .as_ref()
                    .map_or(format!("{:?}", own.sd), |_| "by formula".into());
                Some(format!("scatter of {name}, {family}, {size} {sd}"))
            },
        );
        let correlations = self
            .correlations
            .iter()
            .map(|own| format!("correlation of {}, {:?}", own.names.join(", "), own.rho));
        let observations = self.observations.iter().map(|Observations { names, rows }| {
            format!("observed {} together, {}, {rows:?}", names.len(), names.join(", "))
        });
        scatters
            .chain(correlations)
            .chain(observations)
            .chain(self.intervals.iter().map(|name| format!("interval {name}")))
            .chain(self.required_yield.map(|share| format!("required yield, {share:?}")))
    }

    fn output_outline(&self) -> impl Iterator<Item = String> {
        self.declared_outputs().map(|columns| {
            let first = ColumnIndex(columns.start);
            let (name, place) = (self.declared_name(first), self.place_of_output(first));
            match self.array_around(first) {
                Some(_) => format!(
                    "output array {name}, {} members, after {place} responses",
                    columns.len()
                ),
                None => format!("output {name}, after {place} responses"),
            }
        })
    }

    pub fn outline(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for design in &self.designs {
            let (name, range, (below, above)) =
                (&design.name, span(design.range), design.tolerance);
            lines.push(if design.is_auxiliary {
                format!("auxiliary {name}, {range}")
            } else {
                format!("design {name}, {range}, tolerance {below:?} below and {above:?} above")
            });
        }
        lines.extend(self.environments.iter().map(|Variable { name, range, marginal, .. }| {
            match marginal {
                Some(own @ Marginal { mean: Some(mean), sd, .. }) => {
                    format!("random {name}, {}, mean {mean:?}, sd {sd:?}", own.family().word())
                }
                _ => format!("environment {name}, {}", span(*range)),
            }
        }));
        lines.extend(
            self.tunings.iter().map(|own| format!("tuning {}, {}", own.name, span(own.range))),
        );
        for error in &self.errors {
            let kind = if error.is_relative { "relative error" } else { "error" };
            lines.push(format!("{kind} {}, shift {:?}", error.name, error.shift));
        }
        lines.extend(self.balls.iter().map(|ball| format!("ball {}", ball.join(", "))));
        for (r, response) in self.responses.indexed() {
            let name = &response.name;
            lines.extend(match (response.goal, self.array_of(r.column())) {
                (Goal::Objective(_), _) if response.measure == Measure::Yield => {
                    Some(format!("yield objective {name}"))
                }
                (Goal::Objective(Sense::Minimize), _) => Some(format!("minimize {name}")),
                (Goal::Objective(Sense::Maximize), _) => Some(format!("maximize {name}")),
                (Goal::Constraint(limits), None) => {
                    Some(format!("constraint {name}, {}", span(limits)))
                }
                (Goal::Constraint(limits), Some(Array { name, members })) => (r == members.first())
                    .then(|| {
                        let is_shared = !self.has_member_limits(members.columns());
                        let limits = if is_shared { span(limits) } else { "-inf to inf".into() };
                        format!("constraint array {name}, {} members, {limits}", members.count())
                    }),
            });
            match response.measure {
                Measure::Worst if self.has_yield() && response.has_own_measure => {
                    lines.push(format!("measure of {name}, worst"))
                }
                Measure::Worst | Measure::Yield => {}
                Measure::Nominal => lines.push(format!("measure of {name}, nominal")),
                Measure::Reliability(beta) => {
                    lines.push(format!("measure of {name}, reliability {beta:?}"))
                }
                Measure::Mean => lines.push(format!("measure of {name}, mean")),
                Measure::MeanSd(level) => {
                    lines.push(format!("measure of {name}, mean_sd {level:?}"))
                }
                Measure::Quantile(level) => {
                    lines.push(format!("measure of {name}, quantile {level:?}"))
                }
                Measure::Cvar(level) => lines.push(format!("measure of {name}, cvar {level:?}")),
            }
            let SimulationError { absolute, relative, is_ball } = response.simulation_error;
            if !response.simulation_error.is_none() {
                let shape = if is_ball { "ball" } else { "box" };
                lines.push(format!("simulation error of {name}, {absolute:?} absolute, {relative:?} relative, {shape}"));
            }
        }
        for linear in &self.linear_constraints {
            let (name, limits) = (&linear.name, span(linear.limits));
            lines.push(format!(
                "linear constraint {name}, {limits}, coefficients {:?}",
                linear.coefficients
            ));
        }
        lines.extend(
            self.normals
                .iter()
                .map(|n| format!("normal {}, mean {:?}, sd {:?}", n.name, n.mean, n.sd)),
        );
        for Component { name, inputs, outputs, output_names, cost } in &self.components {
            lines.push(format!(
                "component {name}, {inputs} inputs, {outputs} outputs ({}), cost {cost:?}",
                output_names.join(", ")
            ));
        }
        lines.extend(self.instances.iter().map(|(c, inputs)| {
            format!("instance of {}, {}", self.components[*c].name, inputs.join(", "))
        }));
        lines.extend(self.output_outline());
        for (members, formula) in self.declared_formulas() {
            let name = self.declared_name(members.first().column());
            let is_yield = Some(members.first()) == self.yield_objective();
            lines.extend((!is_yield).then(|| format!("formula of {name}, {}", formula.text)));
        }
        for Array { name, members } in
            self.arrays.iter().filter(|own| self.has_member_limits(own.members.columns()))
        {
            let of = |r| {
                if let Goal::Constraint(own) = self.responses[r].goal { Some(own) } else { None }
            };
            let (lower, upper): (Vec<f64>, Vec<f64>) =
                members.iter().filter_map(of).map(|own| (own.lower, own.upper)).unzip();
            lines.push(format!("member limits of {name}, {lower:?}, {upper:?}"));
        }
        lines.extend(self.design_constraints.iter().map(|c| {
            format!("design constraint {}, {}, {}", c.name, span(c.limits), c.formula.text)
        }));
        for Variable { name, stock, is_relative, .. } in self.variables() {
            lines.extend(is_relative.then(|| format!("tolerance of {name}, relative")));
            lines.extend(stock.as_ref().map(|Stock { kind, .. }| match kind {
                StockKind::Step(step) => format!("step of {name}, {step:?}"),
                StockKind::Catalogue(all) => format!(
                    "values of {name}, {:?}",
                    Vec::from_iter((0..all.count()).map(|level| all.value(level)))
                ),
                StockKind::Choice(labels) => format!("labels of {name}, {}", labels.join(", ")),
            }));
        }
        let scales = self
            .variables()
            .filter(|input| !input.is_choice())
            .map(|input| (&input.name, input.scale))
            .chain(self.responses.iter().map(|own| (&own.name, own.scale)))
            .chain(
                self.declared_outputs().flat_map(|columns| self.by_name(columns, |own| own.scale)),
            );
        lines.extend(
            scales
                .filter(|(_, scale)| *scale != ScaleChoice::Auto)
                .map(|(name, scale)| format!("scale of {name}, {}", scale.word())),
        );
        lines.extend(
            self.dependences()
                .map(|(name, inputs)| format!("dependence of {name}, {}", inputs.join(", "))),
        );
        lines.extend(self.chance_outline());
        for Variable { name, tolerance_formula, observed, earlier_value, .. } in self.variables() {
            lines.extend(earlier_value.map(|value| format!("earlier value of {name}, {value:?}")));
            lines.extend(
                tolerance_formula
                    .iter()
                    .map(|own| format!("tolerance formula of {name}, {}", own.text)),
            );
            lines.extend(
                observed.iter().map(|names| format!("known to {name}, {}", names.join(", "))),
            );
        }
        lines.extend((!self.start.is_empty()).then(|| format!("start {:?}", self.start)));
        lines
    }
}
