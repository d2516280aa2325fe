//! Windows of any lengths on tapes, a piece at a time.

use std::ops::Range;

use gpe_cells::lags::{self, Layout};
use gpe_exec::{Cancelled, Context};

use crate::driver::{Counter, Joining, Keys};
use crate::input::MISSING;
use crate::output::{Held, Sink};

#[derive(Clone, Copy, Debug)]
pub struct Uneven {
    pub layout: Layout,
    /// Narrower integers, for the tapes whose windows all fit them.
    pub narrow: Option<Layout>,
    /// The most windows on a tape.
    pub most: usize,
}

/// A thread's counters, and the windows of its tape.
#[derive(Default)]
struct Worker {
    counters: [Option<Box<dyn lags::TapeCounter>>; 2],
    windows: Vec<Range<usize>>,
    held: Vec<Held>,
}

impl Uneven {
    pub fn counter(&self) -> Counter<'_> {
        let (mut worker, mut keys) = (Worker::default(), Keys::default());
        Box::new(move |context, task, sink| {
            let joining = Joining { most: self.most, may_nest: false };
            task.read_pieces(context, (joining, &mut keys), sink, |context, piece, keys, sink| {
                worker.windows.extend(piece.windows());
                worker.held.extend(worker.windows.iter().map(|window| keys.held(window.clone())));
                self.count(context, &mut worker, (&keys.keys, keys.gaps), sink)
            })
        })
    }

    /// Counts the worker's windows, and forgets them.
    fn count(
        &self,
        context: Context,
        worker: &mut Worker,
        (keys, gaps): (&[i64], bool),
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let Worker { counters, windows, held } = worker;
        let longest = windows.iter().map(Range::len).max().unwrap_or(0);
        let narrow = self.narrow.filter(|narrow| longest <= narrow.schedule.window);
        let counter = counters[usize::from(narrow.is_some())]
            .get_or_insert_with(|| narrow.unwrap_or(self.layout).counter());
        let mut read = |start: usize, out: &mut [i64]| {
            out.copy_from_slice(&keys[start..][..out.len()]);
            Ok(gaps && out.contains(&MISSING))
        };
        let (counts, pitch) = counter.count(context, windows, &mut read)?;
        // Their totals differ, and the sink adds them up.
        sink.batch(super::counts(counts), pitch, held, |_| None);
        windows.clear();
        held.clear();
        Ok(())
    }
}
