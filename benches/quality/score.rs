//! One run of the library on one problem, and how its answer fares on the true function.

use crate::random::Random;
use std::error::Error;
use std::ops::Range;
use std::time::Instant;

use egro::{Next, Request, Study};

use crate::aids::{self, Aid, COARSE_COST};
use crate::problem::Problem;
use crate::{setup, truth};

pub struct Run {
    pub seed: i32,
    pub calls: i32,
    pub rounds: i32,
    /// Elapsed time of the search and the answer.
    pub seconds: f64,
    pub design: Vec<f64>,
    /// The robust objective that the library reported.
    pub value: f64,
    /// The standard error that the library reported.
    pub error: f64,
    /// The library called the design feasible.
    pub claimed: bool,
    /// The design meets the true constraints in their worst cases.
    pub feasible: bool,
    /// The true worst case of the objective.
    pub true_value: f64,
    /// How much worse than the optimum that is.
    pub regret: f64,
    pub tolerance: f64,
    /// The problem has a start, and the design is infeasible or has a worse objective than that.
    pub is_worse: bool,
}

impl Run {
    pub fn solved(&self) -> bool {
        self.feasible && self.regret <= self.tolerance
    }

    pub fn falsely_feasible(&self) -> bool {
        self.claimed && !self.feasible
    }

    /// The truth lies within three standard errors of the report, or too near it to matter.
    pub fn covered(&self) -> bool {
        (self.true_value - self.value).abs() <= 3.0 * self.error + self.tolerance / 100.0
    }
}

/// Optimises with `share` of the reference calls. `options` are pairs of key and value.
pub fn run(
    problem: &Problem,
    share: f64,
    workers: u32,
    seed: i32,
    options: &[(String, String)],
) -> Result<Run, String> {
    attempt(problem, share, workers, seed, options)
        .map_err(|error| format!("{}, seed {seed}: {error}", problem.name))
}

fn attempt(
    problem: &Problem,
    share: f64,
    workers: u32,
    seed: i32,
    options: &[(String, String)],
) -> Result<Run, Box<dyn Error>> {
    let outage = problem.outage;
    let calls = (share * f64::from(problem.target.calls)).round_ties_even() as i32;
    // Steps of the golden ratio spread the outages of successive seeds evenly over the run.
    let first_lost = ((f64::from(seed) * 0.618_034).fract().abs() * f64::from(calls)) as usize;
    let mut study = setup::define(problem)?;
    study.set_int("budget", calls + i32::from(outage))?;
    study.set_int("seed", seed)?;
    if !problem.start.is_empty() {
        study.set_start(&problem.shuffled_start(seed))?;
    }
    match problem.aid {
        Some(Aid::Slopes(_)) => study.set_int("gradients", 1)?,
        Some(Aid::Coarse(_)) => study.set_coarse_cost(COARSE_COST)?,
        None => {}
    }
    for (key, text) in options {
        setup::set_option(&mut study, key, text)?;
    }

    let start = Instant::now();
    if problem.has_late_limit {
        gain_limit_halfway(&mut study, problem, calls)?;
    }
    let rounds = answer_requests(
        &mut study,
        problem,
        workers,
        first_lost..first_lost + usize::from(outage),
    )?;
    let design = problem.unshuffled(study.optimum()?, seed);
    let seconds = start.elapsed().as_secs_f64();

    if !design.iter().zip(&problem.design).all(|(x, (lower, upper))| (lower..=upper).contains(&x)) {
        return Err(format!("the optimum {design:?} is out of bounds").into());
    }
    if !design
        .iter()
        .enumerate()
        .all(|(i, x)| problem.stock_of(i).is_none_or(|stock| stock.values().contains(x)))
    {
        return Err(format!("the optimum {design:?} is not in stock").into());
    }
    let reported = study.robust_values()?
        [if problem.told_count(0) > 1 { study.get_int("governing:f")? as usize - 1 } else { 0 }];
    let verdict = truth::judge(problem, &design);
    let is_worse = !problem.start.is_empty() && {
        let start = truth::judge(problem, &problem.start);
        assert!(start.feasible, "the start of {} must work", problem.name);
        let loss = problem.sign() * (verdict.objective - start.objective);
        !verdict.feasible || loss > 1e-6 * problem.target.tolerance
    };
    Ok(Run {
        is_worse,
        seed,
        calls: study.get_int("calls")?,
        rounds,
        seconds,
        design,
        value: reported.value,
        error: reported.error,
        claimed: study.get_int("feasible")? == 1,
        feasible: verdict.feasible,
        true_value: verdict.objective,
        regret: problem.sign() * (verdict.objective - problem.target.optimum),
        tolerance: problem.target.tolerance,
    })
}

