//! Checking a design by simulation, and what is known of one.

use super::state::Study;
use crate::error::{Result, error, require};
use crate::history::Event;
use crate::problem::{NOISE_KEY, Setting, Variable};
use crate::robust::{Judge, Standing, Verdict};
use crate::strategy::{Strategy, at_limit};

impl Study {
    /// Makes the next requests check this nominal design, such as a rounded optimum. They count
    /// against the budget, and end once a simulation refutes it.
    pub fn check(&mut self, design: &[f64]) -> Result<()> {
        self.with_search(|_, _| Ok(()))?;
        require!(
            !self.is_local(),
            State,
            "method local checks only its own optimum; make this design its start with its bounds fixed, or use another method"
        );
        let design = self.definition.check_design("design", design)?;
        self.definition.check_design_constraints(&design)?;
        self.record(match self.limit_of(&design) {
            Some(limit) => Event::CheckAt { design, limit },
            None => Event::Check(design),
        })?;
        self.save()
    }

    /// Whether a nominal design is shown feasible, and how many simulations within its own
    /// scenarios support that; none if it is not feasible. A design from [`Self::tradeoff`] is
    /// checked and judged at its own limit.
    pub fn verdict(&mut self, design: &[f64]) -> Result<(bool, usize)> {
        self.judged(design).map(|verdict| (verdict.is_feasible(), verdict.checked()))
    }

    /// Which of the four verdicts a nominal design has.
    pub fn standing(&mut self, design: &[f64]) -> Result<Standing> {
        self.judged(design).map(|verdict| verdict.standing())
    }

    pub(crate) fn judged(&mut self, design: &[f64]) -> Result<Verdict> {
        let limit = self.limit_of(design);
        self.consult(|search, snapshot| {
            let design = snapshot.space.design_of(design)?;
            let best = search.answer(snapshot)?;
            let is_best = limit.is_none()
                && snapshot.space.nominal_at(&best.design) == snapshot.space.nominal_at(&design);
            let is_allowed = snapshot.space.designs.contains(&design);
            let (judge, mut random) = search.judge(snapshot)?;
            let assess = |judge: Judge| judge.assess(design, &mut random);
            let mut answer = if is_best { best } else { at_limit(judge, limit, assess)? };
            answer.is_refuted |= !is_allowed;
            Ok(answer)
        })
    }

    /// The lowest and the highest value of each response over the scenarios of a nominal design.
    pub fn ranges(&mut self, design: &[f64]) -> Result<Vec<(f64, f64)>> {
        if let Some(Variable { name, .. }) = self.definition.unbounded() {
            return Err(error!(
                State,
                "ranges: {name:?} has no bounds, and so neither have the responses; read their quantiles or a failure probability"
            ));
        }
        self.consult(|search, snapshot| {
            let (judge, mut random) = search.judge(snapshot)?;
            Ok(judge.ranges(&snapshot.space.design_of(design)?, &mut random))
        })
    }

    /// Declares the standard deviation of a response between repeated runs; zero if they always
    /// agree. In a system, name a component or one of its outputs. It may be set at any time.
    pub fn set_noise(&mut self, response: &str, sd: f64) -> Result<()> {
        self.set(&format!("{NOISE_KEY}{response}"), Setting::Real(sd))
    }
}
