//! Options and counters by name.

use std::sync::Arc;

use super::state::Study;
use crate::error::{Result, require};
use crate::problem::Space;
use crate::problem::{NOISE_KEY, Options, Setting};
use crate::robust::Standing;
use crate::strategy::{check_allowance, initial_count, usual_count};

const COUNTERS: &str = "calls, coarse_calls, failures, outage, lost, samples, partial, recorded, skipped_rows, feasible, checked, standing, designs, inputs, outputs, responses, uncertain, tunings, observed, governing:ARRAY";

impl Study {
    pub(super) fn set(&mut self, key: &str, setting: Setting) -> Result<()> {
        key.strip_prefix(NOISE_KEY)
            .map_or(Ok(()), |name| self.definition.check_noise_name(name))?;
        let mut options = self.options.clone();
        options.set(key, setting)?;
        require!(
            self.history.requests == 0 || options.starts_like(&self.options),
            State,
            "option {key}: it was frozen by the first request; set it before that"
        );
        let may_guess = options.may_guess_scales(self.per_input().0);
        if may_guess != self.may_guess_scales() {
            let space = (!self.history.is_empty())
                .then(|| Space::new(&self.definition, may_guess))
                .transpose()?;
            if let Some(space) = &space {
                self.history = self.history.relocated(&self.definition, space)?;
            }
            self.space = space.map(Arc::new);
        }
        self.search.notice_options(&self.options, &options);
        (self.options, self.is_validated) = (options, false);
        Ok(())
    }

    /// Sets `budget`, `seed`, `threads`, `initial_samples`, `gradients`, `local_beyond`, `check` or `sign_off`.
    pub fn set_int(&mut self, key: &str, value: i32) -> Result<()> {
        self.set(key, Setting::Integer(value))
    }

    /// Sets `kappa`, `stop_tolerance`, `accuracy` or `target`.
    pub fn set_real(&mut self, key: &str, value: f64) -> Result<()> {
        self.set(key, Setting::Real(value))
    }

    /// Says that there is a coarse model, and that a call of it costs this share of one of the
    /// simulator. The budget then counts cost, and [`Request::is_coarse`](super::Request) tells which to run.
    pub fn set_coarse_cost(&mut self, share: f64) -> Result<()> {
        self.set_real("coarse_cost", share)
    }

    /// Sets `method` or `surrogate`; or the `title` or the `notes` of the report.
    pub fn set_string(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "title" => self.definition.captions.set_title(value)?,
            "notes" => self.definition.captions.set_notes(value)?,
            _ => return self.set(key, Setting::Word(value.into())),
        }
        self.save()
    }

    /// Reads an integer option, or one of `calls`, `coarse_calls`, `failures`, `outage`, `lost`, `samples`, `partial`, `recorded`, `skipped_rows`,
    /// `feasible`, `checked`, `standing`, `designs`,
    /// `inputs`, `outputs`, `responses` and `uncertain`; or of a component, such as `calls:coupler`, its `calls`, `inputs` or
    /// `outputs`. With the name of an array, as in `governing:stress`, the number of its worst member.
    pub fn get_int(&mut self, key: &str) -> Result<i32> {
        let count = match key {
            "seed" => return Ok(self.options.seed),
            "budget" => self.budget(),
            "gradients" => usize::from(self.options.has_gradients),
            "local_beyond" => self.options.local_beyond,
            "threads" => self.options.threads,
            "initial_samples" => {
                // An unfinished definition has no space yet.
                let usual = usual_count(&self.options, self.per_input().0, self.budget(), 0);
                let count =
                    self.with_snapshot(|_, own| Ok(initial_count(own, own.space.freedoms(), 0)));
                self.options.initial_samples.unwrap_or(count.unwrap_or(usual))
            }
            "calls" => self.history.calls(),
            "coarse_calls" => self.history.coarse_calls,
            "failures" => self.history.failures(),
            "outage" => usize::from(self.outage_ticket() > 0),
            "lost" => self.history.lost().count(),
            "samples" => self.history.successes() + self.get_int("partial")? as usize,
            "skipped_rows" => self.skipped_rows.len(),
            "partial" => self.history.partial() + self.history.incomplete.len(),
            "recorded" => self.history.recorded(),
            "feasible" => {
                usize::from(self.judge(|_, answer| answer.is_feasible()).unwrap_or(false))
            }
            "checked" => self.judge(|_, answer| answer.checked()).unwrap_or(0),
            "standing" => {
                self.judge(|_, answer| answer.standing()).unwrap_or(Standing::NotKnown) as usize
            }
            "sign_off" => self.options.sign_off,
            "check" => self
                .with_search(|_, snapshot| Ok(check_allowance(snapshot)))
                .unwrap_or(self.options.check.unwrap_or(0)),
            "uncertain" => self.per_uncertain().0,
            "tunings" => self.per_tuning().0,
            "observed" => self.per_observed().0,
            "designs" => self.per_design().0,
            "inputs" => self.per_input().0,
            "outputs" => self.per_simulated().0,
            "responses" => self.per_response().0,
            _ => {
                let (count, component) =
                    key.split_once(':').ok_or_else(|| Options::unknown_integer(key, COUNTERS))?;
                if count == "governing" {
                    self.governing(component)?.0.number()
                } else {
                    self.component_count(count, component)?
                }
            }
        };
        Ok(i32::try_from(count).unwrap_or(i32::MAX))
    }

    /// Reads a real option; `target` is NaN until it is set.
    pub fn get_real(&self, key: &str) -> Result<f64> {
        self.options.real(key)
    }
}
