//! How a study is shown to a person.

mod analysis;
mod chance;
mod chart;
mod claim;
mod definition;
mod enhancements;
mod envelopes;
mod heading;
mod markup;
mod notes;
mod overview;
mod page;
mod plots;
mod responses;
mod samples;
mod sections;
mod sensitivities;
mod settings;
mod sign_off;
mod slice_charts;
mod slices;
mod start;
mod text;
mod tradeoff;
mod validation;
mod verdict;
mod words;

use crate::error::Result;
use crate::files::write_whole;
use crate::robust::Standing;
use crate::study::{Study, catch};
use std::path::Path;

impl Study {
    /// A text, or in its place the progress and why the text could not be made.
    fn text_or_fault(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        catch(|| Ok(make(self))).unwrap_or_else(|fault| {
            text::progress(&self.progress(), format!("the answer cannot be shown: {fault}"))
        })
    }

    /// One line: calls used, the best robust value and its error, feasibility, failures, time left.
    pub fn status_line(&mut self) -> String {
        self.text_or_fault(|study| {
            let overview = overview::overview(study);
            text::status_line(study.definition(), &overview)
        })
    }

    /// The status line, for showing after every simulation. While judging the answer would take over
    /// a twentieth of the run's time, it gives the search's own estimate instead.
    pub fn progress_line(&mut self) -> String {
        let mut pace = self.progress_pace;
        let line = self.paced(&mut pace, Self::status_line);
        self.progress_pace = pace;
        line.unwrap_or_else(|| {
            let incumbent = self.with_snapshot(|search, snapshot| {
                let judged = search.global.last_judged();
                Ok((search.strategy(snapshot).convergence().last().copied(), judged))
            });
            let (estimate, judged) = incumbent.unwrap_or_default();
            text::unjudged_line(self.definition(), &self.progress(), estimate, judged)
        })
    }

    /// A few lines on the best design and its responses, and on what has changed.
    pub fn summary(&mut self) -> String {
        self.text_or_fault(|study| {
            let overview = overview::full_overview(study);
            let notes = [
                chance::assumptions(study),
                enhancements::notes(study, &overview),
                notes::notes(study),
            ]
            .concat();
            text::summary(study.definition(), &overview, notes)
        })
    }

    /// The verdict on any nominal design, and the same lines on it, for the `egro` command.
    #[doc(hidden)]
    pub fn assessment(&mut self, design: &[f64]) -> Result<(Standing, String)> {
        let verdict = self.judged(design)?;
        let standing = verdict.standing();
        self.consult(|search, snapshot| {
            let (judge, mut random) = search.judge(snapshot)?;
            let verdict = judge.as_tuned(verdict, &mut random);
            let chances = chance::chances(judge, &verdict);
            let answer = overview::described(search, snapshot, &verdict);
            Ok((standing, text::assessment(snapshot.definition, &answer, &chances)))
        })
    }

    /// The charts of the report as JSON, for drawing them elsewhere.
    pub fn plots(&mut self) -> Result<String> {
        catch(|| plots::json(self))
    }

    /// Writes one self-contained HTML file on the answer and why to trust it, at any point of a run.
    pub fn write_report(&mut self, path: impl AsRef<Path>) -> Result<()> {
        write_whole("report", path.as_ref(), &catch(|| page::page(self, false))?)
    }

    /// Writes the report now, and rewrites it in one step as simulations come in. An open page
    /// refreshes itself until the study ends. An empty path stops this.
    pub fn set_live_report(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = Some(path.as_ref()).filter(|path| !path.as_os_str().is_empty());
        self.watch(path, |study, path| {
            let is_running = !study.is_over();
            write_whole("report", path, &page::page(study, is_running)?)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Outcome, Sense};

    fn study() -> Study {
        let mut study = Study::new();
        study.add_design("x", 0.0, 1.0).unwrap();
        study.add_objective("y", Sense::Minimize).unwrap();
        study.set_int("budget", 6).unwrap();
        study
    }

    #[test]
    fn a_text_that_cannot_be_made_says_why() {
        let text = study().text_or_fault(|_| panic!("no such row"));
        assert!(text.starts_with("0/6 calls") && text.contains("no such row"), "{text}");
    }

    #[test]
    fn a_live_report_that_panics_stops_no_study_and_the_summary_says_so() {
        let mut study = study();
        let write = |study: &mut Study, _: &Path| {
            assert!(study.history().calls() == 0, "no such chart");
            Ok(())
        };
        study.watch(Some(Path::new("unwritten.html")), write).unwrap();
        let simulate = |x: &[f64], y: &mut [f64]| {
            y[0] = (x[0] - 0.4).cosh();
            Outcome::Done
        };
        study.run(simulate).unwrap();
        let summary = study.summary();
        assert!(summary.starts_with("6/6 calls") && summary.contains("no such chart"), "{summary}");
    }
}
