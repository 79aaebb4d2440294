//! Independent jobs on threads that end with the call.

use super::heartbeat;
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{panic, thread};

thread_local! {
    /// Whether a panic on this thread will be caught and must not be printed. Workers inherit it.
    pub static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Stated, because the default is read from an environment variable.
const STACK_BYTES: usize = 4 << 20;

/// A scope waits only for its threads' work. Joining them lets a host unload the library at once.
struct Workers<'scope>(Vec<thread::ScopedJoinHandle<'scope, ()>>);

impl Drop for Workers<'_> {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|worker| _ = worker.join());
    }
}

/// `jobs.map(work)` in order, so the result is the same for any number of threads.
pub fn map<J: Send, R: Send>(threads: usize, jobs: Vec<J>, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    let helpers = threads.min(jobs.len()).saturating_sub(1);
    if helpers == 0 {
        return jobs.into_iter().map(work).collect();
    }
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let take = || queue.lock().ok().and_then(|mut queue| queue.next());
    let drain = || std::iter::from_fn(take).map(|(i, job)| (i, work(job))).collect::<Vec<_>>();
    let (is_quiet, signal) = (IS_QUIET.get(), heartbeat::signal());
    let mut results = thread::scope(|scope| {
        let (sender, shares) = mpsc::channel();
        let mut workers = Workers(Vec::new());
        for sender in vec![sender; helpers] {
            let signal = signal.clone();
            let help = move || {
                IS_QUIET.set(is_quiet);
                _ = sender.send(heartbeat::helping(signal, drain));
            };
            // A thread the system refuses leaves its share to the others.
            let builder = thread::Builder::new().name("egro".into()).stack_size(STACK_BYTES);
            workers.0.extend(builder.spawn_scoped(scope, help));
        }
        let mut results = drain();
        loop {
            match shares.recv_timeout(heartbeat::INTERVAL) {
                Ok(share) => results.extend(share.unwrap_or_else(|own| panic::resume_unwind(own))),
                Err(RecvTimeoutError::Timeout) => heartbeat::listen(),
                Err(RecvTimeoutError::Disconnected) => return results,
            }
        }
    });
    results.sort_by_key(|&(i, _)| i);
    results.into_iter().map(|(_, result)| result).collect()
}

#[test]
fn a_listener_ends_endless_work_on_every_thread_and_leaves_later_work_alone() {
    let caller = thread::current().id();
    for threads in [1, 3] {
        let listener = move || {
            assert_eq!(thread::current().id(), caller);
            false
        };
        // With several threads the caller soon has nothing to do but wait.
        let job = |_| {
            while threads == 1 || thread::current().id() != caller {
                heartbeat::beat();
            }
            thread::sleep(heartbeat::INTERVAL / 5);
        };
        let work = || map(threads, vec![(); 9], job);
        assert!(heartbeat::listening(Some(Box::new(listener)), work).is_err());
        assert!(heartbeat::signal().is_none());
    }
}
