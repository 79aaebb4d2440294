//! Keeping a study in a journal, and bringing one back from it.

use super::state::Study;
use crate::error::{Result, require};
use crate::files::{Journal, Stored, refusal, write_whole};
use crate::history::Event;
use crate::problem::{Definition, differs};
use std::path::Path;

const CARRYING_OVER: &str = "To carry its samples over, write them as a table with `egro export`, or with load and export_csv; make the table's columns those of this problem; and import it into a study with another journal";

/// The definition as it last was.
fn outline(events: &[Event]) -> &[String] {
    events.iter().rev().find_map(Event::outline).unwrap_or_default()
}

fn stored_definition(path: &Path, events: &[Event]) -> Result<Definition> {
    Definition::from_outline(outline(events)).map_err(|cause| refusal(path, cause))
}

impl Study {
    /// The names of a journal's inputs, without the work of resuming its search.
    #[doc(hidden)]
    pub fn stored_inputs(path: &Path) -> Result<Vec<String>> {
        let definition = stored_definition(path, &Journal::read(path)?.0)?;
        Ok(definition.inputs().map(|own| own.name.clone()).collect())
    }

    /// Creates the journal, or resumes from it. Call it after the definition, which may differ from
    /// the journal's, as long as it has all that one's variables and some value that it simulated. From then on, an answer is on disk
    /// before the call that gives it returns.
    pub fn open_journal(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.with_search(|_, _| Ok(()))?;
        require!(
            self.journal.as_ref().is_none_or(|journal| journal.is_behind(&self.history.events)),
            State,
            "journal {path:?}: this problem already has a journal; open one for each problem"
        );
        let (mut journal, (mut events, checkpoint)) = Journal::open(path)?;
        let mut definition = self.definition.clone();
        if !events.is_empty() && differs(outline(&events), &definition.outline()) {
            let stored = stored_definition(path, &events)?;
            if let Some(contrast) = definition.unrelatedness(&stored) {
                return Err(refusal(
                    path,
                    format_args!(
                        "it is of a different problem definition, {contrast}; restore the definition, or give another path. {CARRYING_OVER}"
                    ),
                ));
            }
            definition.follow_on(&stored);
        }
        if events.len() <= 1 {
            journal.rewind();
        } else {
            // A study that was loaded from it has only the journal's requests.
            let shared =
                events.iter().zip(&self.history.events).take_while(|(a, b)| a == b).count();
            require!(
                self.history.requests == 0
                    || self.history.events[shared..].iter().all(|event| matches!(
                        event,
                        Event::Problem(_) | Event::SystemFunction(_) | Event::Captions(_)
                    )),
                State,
                "journal {path:?}: it holds a study, and this one has made requests of its own; open it before the first"
            );
            let own = definition.outline();
            events.extend(differs(outline(&events), &own).then_some(Event::Problem(own)));
            let resumed = self.resumed(definition, path, (events, checkpoint))?;
            let lacking = |cause| refusal(path, format_args!("{cause}; or give another path"));
            resumed.check_earlier_values().map_err(lacking)?;
            self.continue_as(resumed);
        }
        self.begin()?;
        self.journal = Some(journal);
        self.save()
    }

    /// Reads a journal, with its definition, into a study that has none. The file is neither
    /// written nor locked, so another process may be running it.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        require!(
            self.definition.outline().is_empty(),
            State,
            "journal {path:?}: this problem has a definition of its own; load into an empty one"
        );
        let stored = Journal::read(path)?;
        let mut loaded = self.blank(stored_definition(path, &stored.0)?);
        let said = stored.0.iter().rev().find_map(|event| {
            if let Event::SystemFunction(has) = event { Some(*has) } else { None }
        });
        // An older journal does not say, and outputs are the responses for sure only if they are named so.
        let has_function = said
            .unwrap_or(loaded.definition.is_system() && !loaded.definition.names_its_responses());
        loaded.lacks_system_function = has_function && loaded.system_function.is_none();
        loaded.options = self.options.clone();
        let is_caption_or_option =
            |own: &Event| matches!(own, Event::Captions(_) | Event::Options(_));
        if stored.0[1..].iter().all(is_caption_or_option) && loaded.space().is_err() {
            // An exported definition may be unfinished, and then has no history.
            for event in &stored.0 {
                match event {
                    Event::Captions(own) => loaded.definition.captions = own.clone(),
                    Event::Options(own) => {
                        loaded.take_options(own).map_err(|(_, cause)| refusal(path, cause))?
                    }
                    _ => {}
                }
            }
            self.continue_as(loaded);
            return Ok(());
        }
        self.continue_as(loaded.resumed(loaded.definition.clone(), path, stored)?);
        self.save()
    }

    /// Writes the study as it stands as a new journal, which it does not go on keeping. Its definition may be
    /// unfinished. An existing journal is never replaced.
    pub fn export_journal(&self, path: impl AsRef<Path>) -> Result<()> {
        let (history, definition) = (&self.history, &self.definition);
        let mut events = history.events.clone();
        events.extend(history.is_empty().then(|| Event::Problem(definition.outline())));
        events.extend(
            (history.captions != definition.captions)
                .then(|| Event::Captions(definition.captions.clone())),
        );
        let settings = self.options.recorded(self.per_input().0);
        events.extend((settings != history.settings).then_some(Event::Options(settings)));
        write_whole("journal", path.as_ref(), &Journal::text(&(events, history.checkpoint.clone())))
    }

    pub(super) fn save(&mut self) -> Result<()> {
        if !self.history.is_empty() && self.history.captions != self.definition.captions {
            self.follow(Event::Captions(self.definition.captions.clone()))?;
        }
        self.journal.as_mut().map_or(Ok(()), |journal| journal.save(&self.history))?;
        self.refresh_report();
        Ok(())
    }

    fn continue_as(&mut self, study: Self) {
        *self = Self {
            live_report: self.live_report.take(),
            former_definitions: std::mem::take(&mut self.former_definitions),
            empty_tables: std::mem::take(&mut self.empty_tables),
            skipped_rows: std::mem::take(&mut self.skipped_rows),
            ..study
        };
    }

    /// The study that a journal tells of, with this one's options, samples and demands.
    fn resumed(&self, definition: Definition, path: &Path, stored: Stored) -> Result<Self> {
        let mut study =
            self.blank(definition).replayed(stored).map_err(|cause| refusal(path, cause))?;
        study.take_options(&self.options.given).map_err(|(key, _)| {
            refusal(path, format_args!("it was written with another value of option {key}; set the same, or give another path"))
        })?;
        if self.history.requests == 0 {
            let mut own: Vec<_> = self
                .history
                .standing()
                .into_iter()
                .chain(&self.history.withdrawn)
                .cloned()
                .collect();
            own.sort_by_key(|sample| sample.number);
            let numbers = study.add_samples(own)?;
            self.history
                .withdrawn
                .iter()
                .try_for_each(|sample| study.withdraw(numbers[sample.number - 1] as i32))?;
            self.history.demands.iter().try_for_each(|demand| study.check(&demand.nominal))?;
        }
        Ok(study)
    }
}
