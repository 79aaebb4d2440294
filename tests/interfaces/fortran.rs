//! The constants and the interface block of the Fortran module.

use crate::declarations::{Function, constants, functions};

const START: &str = "  ! Generated from egro.h by `make header`.\n";
const END: &str = "  ! End of the generated part.\n";

/// A C type as a Fortran type, and what follows the name.
fn translate(kind: &str) -> (&'static str, &'static str) {
    match kind {
        "int32_t" => ("integer(c_int32_t), value", ""),
        "int32_t *" => ("integer(c_int32_t), intent(inout)", ""),
        "double" => ("real(c_double), value", ""),
        "double *" => ("real(c_double), intent(inout)", "(*)"),
        "const double *" => ("real(c_double), intent(in)", "(*)"),
        "const char *" => ("character(kind=c_char), intent(in)", "(*)"),
        "egro_problem *" | "void *" => ("type(c_ptr), value", ""),
        callback if callback.starts_with("egro_") => ("type(c_funptr), value", ""),
        other => panic!("{other} has no meaning in Fortran"),
    }
}

fn interface(function: &Function) -> String {
    let (result, unit) = match function.returns.as_str() {
        "void" => ("", "subroutine"),
        "int32_t" => ("integer(c_int32_t) ", "function"),
        _ => ("type(c_ptr) ", "function"),
    };
    let names: Vec<&str> = function.parameters.iter().map(|(_, name)| name.as_str()).collect();
    let (short, list) = (function.short_name(), names.join(", "));
    let mut text = format!(
        "    {result}{unit} c_{short}({list}) &\n        bind(c, name=\"{}\")\n      import\n",
        function.name
    );
    for (kind, name) in &function.parameters {
        let (kind, shape) = translate(kind);
        text += &format!("      {kind} :: {name}{shape}\n");
    }
    text + &format!("    end {unit}\n")
}

pub fn with_current_declarations(module: &str) -> String {
    let mut text = module.split_once(START).unwrap().0.to_owned() + START;
    for (name, value) in constants() {
        text += &format!("  integer, parameter, public :: {name} = {value}\n");
    }
    text += "\n  interface\n";
    text.extend(functions().iter().map(interface));
    text + "  end interface\n" + END + module.split_once(END).unwrap().1
}