/// Runs half the calls without the last limit, whose response those samples then lack.
fn gain_limit_halfway(
    study: &mut Study,
    problem: &Problem,
    calls: i32,
) -> Result<(), Box<dyn Error>> {
    let last = problem.limits.len().checked_sub(1).ok_or("it has no limit to add")?;
    let (count, mut random) = (study.get_int("outputs")? as usize, Random::new(1));
    for _ in 0..calls / 2 {
        let Next::Simulate(Request { ticket, inputs, .. }) = study.ask()? else { break };
        let inputs = problem.unshuffled(inputs, study.get_int("seed")?);
        study.tell(ticket, &problem.simulate(&inputs, &mut random)[..count])?;
    }
    setup::add_limit(study, problem, last)?;
    Ok(study.set_int("budget", calls + calls / 3)?)
}

/// Whether a refusal to ask is one after which the host may call again.
fn is_passing(study: &mut Study) -> Result<bool, egro::Error> {
    Ok(study.get_int("outage")? == 1
        || (study.get_int("samples")? == 0 && study.get_int("failures")? > 0))
}

/// Returns the number of rounds, in each of which every worker runs at most one simulation. The
/// calls of the `outage`, counted from 0, fail.
fn answer_requests(
    study: &mut Study,
    problem: &Problem,
    workers: u32,
    outage: Range<usize>,
) -> Result<i32, Box<dyn Error>> {
    let budget = study.get_int("budget")?;
    let seed = study.get_int("seed")?;
    let (mut random, mut asked) = (Random::new(seed as u64), Vec::new());
    let (mut rounds, mut cost) = (0, 0.0);
    while cost <= f64::from(budget) + 1e-9 {
        let mut batch = Vec::new();
        while batch.len() < workers as usize {
            match study.ask() {
                Ok(Next::Simulate(request)) => batch.push(request),
                Ok(_) => break,
                Err(_) if !outage.is_empty() && is_passing(study)? => {}
                Err(error) => return Err(error.into()),
            }
        }
        if batch.is_empty() {
            return Ok(rounds);
        }
        rounds += 1;
        for Request { ticket, inputs, is_coarse, .. } in batch {
            // After failures, a request may be repeated to test for an outage.
            if !problem.stock.is_empty()
                && outage.is_empty()
                && study.get_int("failures")? == 0
                && asked.contains(&(inputs.clone(), is_coarse))
            {
                return Err(format!("the request {inputs:?} is a repeat").into());
            }
            asked.push((inputs.clone(), is_coarse));
            cost += if is_coarse { COARSE_COST } else { 1.0 };
            let (inputs, random) = (problem.unshuffled(inputs, seed), &mut random);
            match problem.aid {
                _ if outage.contains(&(asked.len() - 1)) => study.tell_failure(ticket)?,
                Some(Aid::Coarse(bias)) if is_coarse => {
                    study.tell(ticket, &aids::coarse(problem, &inputs, bias, random))?
                }
                Some(Aid::Slopes(flaw)) => study.tell_gradient(
                    ticket,
                    &problem.simulate(&inputs, random),
                    &aids::jacobian(problem, &inputs, flaw, random),
                )?,
                _ => study.tell(ticket, &problem.simulate(&inputs, random))?,
            }
        }
    }
    Err(format!("the requests cost more than the budget of {budget}").into())
}
