//! A file of named values: a JSON object, or lines of `name = value`.

use super::json::{Member, Scanner};
use super::stream::Line;
use super::values::{Notation, Value};
use crate::text;
use anyhow::{Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};

/// Other names are kept only to suggest one, and a log may have millions.
const MOST_OTHER_NAMES: usize = 2000;
const LONGEST_OTHER_NAME: usize = 100;

/// A value as it is printed, and its line.
type Given = (String, usize);

/// What is given for one name.
#[derive(Default)]
struct Entry {
    /// In the order of the file. Beyond one for each member, only the last is kept.
    texts: Vec<Given>,
    /// The lines that may yet continue the last.
    lines_left: usize,
}

/// Takes a file line by line, and keeps only what is given for the names that are wanted.
#[derive(Default)]
pub struct Listing {
    /// The count of each, by its name in lower case.
    wanted: BTreeMap<String, usize>,
    notation: Notation,
    entries: BTreeMap<String, Entry>,
    other_names: BTreeSet<String>,
    /// The name whose list the next line may continue.
    open: Option<String>,
    is_started: bool,
    /// The object that the file begins with, while it is being read.
    scanner: Option<Scanner>,
    /// The members of the last object, which a solver may print on one line of its log.
    object: Vec<Member>,
}

/// How many values are wanted under a name, which may be that of a member, such as `name[2]`.
fn wanted_count(wanted: &BTreeMap<String, usize>, name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    wanted.get(&name).copied().or_else(|| {
        let (array, number) = name.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
        (number.parse::<usize>().ok()? <= wanted.get(array)? + 1).then_some(1)
    })
}

