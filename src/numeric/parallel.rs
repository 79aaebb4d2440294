//! Independent jobs on threads that end with the call.

use std::cell::Cell;
use std::sync::Mutex;
use std::thread;

thread_local! {
    /// Whether a panic on this thread will be caught and must not be printed. Workers inherit it.
    pub static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Stated, because the default is read from an environment variable.
const STACK_BYTES: usize = 4 << 20;

/// `jobs.map(work)` in order, so the result is the same for any number of threads.
pub fn map<J: Send, R: Send>(threads: usize, jobs: Vec<J>, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    let helpers = threads.min(jobs.len()).saturating_sub(1);
    if helpers == 0 {
        return jobs.into_iter().map(work).collect();
    }
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let take = || queue.lock().ok().and_then(|mut queue| queue.next());
    let drain = || std::iter::from_fn(take).map(|(i, job)| (i, work(job))).collect::<Vec<_>>();
    let is_quiet = IS_QUIET.get();
    let help = || {
        IS_QUIET.set(is_quiet);
        drain()
    };
    let mut results = thread::scope(|scope| {
        let builder = || thread::Builder::new().name("egro".into()).stack_size(STACK_BYTES);
        // A thread the system refuses leaves its share to the others.
        let workers: Vec<_> =
            (0..helpers).filter_map(|_| builder().spawn_scoped(scope, help).ok()).collect();
        let mut results = drain();
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(i, _)| i);
    results.into_iter().map(|(_, result)| result).collect()
}
