//! Declaring how a design may be built: tolerances, shared errors, and balls.

use crate::error::{Result, require};
use crate::problem::definition::{Definition, SharedError, listed};
use crate::problem::limits;
use crate::problem::range::Range;

impl Definition {
    /// The place of a design variable that is built, and so may deviate.
    pub(super) fn built_index(&self, thing: &str, name: &str) -> Result<usize> {
        let index = self.design_index(thing, name)?;
        require!(
            !self.designs[index].is_auxiliary,
            Argument,
            "{thing}: it is an auxiliary variable, which is not built; name one that the simulator sees"
        );
        Ok(index)
    }

    /// It replaces an earlier one of either kind, or a scatter.
    pub fn set_tolerance(
        &mut self,
        name: &str,
        (below, above): (f64, f64),
        is_relative: bool,
    ) -> Result<()> {
        let index = self.built_index(&format!("tolerance of {name:?}"), name)?;
        let design = &mut self.designs[index];
        require!(
            below >= 0.0 && above >= 0.0 && (below + above + design.range.width()).is_finite(),
            Argument,
            "tolerance of {name:?}: {below:?} below and {above:?} above; give finite distances of zero or more"
        );
        require!(
            !design.is_choice() || below + above == 0.0,
            Argument,
            "tolerance of {name:?}: it is a choice, and nothing lies between its labels; leave the tolerance out"
        );
        if is_relative {
            let Range { lower, upper } = design.range;
            require!(
                !design.range.contains(0.0),
                Argument,
                "tolerance of {name:?}: its range from {lower:?} to {upper:?} includes zero, where a share is no tolerance at all; move the bound, or give an absolute tolerance"
            );
            let towards_zero = if lower > 0.0 { below } else { above };
            require!(
                towards_zero < 1.0,
                Argument,
                "tolerance of {name:?}: a share of {towards_zero:?} reaches zero; give shares, such as 0.05 for 5%"
            );
        }
        (design.tolerance, design.is_relative, design.marginal) =
            ((below, above), is_relative, None);
        design.tolerance_formula = None;
        Ok(())
    }

    pub fn add_error(&mut self, name: &str, shift: &[f64], is_relative: bool) -> Result<()> {
        limits::check("errors", self.errors.len() + 1, limits::TERMS)?;
        let thing = self.introduce("error", name)?;
        self.check_per_design(&format!("{thing}, shift"), shift)?;
        self.refuse_choices(&thing, shift)?;
        for (design, _) in self.designs.iter().zip(shift).filter(|own| *own.1 != 0.0) {
            self.built_index(&format!("{thing}, shift of {:?}", design.name), &design.name)?;
        }
        self.errors.push(SharedError { name: name.into(), shift: shift.to_vec(), is_relative });
        Ok(())
    }

    pub fn add_ball(&mut self, names: &[&str]) -> Result<()> {
        let uncertain = || {
            let with_tolerance = self.designs.iter().filter(|design| design.deviates());
            let variables = with_tolerance.chain(&self.environments).map(|variable| &variable.name);
            variables.chain(self.errors.iter().map(|error| &error.name))
        };
        require!(
            !names.is_empty(),
            Argument,
            "ball: the list is empty; name at least one uncertain quantity"
        );
        for (i, name) in names.iter().enumerate() {
            let is_discrete = self
                .designs
                .iter()
                .filter(|design| design.is_choice())
                .chain(&self.environments)
                .any(|variable| variable.name == *name && variable.stock.is_some());
            require!(
                !is_discrete,
                Argument,
                "ball: {name:?} is a choice or has listed values, and a ball holds only quantities that vary smoothly; leave it out"
            );
            require!(
                uncertain().any(|known| known == name),
                Argument,
                "ball: {name:?} is not an error, an environment variable or a design with a tolerance; use one of: {}",
                listed(uncertain())
            );
            require!(
                !names[..i].contains(name)
                    && !self.balls.iter().flatten().any(|member| member == name),
                Argument,
                "ball: {name:?} is already in a ball; name each quantity once"
            );
            require!(
                !self.normals.iter().any(|normal| normal.name == *name),
                Argument,
                "ball: {name:?} has a distribution, which a ball cannot hold; leave out one or the other"
            );
            self.refuse_described("ball", name, &[])?;
        }
        self.balls.push(names.iter().map(|&name| name.into()).collect());
        Ok(())
    }
}
