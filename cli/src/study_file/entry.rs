//! The values of a TOML file, each of which knows its line.

use crate::text;
use crate::text::regex;
use anyhow::{Context, Error, Result, anyhow};
use egro::text::number;
use regex::{Captures, Regex, RegexBuilder};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use toml::de::{DeTable, DeValue};

pub struct Source {
    pub path: PathBuf,
    text: String,
}

/// Rewrites the numbers that Fortran has and TOML lacks, such as `1.0D+03`, `.5` and `5.`.
fn with_plain_numbers(source: &str) -> String {
    let token = regex(
        r#"(?s)"""(?:[^\\]|\\.)*?"""|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#[^\n]*|[\w.+-]+"#,
    );
    let foreign = regex(
        r"^[-+]?(?:[0-9]+\.?[0-9]*[dD][-+]?[0-9]+|(?:\.[0-9]+|[0-9]+\.)(?:[dDeE][-+]?[0-9]+)?)$",
    );
    let plain = |found: &Captures| match number::parse(&found[0]) {
        Ok(value) if foreign.is_match(&found[0]) => format!("{value:?}"),
        _ => found[0].to_owned(),
    };
    token.replace_all(source, plain).replace('\u{a0}', " ")
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path).with_context(|| {
            format!("{} cannot be read (`egro init` writes a study to start from)", path.display())
        })?;
        Ok(Self { path: path.into(), text: with_plain_numbers(&text) })
    }

    fn fault(&self, place: usize, cause: impl Display) -> Error {
        anyhow!("{}, line {}: {cause}", self.path.display(), text::line_of(&self.text, place))
    }

    pub fn parse(&self) -> Result<DeValue<'_>> {
        let table = DeTable::parse(&self.text).map_err(|cause| {
            self.fault(cause.span().map_or(0, |span| span.start), cause.message())
        })?;
        Ok(DeValue::Table(table.into_inner()))
    }

    pub fn root<'a>(&'a self, value: &'a DeValue<'a>) -> Entry<'a> {
        Entry { source: self, key: "", place: 0, value }
    }
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    source: &'a Source,
    pub key: &'a str,
    pub place: usize,
    value: &'a DeValue<'a>,
}

impl<'a> Entry<'a> {
    pub fn fault(self, cause: impl Display) -> Error {
        self.source.fault(self.place, format_args!("{}: {cause}", self.key))
    }

    /// Gives an error of the library this line.
    pub fn check<T>(self, result: Result<T, impl Display>) -> Result<T> {
        result.map_err(|cause| self.source.fault(self.place, cause))
    }

    fn expected(self, kind: &str) -> Error {
        self.fault(format_args!("give {kind}, not this {}", self.value.type_str()))
    }

    pub fn is_list(self) -> bool {
        self.value.is_array()
    }

    pub fn has_point(self) -> bool {
        self.word().is_ok_and(|word| word.contains('.'))
    }

    /// A regular expression, in which `^` and `$` match at each line.
    pub fn pattern(self) -> Result<Regex> {
        RegexBuilder::new(self.text()?).multi_line(true).build().map_err(|cause| self.fault(cause))
    }

    pub fn is_text(self) -> bool {
        self.value.is_str()
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn file_name(self) -> Result<&'a str> {
        Some(self.text()?).filter(|name| !name.is_empty()).ok_or_else(|| self.fault("name a file"))
    }

