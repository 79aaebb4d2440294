//! Words for people, on which no request and no answer depends.

use super::limits;
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Journals store these, so the names of the fields are part of that format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Captions {
    /// By the name of the array.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) member_labels: BTreeMap<String, Vec<String>>,
    /// By the name of the quantity. Here and below, an empty text takes back an earlier one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) units: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<String>,
}

impl Captions {
    /// Takes over what a journal has, wherever these say nothing.
    pub fn fill_from(&mut self, stored: &Self) {
        for (array, labels) in &stored.member_labels {
            self.member_labels.entry(array.clone()).or_insert_with(|| labels.clone());
        }
        for (name, unit) in &stored.units {
            self.units.entry(name.clone()).or_insert_with(|| unit.clone());
        }
        self.title = self.title.take().or_else(|| stored.title.clone());
        self.notes = self.notes.take().or_else(|| stored.notes.clone());
    }

    pub fn set_title(&mut self, text: &str) -> Result<()> {
        limits::check("bytes in the title", text.len(), limits::NAME_BYTES)?;
        self.title = Some(text.trim().into());
        Ok(())
    }

    pub fn set_notes(&mut self, text: &str) -> Result<()> {
        limits::check("bytes in the notes", text.len(), limits::NOTES_BYTES)?;
        self.notes = Some(text.trim().into());
        Ok(())
    }

    pub fn title(&self) -> Option<&str> {
        self.title.as_deref().filter(|text| !text.is_empty())
    }

    pub fn notes(&self) -> &str {
        self.notes.as_deref().unwrap_or_default()
    }
}