impl Listing {
    pub fn new<'a>(names: impl Iterator<Item = (&'a str, usize)>, notation: Notation) -> Self {
        let mut wanted = BTreeMap::new();
        for (name, count) in names {
            let most: &mut usize = wanted.entry(name.to_lowercase()).or_default();
            *most = count.max(*most);
        }
        Self { wanted, notation, ..Self::default() }
    }

    /// Returns whether the name is wanted.
    fn add(&mut self, name: &str, text: &str, line: usize) -> bool {
        let Some(count) = wanted_count(&self.wanted, name) else {
            if self.other_names.len() < MOST_OTHER_NAMES && name.len() <= LONGEST_OTHER_NAME {
                self.other_names.insert(name.into());
            }
            return false;
        };
        let entry = self.entries.entry(name.into()).or_default();
        if entry.texts.last().is_none_or(|last| last.1 <= line) {
            // Only the last text can be the whole list, so the one before is cut to its first member.
            if let Some((earlier, _)) = entry.texts.last_mut().filter(|own| own.0.len() > 200) {
                *earlier = earlier.chars().take(200).collect();
            }
            entry.texts.truncate(count);
            entry.texts.push((text.into(), line));
            entry.lines_left = count + 1;
        }
        true
    }

    /// Fortran breaks a long list into lines.
    fn continue_list(&mut self, line: &str) {
        let words = line.split(|c: char| c.is_whitespace() || ",[]();\"'".contains(c));
        let mut words = words.filter(|word| !word.is_empty());
        let entry = self.open.as_ref().and_then(|name| self.entries.get_mut(name));
        match entry.filter(|entry| entry.lines_left > 0 && !line.is_empty()) {
            Some(entry) if words.all(|word| self.notation.values_of(word, 0).is_ok()) => {
                entry.lines_left -= usize::from(line.contains(|c: char| c.is_ascii_digit()));
                entry
                    .texts
                    .last_mut()
                    .into_iter()
                    .for_each(|(text, _)| *text += &format!("\n{line}"));
            }
            _ => self.open = None,
        }
    }

    pub fn read(&mut self, Line { text, number, .. }: Line) {
        let line = text.trim();
        let starts_object = line.starts_with('{');
        if starts_object && self.scanner.is_none() {
            (self.scanner, self.open) = (Some(Scanner::default()), None);
            self.object.clear();
        } else if self.scanner.is_none() {
            self.is_started |= !line.is_empty();
        }
        if let Some(scanner) = &mut self.scanner {
            let is_wanted = |name: &str| wanted_count(&self.wanted, name).is_some();
            scanner.read(text, number, is_wanted, |member| {
                if self.object.len() < MOST_OTHER_NAMES || is_wanted(&member.name) {
                    self.object.push(member);
                }
            });
            // Only an object that the file begins with may run over lines.
            if self.is_started && !scanner.is_complete && text.ends_with('\n') {
                self.object.clear();
                self.scanner = None;
            } else if scanner.is_complete {
                (self.scanner, self.is_started) = (None, true);
            }
        } else if line.starts_with(['#', '!']) {
        } else if let Some((name, value)) = line.split_once('=').or_else(|| line.rsplit_once(':')) {
            let name = name.trim().trim_matches(['"', '\'']);
            self.open = self.add(name, value, number).then(|| name.into());
        } else {
            self.continue_list(line);
        }
    }

    /// Called after the last line.
    pub fn finish(mut self) -> Result<Self> {
        ensure!(self.scanner.is_none(), "it is not whole JSON");
        for Member { name, text, line } in std::mem::take(&mut self.object) {
            self.add(&name, &text, line);
        }
        Ok(self)
    }

    /// Another letter case will do where there is no doubt, since Fortran and SPICE change it.
    fn find(&self, name: &str, others: &[&str]) -> Option<&[Given]> {
        let lower = name.to_lowercase();
        let is_alike = |own: &str| own.to_lowercase() == lower && !others.contains(&own);
        let mut alike = self.entries.iter().filter(|(own, _)| is_alike(own));
        let only = || alike.next().filter(|_| alike.next().is_none()).map(|(_, entry)| entry);
        self.entries.get(name).or_else(only).map(|entry| &entry.texts[..])
    }

    /// The last value given counts, as when a solver prints each iteration. `others` are all the
    /// names that are looked for.
    pub fn values(
        &self,
        name: &str,
        count: usize,
        notation: &Notation,
        others: &[&str],
    ) -> Result<Vec<Value>> {
        let one_each = |texts: &[&Given]| -> Result<Vec<Value>> {
            let found = texts.iter().map(|(text, line)| notation.values(text, 1, *line));
            Ok(found.collect::<Result<Vec<_>>>()?.concat())
        };
        let Some(texts @ [.., (last, line)]) = self.find(name, others) else {
            return one_each(&self.members(name, count, others)?);
        };
        if count == 1 {
            let mut lines = (*line..).zip(last.lines()).filter(|(_, text)| !text.trim().is_empty());
            let (line, text) = lines.next().unwrap_or((*line, ""));
            return notation.values(text, 1, line);
        }
        let found = notation.values(last, count, *line)?;
        if found.len() == 1 && texts.len() == count {
            return one_each(&Vec::from_iter(texts));
        }
        Ok(found)
    }

    /// An array that is given as `name[1]` or `name(1)` and so on.
    fn members(&self, name: &str, count: usize, others: &[&str]) -> Result<Vec<&Given>> {
        let member = |k: usize| {
            let found = self.find(&format!("{name}[{k}]"), others);
            found.or_else(|| self.find(&format!("{name}({k})"), others))?.last()
        };
        if member(1).is_none() {
            let names = self.entries.keys().chain(&self.other_names).map(String::as_str);
            bail!("it is missing; {}", text::suggest(name, names));
        }
        ensure!(member(0).is_none(), "it has a member 0; count them from 1");
        Ok((1..=count + 1).map_while(member).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(source: &str, count: usize) -> Result<Vec<f64>> {
        let (name, notation) = ("peak stress", Notation::default());
        let mut listing = Listing::new([(name, count)].into_iter(), notation.clone());
        for (number, text) in (1..).zip(source.split_inclusive('\n')) {
            listing.read(Line { text, place: 0, number });
        }
        let found = listing.finish()?.values(name, count, &notation, &[name, "Peak Stress"])?;
        Ok(found.into_iter().map(|value| value.number).collect())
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
            "\n{\n \"a\": {\"peak stress\": 9},\n \"peak\\u0020stress\":\n 1.5, \"b\": \"\\\"}\"\n}\n",
            "{\"peak stress\": 9}\n{\"peak stress\": 1.5}\n",
            "Solving\nsolver\n{\n  tolerance 1;\n}\npeak stress = 1.5",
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
            r#"{"peak stress": {"at": 3}}"#,
            "Solving\n{\"step\": 1, \"peak stress\": 9}\n{\"step\": 2, \"peak stress\": 1.",
        ] {
            assert!(read(source, 1).is_err(), "{source}");
        }
        assert_eq!(read("peak stress = 1 25,5", 1).unwrap().len(), 2);
    }
}
