//! Reads a user's expression as a textbook would, and names the place of a mistake.

use super::expression::{Expression, Leaf, Step};
use super::functions::{BINARY, POWER, REDUCTIONS, Reduction, SQRT, UNARY};
use super::parsed::Formula;
use crate::error::{Error, Result, error};
use crate::problem::limits;
use crate::text::spelling::nearest;

/// What a name stands for.
pub enum Meaning<'a> {
    Argument,
    /// An argument with so many members.
    Array(usize),
    /// Another formula's text.
    Formula(&'a str),
    /// That of an array with so many members.
    ArrayFormula(&'a str, usize),
    /// That of an array, for the member of this number.
    MemberFormula(&'a str, usize),
}

/// The names that an expression may use.
pub trait Scope {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>>;

    fn names(&self) -> Vec<&str>;

    /// What they are, for a message.
    fn kinds(&self) -> &'static str;
}

struct Parser<'a> {
    thing: &'a str,
    scope: &'a dyn Scope,
    source: &'a str,
    rest: &'a str,
    depth: usize,
    /// The number of the member that an array stands for, if only one is wanted.
    member: Option<usize>,
    /// Characters read, those of included formulas too.
    length: &'a mut usize,
    /// Inside a reduction, its expression and its array are those of the reduction.
    formula: &'a mut Formula,
}

/// `thing` names the expression in errors.
impl Formula {
    /// `thing` names it in errors.
    pub fn new(thing: &str, text: &str, scope: &dyn Scope) -> Result<Self> {
        parse(thing, text, scope)
    }
}

fn parse(thing: &str, source: &str, scope: &dyn Scope) -> Result<Formula> {
    let mut parsed = Formula { text: source.into(), ..Formula::default() };
    let (length, formula, rest) = (&mut 0, &mut parsed, source);
    let mut parser = Parser { thing, scope, source, rest, depth: 0, member: None, length, formula };
    parsed.expression.result = parser.whole()?;
    Ok(parsed)
}

/// Whether the text after a function's "(" has a comma of that function's own.
fn has_more_arguments(text: &str) -> bool {
    let (mut depth, mut is_in_name) = (0, false);
    for c in text.chars() {
        match c {
            '{' | '}' => is_in_name = c == '{',
            _ if is_in_name => {}
            ',' | ')' if depth == 0 => return c == ',',
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
    }
    false
}

/// Each method that reads a part of the expression returns the step that gives its value.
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

    fn push(&mut self, step: Step) -> usize {
        self.formula.expression.push(step)
    }

    fn whole(&mut self) -> Result<usize> {
        *self.length += self.source.chars().count();
        let things = format!("{}, characters", self.thing);
        limits::check(&things, *self.length, limits::FORMULA_CHARACTERS)?;
        let sum = self.sum()?;
        if self.rest.is_empty() { Ok(sum) } else { Err(self.unexpected("an operator")) }
    }

    fn sum(&mut self) -> Result<usize> {
        let mut sum = self.product()?;
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.take(sign)) {
            let (step, term) =
                (if sign == "+" { Step::Add } else { Step::Subtract }, self.product()?);
            sum = self.push(step(sum, term));
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<usize> {
        let mut product = self.signed()?;
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.take(sign)) {
            let step = if sign == "*" { Step::Multiply } else { Step::Divide };
            let factor = self.signed()?;
            product = self.push(step(product, factor));
        }
        Ok(product)
    }

    /// A power with any signs before it. Every nesting passes through here.
    fn signed(&mut self) -> Result<usize> {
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
        self.depth += 1;
        let mut value = self.operand()?;
        if self.take("^") || self.take("**") {
            let exponent = self.signed()?;
            value = self.push(match self.formula.expression.steps[exponent] {
                Step::Constant(2.0) => Step::Multiply(value, value),
                Step::Constant(0.5) => Step::Unary(SQRT, value),
                _ => Step::Binary(POWER, value, exponent),
            });
        }
        self.depth -= 1;
        if is_negative {
            let zero = self.push(Step::Constant(0.0));
            value = self.push(Step::Subtract(zero, value));
        }
        Ok(value)
    }

    fn close(&mut self) -> Result<()> {
        if self.take(")") { Ok(()) } else { Err(self.unexpected("an operator or \")\"")) }
    }

    fn operand(&mut self) -> Result<usize> {
        let start = self.rest;
        if self.take("(") {
            return self.sum().and_then(|sum| self.close().and(Ok(sum)));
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

    fn number(&mut self) -> Result<usize> {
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
        Ok(self.push(Step::Constant(value)))
    }

    fn leaf(&mut self, leaf: Leaf) -> usize {
        let is_same = |(_, known): &&(usize, Leaf)| match (known, &leaf) {
            (Leaf::Single(a), Leaf::Single(b)) | (Leaf::Array(a), Leaf::Array(b)) => a == b,
            _ => false,
        };
        if let Some(&(step, _)) = self.formula.expression.leaves.iter().find(is_same) {
            return step;
        }
        let step = self.push(Step::Leaf);
        self.formula.expression.leaves.push((step, leaf));
        step
    }

    fn reduction(&mut self, name: &str, kind: Reduction, start: &str) -> Result<usize> {
        let (expression, array, member) = (
            std::mem::take(&mut self.formula.expression),
            self.formula.array.take(),
            self.member.take(),
        );
        let result = self.sum()?;
        self.member = member;
        let inner = std::mem::replace(&mut self.formula.expression, expression);
        let array = std::mem::replace(&mut self.formula.array, array);
        let has_more = self.rest.starts_with(',');
        if !has_more {
            self.close()?;
        }
        let Some((_, count)) = array.filter(|_| !has_more) else {
            let others =
                if matches!(name, "max" | "min") { ", or two arguments or more" } else { "" };
            return Err(
                self.fault(start, format_args!("{name} needs one array{others}; give it that"))
            );
        };
        self.formula.most_reduced = self.formula.most_reduced.max(count);
        Ok(self.leaf(Leaf::Reduction(kind, count, Expression { result, ..inner })))
    }

    fn call(&mut self, name: &str, start: &str) -> Result<usize> {
        let unary = UNARY.iter().find(|function| function.0 == name);
        let binary = BINARY.iter().find(|function| function.0 == name);
        if let Some(&(_, kind)) = REDUCTIONS.iter().find(|function| function.0 == name)
            && (binary.is_none() || !has_more_arguments(self.rest))
        {
            return self.reduction(name, kind, start);
        }
        if unary.is_none() && binary.is_none() {
            let functions = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0));
            let nearest =
                nearest(name, functions.chain(REDUCTIONS.map(|f| f.0))).unwrap_or_default();
            return Err(self.fault(
                start,
                format_args!("{name:?} is not a function; the nearest is {nearest:?}"),
            ));
        }
        let mut operands = vec![self.sum()?];
        while self.take(",") {
            operands.push(self.sum()?);
        }
        self.close()?;
        let wanted = match (unary, binary, &operands[..]) {
            (Some(&(_, function)), _, &[only]) => return Ok(self.push(Step::Unary(function, only))),
            (_, Some(&(_, function, takes_more)), &[first, ref others @ ..])
                if others.len() == 1 || (takes_more && !others.is_empty()) =>
            {
                let apply = |a, &b| self.push(Step::Binary(function, a, b));
                return Ok(others.iter().fold(first, apply));
            }
            (_, None, _) => "one argument",
            (_, Some((_, _, false)), _) => "two arguments",
            (_, Some((_, _, true)), _) => "two arguments or more",
        };
        Err(self.fault(start, format_args!("{name} has {}; give it {wanted}", operands.len())))
    }

    /// The number of an argument, which has `count` members if it is an array.
    fn argument(&mut self, name: &str, count: Option<usize>) -> usize {
        let Formula { arguments, counts, .. } = &mut *self.formula;
        arguments.iter().position(|known| known == name).unwrap_or_else(|| {
            arguments.push(name.into());
            counts.push(count);
            counts.len() - 1
        })
    }

    /// Notes an array that is taken member by member, with all the others that are.
    fn meet_array(&mut self, name: &str, count: usize, start: &str) -> Result<()> {
        let (other, known) = self.formula.array.get_or_insert_with(|| (name.into(), count)).clone();
        if known == count {
            return Ok(());
        }
        Err(self.fault(start, format_args!(
            "{name:?} has {count} members and {other:?} has {known}; use arrays of one length, or reduce one with max, min, sum or mean"
        )))
    }

    fn include(&mut self, name: &str, source: &str, member: Option<usize>) -> Result<usize> {
        self.formula.included.push(name.into());
        let (length, formula) = (&mut *self.length, &mut *self.formula);
        let (thing, scope, depth) = (self.thing, self.scope, self.depth);
        Parser { thing, scope, source, rest: source, depth, member, length, formula }.whole()
    }

    fn name(&mut self, name: &str, start: &str) -> Result<usize> {
        match (self.scope.meaning(name), self.member) {
            (Some(Meaning::Array(_) | Meaning::ArrayFormula(..)), Some(number)) => {
                self.name(&format!("{name}[{number}]"), start)
            }
            (Some(Meaning::Argument), _) => {
                let argument = self.argument(name, None);
                Ok(self.leaf(Leaf::Single(argument)))
            }
            (Some(Meaning::Array(count)), None) => {
                self.meet_array(name, count, start)?;
                let argument = self.argument(name, Some(count));
                Ok(self.leaf(Leaf::Array(argument)))
            }
            (Some(Meaning::Formula(source)), _) => self.include(name, source, None),
            (Some(Meaning::ArrayFormula(source, count)), None) => {
                self.meet_array(name, count, start)?;
                self.include(name, source, None)
            }
            (Some(Meaning::MemberFormula(source, number)), _) => {
                self.include(name, source, Some(number))
            }
            (None, _) if name == "pi" => Ok(self.push(Step::Constant(std::f64::consts::PI))),
            (None, _) => {
                let mend = nearest(name, self.scope.names())
                    .map_or("declare it first".into(), |known| {
                        format!("the nearest name is {known:?}")
                    });
                Err(self
                    .fault(start, format_args!("{name:?} is not {}; {mend}", self.scope.kinds())))
            }
        }
    }
}
