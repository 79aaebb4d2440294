//! What a design review needs, and a model to hand on.

use super::arguments::{Output, Text, Values};
use super::guard::{lend, with_study};
use super::state::egro_problem;
use libc::c_char;

/// Names the unit of a variable, a response, an output or a constraint on the design, at any time.
/// It is shown in the summary and the report, and converts nothing.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_unit(p: Option<&egro_problem>, name: Text, text: Text) -> i32 {
    with_study(p, |study| study.set_unit(name.read("name")?, text.read("text")?))
}

/// Writes the Sobol indices of a response of a nominal design, in the order of egro_names "uncertain":
/// the share of its variance that each quantity causes alone, and together with the others. An array
/// stands for its governing member. Quantities that are not independent get the indices of their group.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_sensitivities(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    response: Text,
    first_order: Output<f64>,
    total: Output<f64>,
    n_uncertain: i32,
) -> i32 {
    with_study(p, |study| {
        let first_order = first_order.array("first_order", n_uncertain, study.per_uncertain())?;
        let total = total.array("total", n_uncertain, study.per_uncertain())?;
        let design = design.read("design", n_design, study.per_design())?;
        let indices = study.sensitivities(&design, response.read("response")?)?;
        first_order.write(indices.iter().map(|own| own.0));
        total.write(indices.iter().map(|own| own.1));
        Ok(())
    })
}

/// As egro_predict, for many points that are laid end to end. The values and the errors follow point by
/// point, so n_values is the number of points times the number of responses.
#[unsafe(no_mangle)]
pub extern "C" fn egro_predict_many(
    p: Option<&egro_problem>,
    points: Values,
    n_numbers: i32,
    values: Output<f64>,
    errors: Output<f64>,
    n_values: i32,
) -> i32 {
    with_study(p, |study| {
        let length = n_numbers.max(0) as usize;
        let need = (study.count_points(length)? * study.per_response().0, "response at each point");
        let (values, errors) =
            (values.array("values", n_values, need)?, errors.array("errors", n_values, need)?);
        let estimates = study.predict_many(&points.read(
            "points",
            n_numbers,
            (length, "input of each point"),
        )?)?;
        values.write(estimates.iter().map(|own| own.value));
        errors.write(estimates.iter().map(|own| own.error));
        Ok(())
    })
}

/// The plots of the report as JSON, for drawing them elsewhere. Empty on an error; valid until the next
/// call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_plots(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| study.plots())
}

/// Writes the study as it stands as a new journal, for egro_load. An existing journal is never replaced.
#[unsafe(no_mangle)]
pub extern "C" fn egro_export_journal(p: Option<&egro_problem>, path: Text) -> i32 {
    with_study(p, |study| study.export_journal(path.path()?))
}
