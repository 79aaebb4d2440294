//! A file of named values: a JSON object, or lines of `name = value`.

use crate::text;
use crate::text::regex;
use anyhow::{Context, Result, bail, ensure};
use egro::text::number;
use regex::{Captures, Regex};
use serde_json::Value;
use std::collections::BTreeMap;
use std::sync::LazyLock;

static JSON_TOKEN: LazyLock<Regex> =
    LazyLock::new(|| regex(r#""(?:[^"\\]|\\.)*"|,\s*([\]}])|([^\s\[\]{}:,"]+)"#));

/// The texts given for each name, in the order of the file.
pub struct Listing(BTreeMap<String, Vec<String>>);

fn flatten(value: &Value) -> String {
    match value {
        Value::Array(members) => members.iter().map(flatten).collect::<Vec<_>>().join(" "),
        Value::String(word) => word.clone(),
        other => other.to_string(),
    }
}

/// Bare words are quoted first, since solvers write `NaN`, `.5` and `1.0D+03` into JSON too.
fn from_json(source: &str) -> Result<Listing> {
    let quoted =
        JSON_TOKEN.replace_all(source, |token: &Captures| match (token.get(1), token.get(2)) {
            (Some(bracket), _) => bracket.as_str().to_owned(),
            (_, Some(word)) => Value::from(word.as_str()).to_string(),
            _ => token[0].to_owned(),
        });
    let object: BTreeMap<String, Value> =
        serde_json::from_str(&quoted).context("it is not whole JSON")?;
    Ok(Listing(object.into_iter().map(|(name, value)| (name, vec![flatten(&value)])).collect()))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "[]();\"'".contains(c))
        .map(|word| word.trim_matches(','))
        .filter(|word| !word.is_empty())
}

/// The numbers of a word; a Fortran namelist writes `3*1.5` for three equal ones.
fn numbers_of(word: &str, most: usize) -> Result<Vec<f64>> {
    match word
        .split_once('*')
        .and_then(|(times, value)| Some((times.parse::<usize>().ok()?, value)))
    {
        Some((times, value)) => Ok(vec![number::parse(value)?; times.min(most + 1)]),
        None => Ok(vec![number::parse(word)?]),
    }
}

/// The numbers that a text begins with. What follows, such as a unit, is passed over.
pub fn numbers(text: &str, wanted: usize) -> Result<Vec<f64>> {
    // A space separates members, unless it parts the thousands of the only value.
    if let (1, Ok(value)) = (wanted, number::parse(text)) {
        return Ok(vec![value]);
    }
    let read = |text: &str| {
        let mut found = Vec::new();
        for word in words(text) {
            match numbers_of(word, wanted) {
                Ok(values) => found.extend(values),
                Err(cause) if found.is_empty() => return Err(cause),
                Err(_) => break,
            }
        }
        ensure!(!found.is_empty(), "it has no value");
        Ok(found)
    };
    // A comma separates members, unless their number comes out right with it as a decimal mark.
    match read(text) {
        Ok(found) if found.len() == wanted => Ok(found),
        found if wanted == 1 => found,
        _ => read(&text.replace(',', " ")),
    }
}

fn from_lines(source: &str) -> Listing {
    let mut entries: Vec<(&str, String)> = Vec::new();
    let mut may_go_on = false;
    for line in source.lines().map(|line| line.trim()).filter(|line| !line.starts_with(['#', '!']))
    {
        if let Some((name, value)) = line.split_once('=').or_else(|| line.rsplit_once(':')) {
            entries.push((name.trim().trim_matches(['"', '\'']), value.into()));
            may_go_on = true;
            continue;
        }
        // Fortran breaks a long list into lines.
        let spaced = line.replace(',', " ");
        may_go_on &= !line.is_empty() && words(&spaced).all(|word| numbers_of(word, 0).is_ok());
        if let Some((_, value)) = entries.last_mut().filter(|_| may_go_on) {
            *value += &format!("\n{line}");
        }
    }
    let mut listing = BTreeMap::<String, Vec<String>>::new();
    entries
        .into_iter()
        .for_each(|(name, value)| listing.entry(name.into()).or_default().push(value));
    Listing(listing)
}

impl Listing {
    pub fn parse(source: &str) -> Result<Self> {
        if source.trim_start().starts_with('{') {
            return from_json(source);
        }
        // A solver may print its object on one line of its log.
        let last = source.lines().rfind(|line| line.trim_start().starts_with('{'));
        let parts = last.and_then(|line| Some((from_json(line).ok()?, source.rsplit_once(line)?)));
        let Some((object, (before, after))) = parts else { return Ok(from_lines(source)) };
        let mut listing = from_lines(before);
        for (name, texts) in object.0.into_iter().chain(from_lines(after).0) {
            listing.0.entry(name).or_default().extend(texts);
        }
        Ok(listing)
    }

    /// Another letter case will do where there is no doubt, since Fortran and SPICE change it.
    fn find(&self, name: &str, others: &[&str]) -> Option<&[String]> {
        let lower = name.to_lowercase();
        let mut alike = self
            .0
            .iter()
            .filter(|(own, _)| own.to_lowercase() == lower && !others.contains(&own.as_str()));
        let only = || alike.next().filter(|_| alike.next().is_none()).map(|(_, texts)| texts);
        self.0.get(name).or_else(only).map(Vec::as_slice)
    }

    /// The last value given counts, as when a solver prints each iteration. `others` are all the
    /// names that are looked for.
    pub fn values(&self, name: &str, count: usize, others: &[&str]) -> Result<Vec<f64>> {
        let Some(texts @ [.., last]) = self.find(name, others) else {
            return self.members(name, count, others);
        };
        if count == 1 {
            return numbers(last.trim_start().lines().next().unwrap_or(""), 1);
        }
        let found = numbers(last, count)?;
        if found.len() == 1 && texts.len() == count {
            return Ok(texts
                .iter()
                .map(|text| numbers(text, 1))
                .collect::<Result<Vec<_>>>()?
                .concat());
        }
        Ok(found)
    }

    /// An array that is given as `name[1]` or `name(1)` and so on.
    fn members(&self, name: &str, count: usize, others: &[&str]) -> Result<Vec<f64>> {
        let member = |k: usize| {
            let found = self.find(&format!("{name}[{k}]"), others);
            found.or_else(|| self.find(&format!("{name}({k})"), others))?.last()
        };
        if member(1).is_none() {
            bail!("it is missing; {}", text::suggest(name, self.0.keys().map(String::as_str)));
        }
        ensure!(member(0).is_none(), "it has a member 0; count them from 1");
        let found = (1..=count + 1).map_while(member).map(|text| numbers(text, 1));
        Ok(found.collect::<Result<Vec<_>>>()?.concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(source: &str, count: usize) -> Result<Vec<f64>> {
        Listing::parse(source)?.values("peak stress", count, &["peak stress", "Peak Stress"])
    }

    #[test]
    fn a_value_is_found_however_it_is_printed() {
        for source in [
            "peak stress=1.5",
            " PEAK STRESS =  0.15D+01 MPa at 3\n7",
            "peak stress: 1,5",
            "peak stress =\n 1.5",
            "peak stress = 9\nstep 2\npeak stress = 1.5,\n# peak stress = 7",
            "\"peak stress\" = \"1.5\";",
            r#"{"note": "a, ] b", "other": NaN, "peak stress": .15D1,}"#,
            r#"{"peak stress": ["1.5"]}"#,
            "peak stress = 8\n{\"peak stress\": 9}\n{\"step\": 2, \"peak stress\": 1.5}\nDone",
        ] {
            assert_eq!(read(source, 1).unwrap(), [1.5], "{source}");
        }
    }

    #[test]
    fn an_array_is_found_however_it_is_printed() {
        for source in [
            "peak stress = 1 2.5 2.5",
            "peak stress = [1,2.5,2.5]",
            "peak stress = 1,0; 2,5; 2,5",
            "peak stress = 1.0D0,\n 2*2.5,\n/",
            "peak stress=1\npeak stress=2.5\npeak stress=2.5",
            "peak stress[2]=2.5\npeak stress[1]=1\npeak stress(3)=2.5",
            r#"{"peak stress": [[1], [2.5, 2.5]]}"#,
        ] {
            assert_eq!(read(source, 3).unwrap(), [1.0, 2.5, 2.5], "{source}");
        }
    }

    #[test]
    fn a_space_parts_thousands_as_in_a_table_unless_a_list_is_wanted() {
        assert_eq!(read("peak stress = 1 250", 1).unwrap(), [1250.0]);
        assert_eq!(read("peak stress = 1 250", 2).unwrap(), [1.0, 250.0]);
    }

    #[test]
    fn what_is_doubtful_is_not_guessed() {
        for source in [
            "Peak Stress = 1",
            "peak stress = ****",
            "peak stress =",
            r#"{"peak stress": 1."#,
            r#"{"peak stress": null}"#,
            "Solving\n{\"step\": 1, \"peak stress\": 9}\n{\"step\": 2, \"peak stress\": 1.",
        ] {
            assert!(read(source, 1).is_err(), "{source}");
        }
        assert_eq!(read("peak stress = 1 25,5", 1).unwrap().len(), 2);
    }
}
