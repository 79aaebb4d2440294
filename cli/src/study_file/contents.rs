//! What goes into a simulation's folder: `files`, `templates` and `stdin`.

use super::entry::{Entry, Table};
use crate::jobs::{STDERR, STDOUT};
use crate::simulator::{Contents, Copied, Deck, INPUTS_FILE, Template, Variable, files_in};
use crate::text;
use anyhow::{Result, anyhow};
use std::path::{Path, PathBuf};

fn is_taken(contents: &Contents, name: &Path) -> bool {
    [INPUTS_FILE, STDOUT, STDERR].map(Path::new).contains(&name) || contents.holds(name)
}

/// A file or a folder that goes to the top of each simulation's folder, under its own name.
fn copied(entry: Entry, contents: &Contents) -> Result<Copied> {
    let path = entry.path()?;
    path.metadata().map_err(|cause| entry.fault(format_args!("{}: {cause}", path.display())))?;
    let holds_study =
        |folder: PathBuf| entry.study_folder().is_some_and(|own| own.starts_with(folder));
    let Some(name) = path.file_name().filter(|_| !path.canonicalize().is_ok_and(holds_study))
    else {
        return Err(entry.fault("this folder holds the study itself; name the files in it"));
    };
    if is_taken(contents, name.as_ref()) {
        return Err(entry.fault(format_args!(
            "a simulation's folder already gets a file {name:?}; list it once, or rename it"
        )));
    }
    Ok(Copied { target: name.into(), path })
}

/// Where a path lands if it lies in a folder that is copied.
fn place_inside(contents: &Contents, path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    contents.files.iter().filter(|own| own.path.is_dir()).find_map(|own| {
        let inside = path.strip_prefix(std::path::absolute(&own.path).ok()?).ok()?;
        Some(own.target.iter().chain(inside).collect())
    })
}

/// Adds a template. One that is `optional`, as those of a folder are, must be text with a placeholder.
fn add_deck(
    entry: Entry,
    file: Copied,
    is_optional: bool,
    variables: &[Variable],
    contents: &mut Contents,
) -> Result<()> {
    let shown = file.path.display();
    let bytes =
        std::fs::read(&file.path).map_err(|cause| entry.fault(format_args!("{shown}: {cause}")))?;
    let (source, encoding) = text::decode(&bytes);
    let is_passed_over = is_optional && (source.contains('\0') || !source.contains("{{"));
    if !is_passed_over && contents.decks.iter().all(|deck| deck.file.target != file.target) {
        let template = Template::parse(&source, variables)
            .map_err(|(line, cause)| anyhow!("{shown}, line {line}: {cause}"))?;
        contents.decks.push(Deck { file, template, encoding });
    }
    Ok(())
}

fn add_templates(entries: &[Entry], variables: &[Variable], contents: &mut Contents) -> Result<()> {
    let mut nested = Vec::new();
    for &entry in entries {
        let path = entry.path()?;
        let inside = place_inside(contents, &path).filter(|_| path.exists());
        let is_inside = inside.is_some();
        let own =
            inside.map_or_else(|| copied(entry, contents), |target| Ok(Copied { path, target }))?;
        if own.path.is_dir() {
            contents.files.extend((!is_inside).then(|| own.clone()));
            for file in entry.check(files_in(&own))? {
                add_deck(entry, file, true, variables, contents)?;
            }
        } else {
            nested.extend(is_inside.then(|| (entry, own.path.clone())));
            add_deck(entry, own, false, variables, contents)?;
        }
    }
    // Study files of earlier releases look for such a template at the top, where its name is its own.
    for (entry, path) in &nested {
        let target = PathBuf::from(path.file_name().unwrap_or_default());
        let namesakes = nested.iter().filter(|other| other.1.file_name() == path.file_name());
        if namesakes.count() == 1 && !is_taken(contents, &target) {
            add_deck(*entry, Copied { path: path.clone(), target }, false, variables, contents)?;
        }
    }
    Ok(())
}

/// The place of the standard input in a simulation's folder. It is copied there, unless it already is.
fn add_stdin(entry: Entry, contents: &mut Contents) -> Result<PathBuf> {
    let (path, given) = (entry.path()?, Path::new(entry.file_name()?));
    let all = contents.decks.iter().map(|deck| &deck.file).chain(&contents.files);
    let listed = all.into_iter().find(|own| own.path == path || own.target == given);
    let place = listed.map(|own| own.target.clone()).or_else(|| place_inside(contents, &path));
    if let Some(place) = place.or((given == Path::new(INPUTS_FILE)).then(|| given.into())) {
        return Ok(place);
    }
    let file = copied(entry, contents)?;
    contents.files.push(file.clone());
    Ok(file.target)
}

pub fn contents(table: &Table, variables: &[Variable]) -> Result<Contents> {
    let mut contents = Contents::default();
    for entry in table.list("files", Ok)? {
        contents.files.push(copied(entry, &contents)?);
    }
    add_templates(&table.list("templates", Ok)?, variables, &mut contents)?;
    contents.stdin = table.read("stdin", |entry| add_stdin(entry, &mut contents))?;
    Ok(contents)
}
