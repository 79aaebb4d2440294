//! Digests of all that decides what a solver returns, so that an edit is noticed.

use super::{Copied, Simulator, files_in};
use crate::results::{Reading, Selector};
use anyhow::{Context, Result};
use egro::Solver;
use regex::Regex;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// An argument with one of these endings is a script that the command runs. Other files that the command
/// names may be ones that it writes, such as a shared log.
const SCRIPTS: [&str; 12] =
    ["py", "sh", "bash", "m", "jl", "r", "pl", "rb", "tcl", "js", "bat", "ps1"];

/// The first 16 hexadecimal digits of the SHA-256.
fn digest(mut source: impl Read) -> io::Result<String> {
    let (mut hasher, mut bytes) = (Sha256::new(), vec![0; 1 << 16]);
    while let length @ 1.. = source.read(&mut bytes)? {
        hasher.update(&bytes[..length]);
    }
    Ok(hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect())
}

/// Those of files, each kept until its length or its time changes.
#[derive(Default)]
pub struct Digests(BTreeMap<(PathBuf, u64, SystemTime), String>);

impl Digests {
    fn of(&mut self, path: &Path) -> io::Result<String> {
        let found = path.metadata()?;
        let key = (path.into(), found.len(), found.modified()?);
        if !self.0.contains_key(&key) {
            self.0.insert(key.clone(), digest(File::open(path)?)?);
        }
        Ok(self.0[&key].clone())
    }
}

/// Journals keep digests of this text, so it must not change between releases.
fn how_read(Reading { file, after, before, selector, .. }: &Reading) -> String {
    let [after, before] = [after, before].map(|own| own.as_ref().map_or("", Regex::as_str));
    let selector = match selector {
        Selector::Name => String::new(),
        Selector::Pattern(pattern) => format!("pattern {pattern}"),
        Selector::Column(column) => format!("column {column}"),
    };
    [file, after, before, &selector].join("\n")
}

impl Simulator {
    /// The program and the scripts that the command names by a path outside a simulation's folder.
    fn programs(&self, runs: &Path) -> impl Iterator<Item = (String, PathBuf)> {
        let program =
            self.program.is_absolute().then(|| (self.words[0].clone(), self.program.clone()));
        let script = |word: &String| {
            let ending = Path::new(word).extension()?.to_str()?.to_lowercase();
            let path = match Path::new(word).strip_prefix("../..") {
                Ok(beside) => runs.with_file_name("").join(beside),
                Err(_) => Some(PathBuf::from(word)).filter(|path| path.is_absolute())?,
            };
            SCRIPTS.contains(&&*ending).then(|| (word.clone(), path))
        };
        let scripts = Vec::from_iter(self.words[1..].iter().filter_map(script));
        program.into_iter().chain(scripts).filter(|(_, path)| path.is_file())
    }

    fn settings(&self) -> Vec<(String, String)> {
        let joined =
            |patterns: &[Regex]| Vec::from_iter(patterns.iter().map(Regex::as_str)).join("\n");
        let has_suffixes = self.readings.iter().any(|own| own.notation.has_spice_suffixes);
        let codes = self.exit_codes.iter().filter(|_| self.exit_codes != [0]);
        let stdin = self.contents.stdin.as_ref().and_then(|path| path.file_name());
        let keys = [
            ("command", self.words.join("\n")),
            ("stdin", stdin.unwrap_or_default().to_string_lossy().into()),
            ("suffixes", if has_suffixes { "spice".into() } else { String::new() }),
            ("exit_codes", codes.map(|code| format!("{code}\n")).collect()),
            ("fails_if", joined(&self.signs.fails_if)),
            ("succeeds_if", joined(&self.signs.succeeds_if)),
        ];
        let set = keys.into_iter().filter(|(_, text)| !text.is_empty());
        let readings =
            self.readings.iter().map(|own| (Solver::reading_part(&own.name), how_read(own)));
        set.map(|(key, text)| (Solver::key_part(key), text)).chain(readings).collect()
    }

    /// A digest of each file and each setting, by a name for the user. `runs` holds the simulations.
    pub fn fingerprint(
        &self,
        runs: &Path,
        digests: &mut Digests,
    ) -> Result<BTreeMap<String, String>> {
        let mut files = Vec::new();
        for top in &self.contents.files {
            files.extend(files_in(top)?);
        }
        for deck in &self.contents.decks {
            let is_new = files.iter().all(|own: &Copied| own.path != deck.file.path);
            files.extend(is_new.then(|| deck.file.clone()));
        }
        let named = |own: Copied| (own.target.to_string_lossy().replace('\\', "/"), own.path);
        let mut fingerprint = BTreeMap::new();
        for (name, path) in files.into_iter().map(named).chain(self.programs(runs)) {
            let digest =
                digests.of(&path).with_context(|| format!("{} cannot be read", path.display()))?;
            fingerprint.insert(name, digest);
        }
        for (name, text) in self.settings() {
            fingerprint.insert(name, digest(text.as_bytes())?);
        }
        Ok(fingerprint)
    }
}

#[test]
fn a_digest_is_the_start_of_what_sha256sum_prints() {
    assert_eq!(digest(&b"abc"[..]).unwrap(), "ba7816bf8f01cfea");
}
