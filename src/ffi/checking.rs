//! Checking a design by simulation.

use super::arguments::{Output, Text, Values};
use super::guard::with_study;
use super::state::egro_problem;
use crate::robust::Standing;

/// A simulation of the design failed or broke a limit, or the model puts it well beyond one.
pub const EGRO_BREAKS_LIMIT: i32 = 0;
/// The samples do not settle whether the design keeps its limits.
pub const EGRO_NOT_KNOWN: i32 = 1;
/// The design is feasible by the model, and has not been simulated.
pub const EGRO_PREDICTED: i32 = 2;
/// The design is feasible, and simulations of it bear that out.
pub const EGRO_CHECKED: i32 = 3;

/// Makes the next requests check this nominal design, such as a rounded optimum. They count against
/// the budget, and end once a simulation refutes it. Read the result with egro_get_verdict.
#[unsafe(no_mangle)]
pub extern "C" fn egro_check(p: Option<&egro_problem>, design: Values, n_design: i32) -> i32 {
    with_study(p, |study| study.check(&design.read("design", n_design, study.per_design())?))
}

/// Writes 1 if a nominal design is shown feasible, and otherwise 0; and how many simulations within
/// its own scenarios support that. With none, "feasible" is a prediction.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_verdict(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    feasible: Output<i32>,
    checked: Output<i32>,
) -> i32 {
    with_study(p, |study| {
        let (feasible, checked) = (feasible.single("feasible")?, checked.single("checked")?);
        let (is_feasible, count) =
            study.verdict(&design.read("design", n_design, study.per_design())?)?;
        feasible.write([i32::from(is_feasible)]);
        checked.write([i32::try_from(count).unwrap_or(i32::MAX)]);
        Ok(())
    })
}

/// Writes which of the four verdicts a nominal design has: EGRO_BREAKS_LIMIT, EGRO_NOT_KNOWN,
/// EGRO_PREDICTED or EGRO_CHECKED. That of the optimum is also the integer "standing".
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_standing(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    standing: Output<i32>,
) -> i32 {
    with_study(p, |study| {
        let standing = standing.single("standing")?;
        let design = design.read("design", n_design, study.per_design())?;
        standing.write([match study.standing(&design)? {
            Standing::BreaksLimit => EGRO_BREAKS_LIMIT,
            Standing::NotKnown => EGRO_NOT_KNOWN,
            Standing::Predicted => EGRO_PREDICTED,
            Standing::Checked => EGRO_CHECKED,
        }]);
        Ok(())
    })
}

/// Writes the lowest and the highest value of each response over the scenarios of a nominal design,
/// as predicted, or as simulated where that reaches farther. They hold no margin.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_ranges(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    lowest: Output<f64>,
    highest: Output<f64>,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        let lowest = lowest.array("lowest", n_responses, study.per_response())?;
        let highest = highest.array("highest", n_responses, study.per_response())?;
        let ranges = study.ranges(&design.read("design", n_design, study.per_design())?)?;
        lowest.write(ranges.iter().map(|range| range.0));
        highest.write(ranges.iter().map(|range| range.1));
        Ok(())
    })
}

/// Declares the standard deviation of a response between repeated runs; 0 if they always agree.
/// Without it, repeats estimate that where it matters. In a system, name a component or one of its
/// outputs. It may be set at any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_noise(p: Option<&egro_problem>, response: Text, sd: f64) -> i32 {
    with_study(p, |study| study.set_noise(response.read("response")?, sd))
}