    /// Text, or a number as it was written.
    pub fn word(self) -> Result<&'a str> {
        match self.value {
            DeValue::Integer(value) if value.radix() == 10 => Ok(value.as_str()),
            DeValue::Float(value) => Ok(value.as_str()),
            _ => self.text(),
        }
    }

    /// A path, from the study file's folder.
    pub fn path(self) -> Result<PathBuf> {
        Ok(self.source.path.with_file_name(self.file_name()?))
    }

    pub fn study_folder(self) -> Option<PathBuf> {
        self.source.path.with_file_name(".").canonicalize().ok()
    }

    pub fn number(self) -> Result<f64> {
        let word = self.word().map_err(|_| self.expected("a number"))?;
        number::parse(word).map_err(|cause| self.fault(cause))
    }

    /// A number, or a share that is written in percent; and whether it is that.
    pub fn number_or_share(self) -> Result<(f64, bool)> {
        match self.word().ok().and_then(|word| word.trim().strip_suffix('%')) {
            Some(percent) => Ok((self.check(number::parse(percent))? / 100.0, true)),
            None => Ok((self.number()?, false)),
        }
    }

    pub fn integer(self) -> Result<i32> {
        let value = self.value.as_bool().map_or_else(|| self.number(), |flag| Ok(flag.into()))?;
        let whole = Some(value as i32).filter(|&whole| f64::from(whole) == value);
        whole.ok_or_else(|| self.fault("give a whole number, smaller than 2^31"))
    }

    pub fn count(self) -> Result<usize> {
        let count = usize::try_from(self.integer()?).ok().filter(|&count| count > 0);
        count.ok_or_else(|| self.fault("give 1 or more"))
    }

    pub fn flag(self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let members = self.value.as_array().ok_or_else(|| self.expected("a list in [brackets]"))?;
        let entry = |member: &'a toml::Spanned<DeValue>| Self {
            place: member.span().start,
            value: member.get_ref(),
            ..self
        };
        members.iter().map(entry).map(read).collect()
    }

    pub fn pair<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<[T; 2]> {
        self.list(read)?.try_into().map_err(|_| self.fault("give two values, as in [1, 2]"))
    }

    /// The entries of a table, whatever their keys, in the order of the file.
    pub fn entries(self) -> Result<Vec<Self>> {
        let table = self
            .value
            .as_table()
            .ok_or_else(|| self.expected("a table, as in [design.thickness]"))?;
        let mut entries: Vec<Self> = table
            .iter()
            .map(|(key, value)| Self {
                key: key.get_ref(),
                place: key.span().start,
                value: value.get_ref(),
                ..self
            })
            .collect();
        entries.sort_by_key(|entry| entry.place);
        Ok(entries)
    }

    /// A table that may hold only these keys.
    pub fn table(self, known: &[&[&str]]) -> Result<Table<'a>> {
        let (entries, known) = (self.entries()?, known.concat());
        match entries.iter().find(|entry| !known.contains(&entry.key)) {
            Some(unknown) => {
                let table =
                    if self.key.is_empty() { String::new() } else { format!(" in {:?}", self.key) };
                let (nearest, all) = (text::suggest(unknown.key, known.clone()), known.join(", "));
                Err(unknown
                    .fault(format_args!("there is no such key{table}; {nearest}, of: {all}")))
            }
            None => Ok(Table { entry: self, entries }),
        }
    }
}

pub struct Table<'a> {
    pub entry: Entry<'a>,
    entries: Vec<Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    pub fn need(&self, key: &str) -> Result<Entry<'a>> {
        self.get(key).ok_or_else(|| self.entry.fault(format_args!("it needs the key {key:?}")))
    }

    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn list<T>(&self, key: &str, read: impl FnMut(Entry<'a>) -> Result<T>) -> Result<Vec<T>> {
        Ok(self.read(key, |entry| entry.list(read))?.unwrap_or_default())
    }

    /// Hands a key, if it is there, to the library.
    pub fn apply<T>(
        &self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Result<T>,
        set: impl FnOnce(T) -> Result<(), egro::Error>,
    ) -> Result<()> {
        self.get(key).map_or(Ok(()), |entry| entry.check(set(read(entry)?)))
    }

    /// The tables `[key.NAME]`, which may hold only the known keys.
    pub fn tables(&self, key: &str, known: &[&[&str]]) -> Result<Vec<Self>> {
        let entries = self.read(key, Entry::entries)?.unwrap_or_default();
        entries.into_iter().map(|entry| entry.table(known)).collect()
    }

    /// Refuses keys that the reason rules out.
    pub fn refuse(&self, keys: &[&str], reason: &str) -> Result<()> {
        let found = keys.iter().find_map(|key| self.get(key));
        found.map_or(Ok(()), |entry| Err(entry.fault(format_args!("{reason}; leave it out"))))
    }

    /// `lower` and `upper`, of which one is needed.
    pub fn limits(&self) -> Result<(f64, f64)> {
        match (self.read("lower", Entry::number)?, self.read("upper", Entry::number)?) {
            (None, None) => Err(self.entry.fault("it needs the key \"upper\" or \"lower\"")),
            (lower, upper) => {
                Ok((lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)))
            }
        }
    }
}

#[test]
fn only_bare_fortran_numbers_are_rewritten() {
    assert_eq!(
        with_plain_numbers(
            "[a.1d3]\nx = [1.0D+03,.5, -2.] # it's 1d3\ny = '1d3' \"\\\"1d3\" 1.5e3 7"
        ),
        "[a.1d3]\nx = [1000.0,0.5, -2.0] # it's 1d3\ny = '1d3' \"\\\"1d3\" 1.5e3 7"
    );
}
