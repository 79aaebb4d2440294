//! Checks a user's expression, and spells it so that `exmex` reads it as a textbook would.
//!
//! On its own, `exmex` takes `-x^2` for `(-x)^2`, knows no `1e-3`, and names no place in an error.

use super::number::{BINARY, UNARY};
use crate::error::{Error, Result, error};
use crate::problem::limits;
use crate::text::spelling::nearest;

/// What a name stands for.
pub enum Meaning<'a> {
    Argument,
    /// Another formula's text.
    Formula(&'a str),
}

/// The names that an expression may use.
pub trait Scope {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>>;

    fn names(&self) -> Vec<&str>;

    /// What they are, for a message.
    fn kinds(&self) -> &'static str;
}

#[derive(Default)]
pub struct Spelling {
    /// With `{0000}` for the first argument, and so on.
    pub text: String,
    pub arguments: Vec<String>,
    /// The formulas that were written out in it.
    pub included: Vec<String>,
    /// Characters read, those of included formulas too.
    length: usize,
}

struct Parser<'a> {
    thing: &'a str,
    scope: &'a dyn Scope,
    source: &'a str,
    rest: &'a str,
    depth: usize,
    spelling: &'a mut Spelling,
}

/// `thing` names the expression in errors.
pub fn spell(thing: &str, source: &str, scope: &dyn Scope) -> Result<Spelling> {
    let mut spelling = Spelling::default();
    Parser { thing, scope, source, rest: source, depth: 0, spelling: &mut spelling }.whole()?;
    Ok(spelling)
}

impl<'a> Parser<'a> {
    fn fault(&self, at: &str, what: impl std::fmt::Display) -> Error {
        let position = self.source[..self.source.len() - at.len()].chars().count() + 1;
        error!(Argument, "{}: at position {position}, {what}", self.thing)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = self
            .rest
            .chars()
            .next()
            .map_or("the expression ends".into(), |c| format!("{c:?} stands"));
        self.fault(self.rest, format_args!("{found} where {wanted} belongs; correct it"))
    }

    /// Takes the symbol if it comes next.
    fn take(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !accepts(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn write(&mut self, text: &str) {
        self.spelling.text += text;
    }

    fn whole(&mut self) -> Result<()> {
        self.spelling.length += self.source.chars().count();
        limits::check(
            &format!("{}, characters", self.thing),
            self.spelling.length,
            limits::FORMULA_CHARACTERS,
        )?;
        self.sum()?;
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    /// Terms and factors, whose order `exmex` gets right.
    fn sum(&mut self) -> Result<()> {
        self.write("(");
        self.signed()?;
        while let Some(operator) =
            ["+", "-", "*", "/"].into_iter().find(|operator| self.take(operator))
        {
            self.write(operator);
            self.signed()?;
        }
        self.write(")");
        Ok(())
    }

    /// A power with any signs before it. Every nesting passes through here.
    fn signed(&mut self) -> Result<()> {
        if self.depth > limits::FORMULA_NESTING {
            let most = limits::FORMULA_NESTING;
            let fault = self.fault(
                self.rest,
                format_args!("the nesting is deeper than the limit of {most}; simplify it"),
            );
            return Err(error!(Limit, "{fault}"));
        }
        let mut is_negative = false;
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.take(sign)) {
            is_negative ^= sign == "-";
        }
        self.write(if is_negative { "(0-" } else { "" });
        self.depth += 1;
        self.operand()?;
        if self.take("^") || self.take("**") {
            self.write(" pow (");
            self.signed()?;
            self.write(")");
        }
        self.depth -= 1;
        self.write(if is_negative { ")" } else { "" });
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        if self.take(")") { Ok(()) } else { Err(self.unexpected("an operator or \")\"")) }
    }

    fn operand(&mut self) -> Result<()> {
        let start = self.rest;
        if self.take("(") {
            return self.sum().and_then(|()| self.close());
        }
        if self.take("{") {
            let name = self.take_while(|c| c != '}');
            return if self.take("}") {
                self.name(name, start)
            } else {
                Err(self.unexpected("\"}\""))
            };
        }
        if start.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let word = self.take_while(|c| c.is_alphanumeric() || c == '_');
        if word.is_empty() {
            return Err(self.unexpected("a number, a name or \"(\""));
        }
        if self.take("(") {
            return self.call(word, start);
        }
        if !self.take("[") {
            return self.name(word, start);
        }
        let number = self.take_while(|c| c.is_ascii_digit() || c == ' ').trim();
        if self.take("]") {
            self.name(&format!("{word}[{number}]"), start)
        } else {
            Err(self.unexpected("a member's number, then \"]\","))
        }
    }

    fn number(&mut self) -> Result<()> {
        let start = self.rest;
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E', 'd', 'D']) {
            self.rest = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            self.take_while(|c| c.is_ascii_digit());
        }
        let text = &start[..start.len() - self.rest.len()];
        let value =
            text.replace(['d', 'D'], "e").parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| {
            self.fault(start, format_args!("{text:?} is not a finite number; correct it"))
        })?;
        self.write(&value.to_string());
        Ok(())
    }

    fn call(&mut self, name: &str, start: &str) -> Result<()> {
        let binary = BINARY.iter().find(|function| function.0 == name);
        if binary.is_none() && UNARY.iter().all(|function| function.0 != name) {
            let functions = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0));
            let nearest = nearest(name, functions).unwrap_or_default();
            return Err(self.fault(
                start,
                format_args!("{name:?} is not a function; the nearest is {nearest:?}"),
            ));
        }
        self.write(if binary.is_some() { "" } else { name });
        self.write("(");
        self.sum()?;
        let mut count = 1;
        while self.take(",") {
            self.write(name);
            self.sum()?;
            count += 1;
        }
        self.write(")");
        self.close()?;
        let (is_right, wanted) = match binary {
            None => (count == 1, "one argument"),
            Some((_, _, false)) => (count == 2, "two arguments"),
            Some((_, _, true)) => (count >= 2, "two arguments or more"),
        };
        if is_right {
            Ok(())
        } else {
            Err(self.fault(start, format_args!("{name} has {count}; give it {wanted}")))
        }
    }

    fn name(&mut self, name: &str, start: &str) -> Result<()> {
        match self.scope.meaning(name) {
            Some(Meaning::Argument) => {
                let arguments = &mut self.spelling.arguments;
                let place =
                    arguments.iter().position(|known| known == name).unwrap_or(arguments.len());
                arguments.extend((place == arguments.len()).then(|| name.into()));
                self.write(&format!("{{{place:04}}}"));
            }
            Some(Meaning::Formula(source)) => {
                self.spelling.included.push(name.into());
                Parser { source, rest: source, spelling: self.spelling, ..*self }.whole()?;
            }
            None if name == "pi" => self.write(&std::f64::consts::PI.to_string()),
            None => {
                let mend = nearest(name, self.scope.names())
                    .map_or("declare it first".into(), |known| {
                        format!("the nearest name is {known:?}")
                    });
                return Err(self
                    .fault(start, format_args!("{name:?} is not {}; {mend}", self.scope.kinds())));
            }
        }
        Ok(())
    }
}
