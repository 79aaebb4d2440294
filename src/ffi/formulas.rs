//! What is known without a simulation.

use super::arguments::Text;
use super::guard::with_study;
use super::state::egro_problem;

/// Adds a value that the simulator returns for formulas to use. It is neither objective nor
/// constraint. The simulator returns outputs and responses together, in the order declared.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_output(p: Option<&egro_problem>, name: Text) -> i32 {
    with_study(p, |study| study.add_output(name.read("name")?))
}

/// Computes a response from inputs as built, outputs and other responses, as in "7850 * b * h^2".
/// That of an array is worked out member by member, where a single value stands for every member.
/// The simulator leaves it out; egro_get_int gives the length of what it returns as "outputs".
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_formula(
    p: Option<&egro_problem>,
    response: Text,
    expression: Text,
) -> i32 {
    with_study(p, |study| {
        study.set_formula(response.read("response")?, expression.read("expression")?)
    })
}

/// Limits an expression in the nominal design. It is not a response, and costs no simulations: no
/// request is for a design that breaks it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_design_constraint(
    p: Option<&egro_problem>,
    name: Text,
    expression: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| {
        study.add_design_constraint(
            name.read("name")?,
            expression.read("expression")?,
            lower,
            upper,
        )
    })
}
