//! What may change in a definition while its samples stay valid.

use super::definition::{Definition, Goal, ScaleChoice, Stock, StockKind, Variable, listed};
use super::range::Range;
use super::responses::indices::Members;
use super::responses::tradeoff::Tradeoff;
use crate::error::{Result, error, require};

impl Definition {
    pub fn set_bounds(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        let thing = format!("bounds of {name:?}");
        let (index, former) = self.variable_named(&thing, name)?;
        require!(
            !former.is_choice(),
            Argument,
            "{thing}: it is a choice, which has its labels instead; rule one out with a design constraint"
        );
        require!(
            index < self.designs.len() || former.marginal.is_none(),
            Argument,
            "{thing}: it is random, and has none; declare it with another mean or standard deviation, and open the journal again"
        );
        let (range, mut draft) = (Range::bounds(&thing, lower, upper)?, self.clone());
        let marginal = former.scatter_within(&thing, range)?;
        draft
            .swap_variable(index, &mut Variable { range, stock: None, marginal, ..former.clone() });
        match &former.stock {
            Some(Stock { kind: StockKind::Step(step), .. }) => draft.set_step(name, *step)?,
            Some(Stock { kind: StockKind::Catalogue(all), .. }) => draft.set_values(
                name,
                &Vec::from_iter((0..all.count()).map(|level| all.value(level))),
            )?,
            _ => {}
        }
        if former.is_relative {
            draft.set_tolerance(name, former.tolerance, true)?;
        }
        if former.scale == ScaleChoice::Log {
            draft.set_scale(name, "log")?;
        }
        if let Some((start, own)) = draft.start.get_mut(index).zip(draft.designs.get(index)) {
            let inside = start.clamp(own.range.lower, own.range.upper);
            *start = own.stock.as_ref().map_or(inside, |stock| stock.levels.nearest(inside));
        }
        draft.check_distribution(&thing, name)?;
        draft.check_tolerance_formulas().map_err(|cause| error!(Argument, "{thing}: {cause}"))?;
        self.replace_by(&thing, draft)
    }

    /// Of a constraint, an array of them, or a constraint on the design.
    pub fn set_limits(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        let thing = format!("limits of {name:?}");
        let (limits, mut draft) = (Range::limits(&thing, lower, upper)?, self.clone());
        let linear = draft.linear_constraints.iter_mut().map(|own| (&own.name, &mut own.limits));
        let mut rules = linear
            .chain(draft.design_constraints.iter_mut().map(|own| (&own.name, &mut own.limits)));
        if let Some((_, own)) = rules.find(|(own, _)| *own == name) {
            *own = limits;
            return self.replace_by(&thing, draft);
        }
        let Some(members) = self.constraint_named(name) else {
            let known = self.constraint_names().chain(self.rule_names());
            return Err(error!(
                Argument,
                "{thing}: no constraint has that name; use one of: {}",
                listed(known)
            ));
        };
        members.iter().for_each(|r| self.responses[r].goal = Goal::Constraint(limits));
        Ok(())
    }

    /// The same with one limit of a traded constraint moved: its only one, or the one on the side of
    /// the trade-off's range.
    pub fn traded(
        &self,
        Tradeoff { constraint: name, from, to }: &Tradeoff,
        limit: f64,
    ) -> Result<Self> {
        let Some(members) = self.constraint_named(name) else {
            let known = listed(self.constraint_names());
            return Err(error!(
                Argument,
                "trade-off of {name:?}: no response with limits has that name; use one of: {known}"
            ));
        };
        require!(
            !self.has_member_limits(members.columns()),
            Argument,
            "trade-off of {name:?}: its members have limits of their own, so there is no one limit to move; trade another constraint"
        );
        let Range { lower, upper } = self.responses[members.first()].goal.limits();
        let middle = 0.5 * (from + to);
        let is_upper = lower.is_infinite()
            || (upper.is_finite() && (upper - middle).abs() <= (middle - lower).abs());
        require!(
            if is_upper { *from > lower } else { *to < upper },
            Argument,
            "trade-off of {name:?}: {from:?} to {to:?} reaches its other limit; give a range on one side"
        );
        let (limits, mut traded) = (
            if is_upper { Range { lower, upper: limit } } else { Range { lower: limit, upper } },
            self.clone(),
        );
        members.iter().for_each(|r| traded.responses[r].goal = Goal::Constraint(limits));
        Ok(traded)
    }

    /// Whether the constraint is there that the option of a trade-off names.
    pub fn has_traded(&self, word: &str) -> bool {
        Tradeoff::parse(word).map_or(true, |own| self.constraint_named(&own.constraint).is_some())
    }

    /// Each constraint on a response or an array, with its name.
    fn declared_constraints(&self) -> impl Iterator<Item = (&String, Members)> {
        self.declared_responses()
            .filter(|members| matches!(self.responses[members.first()].goal, Goal::Constraint(_)))
            .map(|members| (self.declared_name(members.first().column()), members))
    }

    fn constraint_named(&self, name: &str) -> Option<Members> {
        self.declared_constraints().find(|own| own.0 == name).map(|own| own.1)
    }

    fn constraint_names(&self) -> impl Iterator<Item = &String> {
        self.declared_constraints().map(|own| own.0)
    }

    fn rule_names(&self) -> impl Iterator<Item = &String> {
        self.linear_constraints
            .iter()
            .map(|own| &own.name)
            .chain(self.design_constraints.iter().map(|own| &own.name))
    }

    fn replace_by(&mut self, thing: &str, draft: Self) -> Result<()> {
        require!(
            draft.rule_names().next().is_none()
                || draft.design_region(&draft.design_axes(true)).is_some(),
            Argument,
            "{thing}: with these, no design meets the constraints on the design; widen them"
        );
        *self = draft;
        Ok(())
    }

    /// Refuses a range that leaves out the mean of a quantity's distribution.
    pub fn check_distribution(&self, thing: &str, name: &str) -> Result<()> {
        let mean = self.normals.iter().find(|normal| normal.name == name).map(|normal| normal.mean);
        if let Some((mean, (lower, upper))) = mean.zip(self.uncertain_range(name)) {
            require!(
                (lower..=upper).contains(&mean),
                Argument,
                "{thing}: the mean {mean:?} of its distribution would lie outside; widen them"
            );
        }
        Ok(())
    }
}
