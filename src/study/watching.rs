//! Showing a study as it runs. None of it steers the search.

use super::fault::catch;
use super::pace::Pace;
use super::state::{LiveReport, Study, Writer};
use crate::error::{Error, ErrorKind, Result};
use std::path::Path;

impl Study {
    /// Does some work that needs the answer, if there is time for it or the study is over.
    pub(crate) fn paced<T>(
        &mut self,
        pace: &mut Pace,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        (self.is_over() || pace.has_time(self.longest_step)).then(|| pace.timed(|| work(self)))
    }

    pub(crate) fn is_over(&self) -> bool {
        !self.stop_reason().is_empty()
    }

    /// It changes with every event but a request.
    fn stage(&self) -> (usize, bool) {
        (self.history.events.len() - self.history.requests, self.is_over())
    }

    /// Writes a file now, and again as the study goes on; or stops that.
    pub(crate) fn watch(&mut self, path: Option<&Path>, write: Writer) -> Result<()> {
        path.map_or(Ok(()), |path| catch(|| write(self, path)))?;
        // The host may change its working folder, as MATLAB does.
        let path = path.map(|path| std::path::absolute(path).unwrap_or(path.into()));
        self.live_report = path.map(|path| LiveReport {
            path,
            write,
            pace: Pace::default(),
            shown: self.stage(),
            fault: None,
        });
        Ok(())
    }

    /// A report that cannot be written must not stop the run, so the summary tells of it.
    pub(super) fn refresh_report(&mut self) {
        let stage = self.stage();
        let Some(mut report) = self.live_report.take_if(|report| report.shown != stage) else {
            return;
        };
        let result =
            self.paced(&mut report.pace, |study| catch(|| (report.write)(study, &report.path)));
        let is_ended = |own: &Error| own.kind() == ErrorKind::Stopped;
        if let Some(result) = result.filter(|own| !own.as_ref().is_err_and(is_ended)) {
            (report.shown, report.fault) = (stage, result.err());
        }
        self.live_report = Some(report);
    }

    pub(crate) fn report_fault(&self) -> Option<&Error> {
        self.live_report.as_ref()?.fault.as_ref()
    }
}
