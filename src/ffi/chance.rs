//! Distributions without cuts, measured scatter, yields, and failure probabilities.

use super::arguments::{Output, Text, Values};
use super::guard::with_study;
use super::state::egro_problem;
use crate::problem::limits;

/// Adds a condition without bounds, by its mean and standard deviation. The family is "normal",
/// "lognormal", "gumbel" (of largest values), "weibull", "gamma" or "uniform".
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_random(
    p: Option<&egro_problem>,
    name: Text,
    family: Text,
    mean: f64,
    sd: f64,
) -> i32 {
    with_study(p, |study| study.add_random(name.read("name")?, family.read("family")?, mean, sd))
}

/// Lets a design variable be built with a distribution of such a family, whose mean is its nominal
/// value. It replaces a tolerance, and can be changed at any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_scatter(
    p: Option<&egro_problem>,
    design: Text,
    family: Text,
    sd: f64,
) -> i32 {
    with_study(p, |study| study.set_scatter(design.read("design")?, family.read("family")?, sd))
}

/// As egro_set_scatter, with a standard deviation of share * |nominal|.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_relative_scatter(
    p: Option<&egro_problem>,
    design: Text,
    family: Text,
    share: f64,
) -> i32 {
    with_study(p, |study| {
        study.set_relative_scatter(design.read("design")?, family.read("family")?, share)
    })
}

/// Correlates the normal scores of two uncertain quantities, as a Gaussian copula does.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_correlation(
    p: Option<&egro_problem>,
    first: Text,
    second: Text,
    rho: f64,
) -> i32 {
    with_study(p, |study| study.set_correlation(first.read("first")?, second.read("second")?, rho))
}

/// Makes measured scenarios the distribution of some quantities, whose names are separated by commas.
/// The n_values values lie row by row, in the units of egro_set_normal. Repeats count.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_observations(
    p: Option<&egro_problem>,
    names: Text,
    rows: Values,
    n_values: i32,
) -> i32 {
    with_study(p, |study| {
        let names = names.list("names")?;
        let count = n_values.max(0) as usize;
        limits::check("rows of observations", count / names.len(), limits::OBSERVATIONS)?;
        study.set_observations(&names, &rows.read("rows", n_values, (count, "observed value"))?)
    })
}

/// Under a measure or a yield, takes a quantity at its worst for each built unit instead of drawing it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_interval(p: Option<&egro_problem>, name: Text) -> i32 {
    with_study(p, |study| study.set_interval(name.read("name")?))
}

/// Requires this share of the built units to keep, together, all constraints that have no measure of
/// their own.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_required_yield(p: Option<&egro_problem>, share: f64) -> i32 {
    with_study(p, |study| study.set_required_yield(share))
}

/// Adds that share as the objective, to be maximised. The simulator leaves it out.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_yield_objective(p: Option<&egro_problem>, name: Text) -> i32 {
    with_study(p, |study| study.add_yield_objective(name.read("name")?))
}

/// Writes the probability that a unit built to this nominal design breaks a constraint, and a 95%
/// interval that includes the model's error. An array is broken by any member. The name "" stands for
/// any constraint that is not judged at its nominal value.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_failure_probability(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    constraint: Text,
    probability: Output<f64>,
    lowest: Output<f64>,
    highest: Output<f64>,
) -> i32 {
    with_study(p, |study| {
        let outputs = [
            probability.single("probability")?,
            lowest.single("lowest")?,
            highest.single("highest")?,
        ];
        let design = design.read("design", n_design, study.per_design())?;
        let found = study.failure_probability(&design, constraint.read("constraint")?)?;
        outputs
            .into_iter()
            .zip([found.value, found.lowest, found.highest])
            .for_each(|(output, value)| output.write([value]));
        Ok(())
    })
}

/// For the same probability, writes the inputs at the design point, which is the likeliest failure; each
/// quantity's share of the risk, in the order of egro_names "uncertain"; and the reliability index, which
/// is infinite if no unit fails.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_reliability(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    constraint: Text,
    inputs: Output<f64>,
    n_inputs: i32,
    shares: Output<f64>,
    n_uncertain: i32,
    beta: Output<f64>,
) -> i32 {
    with_study(p, |study| {
        let (beta, inputs) =
            (beta.single("beta")?, inputs.array("inputs", n_inputs, study.per_input())?);
        let shares = shares.array("shares", n_uncertain, study.per_uncertain())?;
        let design = design.read("design", n_design, study.per_design())?;
        let found = study.reliability(&design, constraint.read("constraint")?)?;
        beta.write([found.probability.beta()]);
        inputs.write(found.design_point);
        shares.write(found.shares);
        Ok(())
    })
}
