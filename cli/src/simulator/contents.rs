//! The files that each simulation starts with.

use super::template::Template;
use super::variable::Variable;
use crate::text;
use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;
use std::fs;
use std::path::{Path, PathBuf};

/// Deeper folders are taken for a link that leads in a circle.
const DEEPEST: usize = 40;

/// A file or a folder, and its place in a simulation's folder.
#[derive(Clone)]
pub struct Copied {
    pub path: PathBuf,
    pub target: PathBuf,
}

pub struct Deck {
    pub file: Copied,
    pub template: Template,
    pub encoding: &'static Encoding,
}

#[derive(Default)]
pub struct Contents {
    pub files: Vec<Copied>,
    /// Each replaces what was copied to its place.
    pub decks: Vec<Deck>,
    pub stdin: Option<PathBuf>,
}

/// It and all that is in it, each folder before its contents.
fn tree(top: &Copied) -> Result<Vec<Copied>> {
    let mut all = vec![top.clone()];
    if top.path.is_dir() {
        let shown = top.path.display();
        ensure!(
            top.target.iter().count() < DEEPEST,
            "{shown} is too deep; look for a link in a circle"
        );
        let names = top
            .path
            .read_dir()
            .and_then(|entries| entries.map(|own| Ok(own?.file_name())).collect());
        let mut names: Vec<_> = names.with_context(|| format!("{shown} cannot be read"))?;
        names.sort();
        for name in names {
            all.extend(tree(&Copied {
                path: top.path.join(&name),
                target: top.target.join(&name),
            })?);
        }
    }
    Ok(all)
}

/// The files in a folder at any depth, without those that editors and interpreters leave behind.
pub fn files_in(top: &Copied) -> Result<Vec<Copied>> {
    let is_litter = |name: &std::ffi::OsStr| {
        let name = name.to_string_lossy();
        ["__pycache__", ".git", ".DS_Store"].contains(&&*name)
            || ["~", "#", ".swp"].iter().any(|end| name.ends_with(end))
    };
    let mut all = tree(top)?;
    all.retain(|own| !own.path.is_dir() && !own.target.iter().skip(1).any(is_litter));
    Ok(all)
}

impl Contents {
    /// Whether something is put at this place.
    pub fn holds(&self, target: &Path) -> bool {
        self.is_filled(target) || self.files.iter().any(|own| own.target == target)
    }

    pub fn is_filled(&self, target: &Path) -> bool {
        self.decks.iter().any(|deck| deck.file.target == target)
    }

    pub fn write(&self, folder: &Path, variables: &[Variable], values: &[f64]) -> Result<()> {
        let cannot = |target: &Path| format!("{} cannot be written", folder.join(target).display());
        for top in &self.files {
            for Copied { path, target } in
                tree(top)?.iter().filter(|own| !self.is_filled(&own.target))
            {
                let place = folder.join(target);
                let copied = if path.is_dir() {
                    fs::create_dir(place)
                } else {
                    fs::copy(path, place).map(drop)
                };
                copied.with_context(|| cannot(target))?;
            }
        }
        for Deck { file: Copied { path, target }, template, encoding } in &self.decks {
            let write = || -> Result<()> {
                let filled = template.fill(variables, values)?;
                fs::write(folder.join(target), text::encode(&filled, encoding)?)?;
                // A script stays executable.
                Ok(fs::set_permissions(folder.join(target), path.metadata()?.permissions())?)
            };
            write().with_context(|| cannot(target))?;
        }
        Ok(())
    }
}
