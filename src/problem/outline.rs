//! A definition as lines of text. Journals store them, so their wording is part of that format.

use super::definition::{Definition, Goal, Sense};
use super::range::Range;

fn span(range: Range) -> String {
    format!("{:?} to {:?}", range.lower, range.upper)
}

impl Definition {
    pub fn outline(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for design in &self.designs {
            let (name, range, (below, above)) =
                (&design.name, span(design.range), design.tolerance);
            lines.push(format!(
                "design {name}, {range}, tolerance {below:?} below and {above:?} above"
            ));
        }
        lines.extend(
            self.environments.iter().map(|e| format!("environment {}, {}", e.name, span(e.range))),
        );
        for error in &self.errors {
            let kind = if error.is_relative { "relative error" } else { "error" };
            lines.push(format!("{kind} {}, shift {:?}", error.name, error.shift));
        }
        lines.extend(self.balls.iter().map(|ball| format!("ball {}", ball.join(", "))));
        for response in &self.responses {
            let name = &response.name;
            lines.push(match response.goal {
                Goal::Objective(Sense::Minimize) => format!("minimize {name}"),
                Goal::Objective(Sense::Maximize) => format!("maximize {name}"),
                Goal::Constraint(limits) => format!("constraint {name}, {}", span(limits)),
            });
        }
        for linear in &self.linear_constraints {
            let (name, limits) = (&linear.name, span(linear.limits));
            lines.push(format!(
                "linear constraint {name}, {limits}, coefficients {:?}",
                linear.coefficients
            ));
        }
        lines
    }
}
