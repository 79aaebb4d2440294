//! What each parameter of a C function is for, as its type and its neighbours tell.

use crate::declarations::Function;

pub enum Role<'a> {
    Handle,
    Text,
    Integer,
    Real,
    /// An `n_...` after arrays, with their names.
    Length(Vec<&'a str>),
    InputArray,
    OutputArray,
    IntegerResult,
    /// A `double *` that no length follows.
    RealResult,
    Callback,
    UserData,
}

/// The name and role of each parameter.
pub fn arguments(function: &Function) -> Vec<(&str, Role<'_>)> {
    let list = &function.parameters;
    let is_reals = |(kind, _): &&(String, String)| kind.ends_with("double *");
    let is_count = |(kind, name): &(String, String)| kind == "int32_t" && name.starts_with("n_");
    let has_length = |i: usize| list[i..].iter().find(|next| !is_reals(next)).is_some_and(is_count);
    let role = |i: usize| match list[i].0.as_str() {
        "egro_problem *" => Role::Handle,
        "const char *" => Role::Text,
        "int32_t" => {
            let start = i - list[..i].iter().rev().take_while(is_reals).count();
            if start < i && is_count(&list[i]) {
                Role::Length(list[start..i].iter().map(|(_, name)| name.as_str()).collect())
            } else {
                Role::Integer
            }
        }
        "double" => Role::Real,
        "const double *" if has_length(i) => Role::InputArray,
        "double *" if has_length(i) => Role::OutputArray,
        "double *" => Role::RealResult,
        "int32_t *" if !list.get(i + 1).is_some_and(is_count) => Role::IntegerResult,
        "void *" => Role::UserData,
        callback if callback.starts_with("egro_") => Role::Callback,
        other => panic!("{}: `{other} {}` has no meaning in Fortran", function.name, list[i].1),
    };
    (0..list.len()).map(|i| (list[i].1.as_str(), role(i))).collect()
}
