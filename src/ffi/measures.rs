//! Distributions, measures, and errors of the simulator.

use super::arguments::{Output, Text, Values};
use super::guard::with_study;
use super::state::egro_problem;

/// Gives a quantity a normal distribution, cut at its range; without one it is uniform. The units
/// are an environment variable's own, those of z for an error, and for a design variable with a
/// tolerance those of its deviation from the nominal value.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_normal(p: Option<&egro_problem>, name: Text, mean: f64, sd: f64) -> i32 {
    with_study(p, |study| study.set_normal(name.read("name")?, mean, sd))
}

/// Chooses how a response is judged, always towards its bad side: "worst" (the default), "mean",
/// "mean_sd" (the mean and level standard deviations), "quantile" (the value that a share level of
/// cases is no worse than), "cvar" (the mean of the cases beyond that) or "nominal" (with no error, and
/// every condition typical). Under "reliability" a constraint is broken with a probability of at most
/// Phi(-level); an array by any member.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_measure(
    p: Option<&egro_problem>,
    response: Text,
    measure: Text,
    level: f64,
) -> i32 {
    with_study(p, |study| {
        study.set_measure(response.read("response")?, measure.read("measure")?, level)
    })
}

/// Allows for simulated values y that are wrong by absolute + relative * |y|. With shape "box" each
/// may be; with "ball" the two sizes bound the length of the vector of all samples' errors.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_simulation_error(
    p: Option<&egro_problem>,
    response: Text,
    absolute: f64,
    relative: f64,
    shape: Text,
) -> i32 {
    with_study(p, |study| {
        study.set_simulation_error(
            response.read("response")?,
            absolute,
            relative,
            shape.read("shape")?,
        )
    })
}

/// Adds count responses, named name[1] and so on, of which the largest is minimised. Where a
/// response is named, name stands for them all.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_peak_objective(p: Option<&egro_problem>, name: Text, count: i32) -> i32 {
    with_study(p, |study| study.add_peak_objective(name.read("name")?, count.max(0) as usize))
}

/// Writes the share of the designs built to this nominal one that meet every constraint, and its
/// standard error. A quantity with no distribution is taken as uniform, and a ball as evenly filled;
/// the summary then says so.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_yield(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    share: Output<f64>,
    error: Output<f64>,
) -> i32 {
    with_study(p, |study| {
        let (share, error) = (share.single("yield")?, error.single("error")?);
        let estimate = study.yield_of(&design.read("design", n_design, study.per_design())?)?;
        share.write([estimate.value]);
        error.write([estimate.error]);
        Ok(())
    })
}
