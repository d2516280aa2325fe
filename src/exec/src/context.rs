//! What a piece of work may use, and how it spreads over threads.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};

use crate::{Cancelled, Isa, Monitor, POLL_INTERVAL, Watch, cores, pool::pool};

/// The instruction set, threads and share of the progress that a piece of work has.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The instruction set for vector kernels.
    pub isa: Isa,
    threads: usize,
    monitor: &'a Monitor,
    watcher: Option<&'a dyn Watch>,
    share: f64,
}

impl<'a> Context<'a> {
    /// The context of a whole call, on at most `threads` threads, the caller's included.
    pub fn new(isa: Isa, threads: usize, monitor: &'a Monitor) -> Self {
        let threads = threads.clamp(1, cores().max(2));
        Self { isa, threads, monitor, watcher: None, share: 1.0 }
    }

    /// The same context, for work on the thread that `watcher` belongs to.
    pub fn watched_by(self, watcher: &'a dyn Watch) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// The context of a call that nobody watches.
    pub fn unwatched(isa: Isa, threads: usize) -> Context<'static> {
        static NOBODY: Monitor = Monitor::new();
        Context::new(isa, threads, &NOBODY).part(0.0)
    }

    /// The most threads that [`Context::spread`] uses.
    pub fn threads(self) -> usize {
        self.threads
    }

    /// The same context, on the calling thread alone.
    pub fn serial(self) -> Self {
        Self { threads: 1, ..self }
    }

    /// The context of a step that makes up `fraction` of this work.
    #[inline]
    pub fn part(self, fraction: f64) -> Self {
        Self { share: self.share * fraction, ..self }
    }

    /// Reports that another `fraction` of this work is done. Call it every few milliseconds.
    #[inline]
    pub fn advance(self, fraction: f64) -> Result<(), Cancelled> {
        if let Some(watcher) = self.watcher {
            watcher.poll(self.monitor);
        }
        self.monitor.advance(self.share * fraction)
    }

    /// Runs `work` on every task, in no fixed order, and returns the state of each thread.
    ///
    /// A thread makes its state with `init` and keeps it between tasks: scratch space, or a partial
    /// sum. The calling thread takes part, and a single task runs on it alone. The first error
    /// stops the handing out of tasks.
    pub fn spread<T, S: Send, E: Send>(
        self,
        tasks: impl IntoIterator<Item = T, IntoIter: Send>,
        init: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, T) -> Result<(), E> + Sync,
    ) -> Result<Vec<S>, E> {
        let tasks = tasks.into_iter();
        let threads = self.threads.min(tasks.size_hint().1.unwrap_or(usize::MAX)).max(1);
        let queue = Mutex::new(Some(tasks));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || lock().as_mut()?.next();
        let drain = || {
            let mut state = init();
            while let Some(task) = next() {
                work(&mut state, task).inspect_err(|_| *lock() = None)?;
            }
            Ok(state)
        };
        let Some(pool) = (threads > 1).then(pool).flatten() else {
            return Ok(vec![drain()?]);
        };
        let mut helpers: Vec<_> = (1..threads).map(|_| None).collect();
        let own = pool.in_place_scope(|scope| {
            let (running, finished) = channel::<()>();
            for (slot, running) in helpers.iter_mut().zip(std::iter::repeat(running)) {
                scope.spawn(|_| {
                    let _dropped_when_done = running;
                    *slot = Some(drain());
                });
            }
            let own = drain();
            // The last task of a helper may be long, and only this thread can ask the caller.
            if let Some(watcher) = self.watcher.filter(|watcher| watcher.is_here()) {
                while finished.recv_timeout(POLL_INTERVAL / 8) == Err(RecvTimeoutError::Timeout) {
                    watcher.poll(self.monitor);
                }
            }
            own
        });
        std::iter::once(own).chain(helpers.into_iter().flatten()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_task_runs_once_and_reports() {
        for threads in [1, 2] {
            let monitor = Monitor::new();
            let context = Context::new(Isa::best(), threads, &monitor).part(0.5);
            let add = |sum: &mut u32, task| {
                *sum += task;
                context.advance(1.0 / 1024.0)
            };
            let sums = context.spread(1..=1024, || 0, add).unwrap();
            assert_eq!((sums.len(), sums.iter().sum()), (threads, 512 * 1025));
            assert_eq!(monitor.progress(), 0.5);
        }
    }

    #[test]
    fn cancelling_stops_endless_work() {
        let monitor = Monitor::new();
        let context = Context::new(Isa::best(), 2, &monitor);
        let work = |_: &mut (), task: u64| {
            if task == 100 {
                monitor.cancel();
            }
            context.advance(0.0)
        };
        assert_eq!(context.spread(0.., || (), work), Err(Cancelled));
    }
}
