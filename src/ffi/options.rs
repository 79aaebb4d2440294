//! Options and counters.

use super::arguments::{Output, Text};
use super::guard::{lend, with_study};
use super::state::egro_problem;
use libc::c_char;

/// Sets an integer option: budget (the most simulations to ask for; may be raised at any time),
/// seed, threads (default 1), initial_samples, gradients (1 if answers will come with them),
/// local_beyond (with gradients and more inputs than this, method auto is local; default 60),
/// check (the most simulations to spend on checking the answer; 0 for none), or sign_off (the most
/// corners and load cases in which to simulate the answer, for the summary and the report).
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_int(p: Option<&egro_problem>, key: Text, value: i32) -> i32 {
    with_study(p, |study| study.set_int(key.read("key")?, value))
}

/// Sets a real option: kappa (standard errors of margin on constraints, default 3), stop_tolerance
/// (default 1e-6 of the responses' spread; 0 spends the whole budget), accuracy (stop once a checked
/// design is within this share of the best; default 0, off), or target (stop once one is this good).
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_real(p: Option<&egro_problem>, key: Text, value: f64) -> i32 {
    with_study(p, |study| study.set_real(key.read("key")?, value))
}

/// Sets a string option: method or surrogate. The message for an unknown word lists the valid ones.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_string(p: Option<&egro_problem>, key: Text, value: Text) -> i32 {
    with_study(p, |study| study.set_string(key.read("key")?, value.read("value")?))
}

/// Reads an integer option, or: calls (answered requests), failures, outage (1 while the simulator
/// is out of order), lost (the simulations that outages took), samples (successful ones,
/// with those added), feasible (1 only if the optimum meets every constraint with its margin),
/// checked (simulations of the optimum itself that support that), standing (its verdict, as
/// egro_get_standing gives it), and the array lengths designs,
/// inputs, outputs (what a simulator returns) and responses (what the answers are of).
/// A component has calls, inputs and outputs, read as in "calls:coupler".
/// "governing:stress" is the number of the member of that array which is worst at the optimum.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_int(p: Option<&egro_problem>, key: Text, value: Output<i32>) -> i32 {
    with_study(p, |study| {
        value.single("value")?.write([study.get_int(key.read("key")?)?]);
        Ok(())
    })
}

/// Reads a real option. The target is NaN until it is set.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_real(p: Option<&egro_problem>, key: Text, value: Output<f64>) -> i32 {
    with_study(p, |study| {
        value.single("value")?.write([study.get_real(key.read("key")?)?]);
        Ok(())
    })
}

/// The names, separated by commas, of the designs, inputs, outputs or responses, with each member
/// of an array as name[k]; or of the "uncertain" quantities, the "reliabilities" (constraints with one,
/// or in a yield), the arrays or the components. Also "labels:material" for a variable, and
/// "inputs:coupler" and "outputs:coupler" for a component. "" if there are none or the key is unknown.
/// Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_names(p: Option<&egro_problem>, key: Text) -> *const c_char {
    lend(p, |study| Ok(study.names(key.read("key")?)?.join(",")))
}
