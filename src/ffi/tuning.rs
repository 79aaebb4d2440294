//! Tolerances as decisions, and tunings that are set for each built unit.

use super::arguments::{Output, Text, Values};
use super::guard::with_study;
use super::state::egro_problem;

/// Adds a design variable that only formulas see. It is part of a design, and no input of a simulation.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_auxiliary(
    p: Option<&egro_problem>,
    name: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.add_auxiliary(name.read("name")?, lower, upper))
}

/// Makes a design variable's tolerance, each way, an expression in the nominal and auxiliary variables; or
/// its standard deviation, if it already has a scatter. It can be changed at any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_tolerance_formula(
    p: Option<&egro_problem>,
    design: Text,
    expression: Text,
) -> i32 {
    with_study(p, |study| {
        study.set_tolerance_formula(design.read("design")?, expression.read("expression")?)
    })
}

/// Adds an input that is set for each built unit. It follows the environment variables, and is no part
/// of a design.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_tuning(
    p: Option<&egro_problem>,
    name: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.add_tuning(name.read("name")?, lower, upper))
}

/// Names the uncertain quantities, separated by commas, that are known when a tuning is set; "" for none.
/// By default those are every tolerance, scatter and shared error, and no condition. It can be changed at
/// any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_observed(p: Option<&egro_problem>, tuning: Text, names: Text) -> i32 {
    with_study(p, |study| {
        let names = names.list("names")?;
        study.set_observed(tuning.read("tuning")?, if names == [""] { &[] } else { &names })
    })
}

/// Writes the setting of each tuning for a unit that is built to this nominal design, and whether the
/// unit is then expected to keep the limits that they act on. What was measured on it is in the order of
/// egro_names "observed": a design variable as built, a shared error from -1 to 1, or a condition. NaN
/// stands for a quantity that is not yet known, and a tuning that observes one is set to NaN.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tune(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    measured: Values,
    n_measured: i32,
    settings: Output<f64>,
    n_settings: i32,
    keeps_limits: Output<i32>,
) -> i32 {
    with_study(p, |study| {
        let settings = settings.array("settings", n_settings, study.per_tuning())?;
        let keeps_limits = keeps_limits.single("keeps_limits")?;
        let design = design.read("design", n_design, study.per_design())?;
        let measured = match study.per_observed() {
            // An empty array may have no address.
            (0, _) if n_measured == 0 => Vec::new(),
            need => measured.read("measured", n_measured, need)?,
        };
        let found = study.tune(&design, &measured)?;
        settings.write(found.settings);
        keeps_limits.write([found.keeps_limits.into()]);
        Ok(())
    })
}
