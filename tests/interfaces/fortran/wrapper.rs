//! The procedure of `egro_problem` that passes its arguments on to a C function.

use super::arguments::{Role, arguments};
use super::{c_name, statement};
use crate::declarations::Function;

/// The pieces of a procedure that its arguments decide.
#[derive(Default)]
struct Pieces {
    dummies: Vec<String>,
    declarations: Vec<String>,
    locals: Vec<String>,
    before: Vec<String>,
    passed: Vec<String>,
    after: Vec<String>,
}

impl Pieces {
    fn dummy(&mut self, kind: &str, name: &str, shape: &str) {
        self.dummies.push(name.into());
        self.declarations.push(format!("{kind} :: {name}{shape}"));
    }

    /// `None` for a role that needs a wrapper written by hand.
    fn add(&mut self, name: &str, role: &Role) -> Option<()> {
        let (kind, shape, passed) = match role {
            Role::Text => ("character(*), intent(in)", "", format!("cstr({name})")),
            Role::Integer => ("integer, intent(in)", "", format!("int({name}, c_int32_t)")),
            Role::Real => ("real(c_double), intent(in)", "", name.into()),
            Role::InputArray => ("real(c_double), intent(in)", "(:)", name.into()),
            Role::OutputArray => ("real(c_double), intent(inout)", "(:)", name.into()),
            // A refused call writes nothing, so results start at zero.
            Role::RealResult => {
                self.before.push(format!("{name} = 0"));
                ("real(c_double), intent(out)", "", name.into())
            }
            // The default integer need not have 32 bits.
            Role::IntegerResult => {
                let local = format!("{name}_from_c");
                self.locals.push(format!("integer(c_int32_t) :: {local}"));
                self.before.push(format!("{local} = 0"));
                self.after.push(format!("{name} = {local}"));
                ("integer, intent(out)", "", local)
            }
            Role::Length(arrays) => {
                self.passed.push(shortest(arrays));
                return Some(());
            }
            Role::Handle | Role::Callback | Role::UserData => return None,
        };
        self.dummy(kind, name, shape);
        self.passed.push(passed);
        Some(())
    }
}

fn shortest(arrays: &[&str]) -> String {
    let lengths = arrays.iter().map(|name| format!("length({name})")).collect::<Vec<_>>();
    if let [only] = &lengths[..] { only.clone() } else { format!("min({})", lengths.join(", ")) }
}

pub fn wrapper(function: &Function) -> String {
    plain_wrapper(function).unwrap_or_else(|| {
        panic!("{} is not plain; write its wrapper in bindings/fortran/src", function.name)
    })
}

fn plain_wrapper(function: &Function) -> Option<String> {
    let arguments = arguments(function);
    let [(_, Role::Handle), others @ ..] = &arguments[..] else { return None };
    let mut pieces = Pieces { passed: vec!["self%handle".into()], ..Pieces::default() };
    let intent = if function.returns == "int32_t" { "inout" } else { "in" };
    pieces.dummy(&format!("class(egro_problem), intent({intent})"), "self", "");
    others.iter().try_for_each(|(name, role)| pieces.add(name, role))?;

    let call = format!("{}({})", c_name(function), pieces.passed.join(", "));
    let (unit, result, action) = match function.returns.as_str() {
        "int32_t" => {
            pieces.dummy("integer, intent(out), optional", "stat", "");
            pieces.dummy("character(*), intent(inout), optional", "errmsg", "");
            ("subroutine", "", format!("call pass_status(self, stat, errmsg, {call})"))
        }
        "const char *" => {
            pieces.locals.push("character(:), allocatable :: words".into());
            ("function", " result(words)", format!("call copy_text({call}, words)"))
        }
        _ => return None,
    };
    let Pieces { dummies, declarations, locals, before, after, .. } = pieces;
    let heading = format!("{unit} {}({}){result}", function.short_name(), dummies.join(", "));
    let body = [declarations, locals, before, vec![action], after].concat();
    let body: String = body.iter().map(|line| statement(4, line)).collect();
    Some(format!("{}{body}  end {unit}\n", statement(2, &heading)))
}

#[test]
fn each_integer_result_has_a_local_of_its_own() {
    let text = wrapper(&Function::parse(
        "int32_t egro_rate(egro_problem *p, const double *x, int32_t n_x, int32_t *a, int32_t *b)",
    ));
    assert!(text.starts_with("  subroutine rate(self, x, a, b, stat, errmsg)\n"), "{text}");
    assert!(text.contains("c_rate(self%handle, x, length(x), a_from_c, b_from_c)"), "{text}");
    assert!(text.ends_with("a = a_from_c\n    b = b_from_c\n  end subroutine\n"), "{text}");
}

#[test]
#[should_panic(expected = "egro_watch is not plain")]
fn a_callback_needs_a_wrapper_by_hand() {
    wrapper(&Function::parse("int32_t egro_watch(egro_problem *p, egro_progress f, void *user)"));
}
