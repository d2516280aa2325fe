//! Windows of any lengths on tapes: those of a piece as they lie, or copies of them end to end.

use std::ops::Range;

use gpe_cells::lags::{self, Layout, Windows};
use gpe_exec::{Cancelled, Context};

use crate::driver::{Counter, Joining, Keys, Task};
use crate::input::MISSING;
use crate::measure::Lanes;
use crate::output::{Held, Presence, Sink};

#[derive(Clone, Copy, Debug)]
pub struct Uneven {
    pub layout: Layout,
    /// Narrower integers, for the tapes whose windows all fit them.
    pub narrow: Option<Layout>,
    /// Whether each window is copied.
    pub are_apart: bool,
    /// The most windows on a tape.
    pub most: usize,
}

/// A thread's counters, and the windows of its tape.
#[derive(Default)]
struct Worker {
    counters: [Option<Box<dyn lags::Counter>>; 2],
    windows: Vec<Range<usize>>,
    held: Vec<Held>,
}

impl Uneven {
    pub fn counter(&self) -> Counter<'_> {
        let (mut worker, mut keys, mut copies) = (Worker::default(), Keys::default(), vec![]);
        Box::new(move |context, task, sink| {
            if self.are_apart {
                return self.count_copies(context, task, (&mut worker, &mut copies), sink);
            }
            let joining = Joining { most: self.most, may_nest: false };
            task.read_pieces(context, (joining, &mut keys), sink, |context, piece, keys, sink| {
                worker.windows.extend(piece.windows());
                worker.held.extend(worker.windows.iter().map(|window| keys.held(window.clone())));
                self.count(context, &mut worker, (&keys.keys, keys.gaps), sink)
            })
        })
    }

    fn count_copies(
        &self,
        context: Context,
        task: &Task,
        (worker, keys): (&mut Worker, &mut Vec<i64>),
        sink: &mut Sink,
    ) -> Result<(), Cancelled> {
        let (mut windows, room) = (task.windows.clone().peekable(), self.layout.schedule.longest);
        keys.resize(room, 0);
        while windows.peek().is_some() {
            let (mut end, mut gaps) = (0, false);
            while let Some(&index) = windows.peek().filter(|_| worker.windows.len() < self.most) {
                let (series, window) = task.locate(index);
                let window = task.job.ranges.window(window);
                let Some(own) = keys.get_mut(end..end + window.len()) else { break };
                let has_gap = task.job.reader.read(context, series, window.start, own)?;
                let missing =
                    if has_gap { own.iter().filter(|&&key| key == MISSING).count() } else { 0 };
                worker.held.push(Held { points: own.len() - missing, has_gap });
                worker.windows.push(end..end + own.len());
                (end, gaps) = (end + own.len(), gaps | has_gap);
                windows.next();
            }
            let share = worker.windows.len() as f64 / task.windows.len() as f64;
            self.count(context.part(share), worker, (&keys[..end], gaps), sink)?;
        }
        Ok(())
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
        let (counts, pitch) = counter.count(
            context,
            Windows { ranges: windows, are_apart: self.are_apart },
            &mut read,
        )?;
        let presence = Presence {
            least: held.iter().copied().fold(held[0], Held::least),
            each: &|window| held[window],
        };
        sink.lanes(
            Lanes { counts: super::counts(counts), pitch, total: None },
            0..held.len(),
            presence,
        );
        windows.clear();
        held.clear();
        Ok(())
    }
}
