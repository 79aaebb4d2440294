//! Which variables are searched in their logarithms.

use crate::error::{Result, error, require};
use crate::numeric::family::Family;
use crate::numeric::scale::Scale;
use crate::problem::definition::{Definition, ScaleChoice, Variable, listed};

/// From this ratio of its bounds, a variable is taken to act by its logarithm. Each model then
/// finds out whether it does.
const WIDE_RATIO: f64 = 10.0;

impl ScaleChoice {
    const WORDS: [(&str, Self); 3] =
        [("auto", Self::Auto), ("linear", Self::Linear), ("log", Self::Log)];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

impl Definition {
    pub fn set_scale(&mut self, name: &str, word: &str) -> Result<()> {
        let thing = format!("scale of {name:?}");
        let Some(&(_, scale)) = ScaleChoice::WORDS.iter().find(|known| known.0 == word) else {
            return Err(error!(
                Argument,
                "{thing}: {word:?} is unknown; use one of: auto, linear, log"
            ));
        };
        if let Some(variable) = self.variables_mut().find(|variable| variable.name == name) {
            require!(
                !variable.is_choice(),
                Argument,
                "{thing}: it is a choice, whose labels have no order; leave this out"
            );
            let (lower, upper) = (variable.range.lower, variable.range.upper);
            require!(
                scale != ScaleChoice::Log || (lower > 0.0 && (upper / lower).is_finite()),
                Argument,
                "{thing}: its lower bound {lower:?} has no usable logarithm; raise it, or use linear"
            );
            variable.scale = scale;
            return Ok(());
        }
        if let Some(outputs) = self.outputs_named(name) {
            let own = self.columns_mut().take(outputs.end).skip(outputs.start);
            own.for_each(|output| output.scale = scale);
            return Ok(());
        }
        let responses = self.responses_named(name).map_err(|_| {
            let known = listed(self.variables().map(|own| &own.name).chain(self.response_names()));
            error!(Argument, "{thing}: no variable or response has that name; use one of: {known}")
        })?;
        responses.iter().for_each(|r| self.responses[r].scale = scale);
        Ok(())
    }

    /// The scale on which a variable's own range is searched.
    pub(in crate::problem) fn scale_of(
        &self,
        index: usize,
        variable: &Variable,
        may_guess: bool,
    ) -> Scale {
        // A linear constraint stays exact, and a distribution says where the values lie.
        let acts_linearly = || {
            let is_design = index < self.designs.len();
            let has_term =
                |coefficients: &[f64]| coefficients.get(index).is_some_and(|&c| c != 0.0);
            if is_design {
                self.linear_constraints.iter().any(|linear| has_term(&linear.coefficients))
            } else {
                self.normals.iter().any(|normal| normal.name == variable.name)
                    || variable
                        .marginal
                        .as_ref()
                        .is_some_and(|own| own.family() != Family::Lognormal)
            }
        };
        let is_log = |log: &Scale| match variable.scale {
            ScaleChoice::Auto => may_guess && log.ratio() >= WIDE_RATIO && !acts_linearly(),
            choice => choice == ScaleChoice::Log,
        };
        Scale::logarithmic(variable.range.lower, variable.range.upper)
            .filter(is_log)
            .unwrap_or_default()
    }
}
