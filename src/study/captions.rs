//! Words for people: units, a title and notes. They change no request and no answer.

use super::state::Study;
use crate::error::Result;

impl Study {
    /// Names the unit of a variable, a response, an output or a constraint on the design, at any time. It is only
    /// shown, and converts nothing.
    pub fn set_unit(&mut self, name: &str, unit: &str) -> Result<()> {
        self.definition.set_unit(name, unit)?;
        self.save()
    }

    /// Takes over the units, labels, title and notes that another study has, for the `egro` command.
    #[doc(hidden)]
    pub fn take_captions(&mut self, other: &Self) {
        let mut captions = other.definition.captions.clone();
        captions.fill_from(&self.definition.captions);
        self.definition.captions = captions;
    }
}
