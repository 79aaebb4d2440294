//! Arrays of outputs, and the limits and labels of members.

use super::arguments::{Text, Values};
use super::guard::with_study;
use super::state::egro_problem;

/// Adds count outputs, named name[1] and so on, that are one smooth quantity in many places. The
/// formula of an array takes them member by member; max, min, sum and mean make one value of them.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_output_array(p: Option<&egro_problem>, name: Text, count: i32) -> i32 {
    with_study(p, |study| study.add_output_array(name.read("name")?, count.max(0) as usize))
}

/// Gives each member of an array of constraints its own limits, at any time. A limit at infinity or
/// DBL_MAX is absent.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_member_limits(
    p: Option<&egro_problem>,
    array: Text,
    lower: Values,
    n_lower: i32,
    upper: Values,
    n_upper: i32,
) -> i32 {
    with_study(p, |study| {
        let name = array.read("array")?;
        let need = (study.definition().limited_array(name)?.count(), "member");
        let lower = lower.read(&format!("lower limits of {name:?}"), n_lower, need)?;
        let upper = upper.read(&format!("upper limits of {name:?}"), n_upper, need)?;
        study.set_member_limits(name, &lower, &upper)
    })
}

/// Says where each member of an array is, as in "66 MHz,67 MHz". Answers and reports show the label
/// beside the member's number. An array with a formula has those of the arrays in it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_member_labels(
    p: Option<&egro_problem>,
    array: Text,
    labels: Text,
) -> i32 {
    with_study(p, |study| study.set_member_labels(array.read("array")?, &labels.list("labels")?))
}
