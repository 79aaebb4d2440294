//! The `bind(c)` interface of a C function.

use super::arguments::{Role, arguments};
use super::{c_name, statement};
use crate::declarations::Function;

pub fn interface(function: &Function) -> String {
    let (result, unit) = match function.returns.as_str() {
        "void" => ("", "subroutine"),
        "int32_t" => ("integer(c_int32_t) ", "function"),
        pointer if pointer.ends_with('*') => ("type(c_ptr) ", "function"),
        other => panic!("{}: a result of {other} has no meaning in Fortran", function.name),
    };
    let arguments = arguments(function);
    let names = arguments.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    let mut text = statement(4, &format!("{result}{unit} {}({names}) &", c_name(function)));
    text += &format!("        bind(c, name=\"{}\")\n      import\n", function.name);
    for (name, role) in &arguments {
        let (kind, shape) = declaration(role);
        text += &format!("      {kind} :: {name}{shape}\n");
    }
    text + &format!("    end {unit}\n")
}

/// The Fortran type, and what follows the name.
fn declaration(role: &Role) -> (&'static str, &'static str) {
    match role {
        Role::Handle | Role::UserData => ("type(c_ptr), value", ""),
        Role::Text => ("character(kind=c_char), intent(in)", "(*)"),
        Role::Integer | Role::Length(_) => ("integer(c_int32_t), value", ""),
        Role::Real => ("real(c_double), value", ""),
        Role::InputArray => ("real(c_double), intent(in)", "(*)"),
        Role::OutputArray => ("real(c_double), intent(inout)", "(*)"),
        Role::IntegerResult => ("integer(c_int32_t), intent(inout)", ""),
        Role::RealResult => ("real(c_double), intent(inout)", ""),
        Role::Callback => ("type(c_funptr), value", ""),
    }
}
