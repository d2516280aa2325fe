//! Takes the wanted lanes of batches, in order, and fills a result with what they give.

use std::ops::Range;

use gpe_cells::lags::{Batch, Counts, Schedule};
use gpe_exec::Isa;
use gpe_patterns::{factorial, subsets};

use crate::job::Job;
use crate::output::{GROUP, LaneProfiles, Output};

pub struct Sink<'a, O: Output> {
    isa: Isa,
    output: &'a O,
    /// The part of the result that is still to be written.
    out: &'a mut [O::Item],
    window: usize,
    min_samples: usize,
    /// The subsets of a window without gaps.
    total: Option<u64>,
    patterns: usize,
    /// Lone windows wait here until they fill a group of lanes.
    gathered: &'a mut Vec<u64>,
    /// The points present in each of them.
    waiting: Vec<usize>,
}

impl<'a, O: Output> Sink<'a, O> {
    pub fn new(
        isa: Isa,
        job: &Job,
        Schedule { order, window, span, .. }: Schedule,
        (output, out): (&'a O, &'a mut [O::Item]),
        gathered: &'a mut Vec<u64>,
    ) -> Self {
        let total = subsets(window, order, Some(span)).map(|total| total as u64);
        let (min_samples, patterns) = (job.frame.min_samples, factorial(order));
        Self { isa, output, out, window, min_samples, total, patterns, gathered, waiting: vec![] }
    }

    #[inline]
    pub fn take(&mut self, batch: &Batch, lanes: Range<usize>) {
        if 2 * lanes.len() <= GROUP {
            return lanes.for_each(|lane| self.gather(batch, lane));
        }
        self.flush();
        let fewest = batch.fewest_present(lanes.clone());
        let total = self.total.filter(|_| fewest == self.window);
        let profiles = LaneProfiles { counts: batch.counts, lanes: batch.lanes, total };
        let out = self.write(profiles, lanes.clone());
        if fewest < self.min_samples {
            self.void_sparse(lanes.map(|lane| batch.present(lane)), out);
        }
    }

    fn gather(&mut self, batch: &Batch, lane: usize) {
        fn copy<T: Copy + Into<u64>>(counts: &[T], step: usize, to: &mut [u64], place: usize) {
            for (to, from) in to.as_chunks_mut::<GROUP>().0.iter_mut().zip(counts.chunks(step)) {
                to[place % GROUP] = from[0].into();
            }
        }
        self.gathered.resize(self.patterns * GROUP, 0);
        let (step, place) = (batch.lanes, self.waiting.len());
        match batch.counts {
            Counts::U16(counts) => copy(&counts[lane..], step, self.gathered, place),
            Counts::U32(counts) => copy(&counts[lane..], step, self.gathered, place),
            Counts::U64(counts) => copy(&counts[lane..], step, self.gathered, place),
        }
        self.waiting.push(batch.present(lane));
        if self.waiting.len() == GROUP {
            self.flush();
        }
    }

    /// Writes the results of the windows that are waiting.
    #[inline]
    pub fn flush(&mut self) {
        if !self.waiting.is_empty() {
            let gathered = std::mem::take(self.gathered);
            let profiles =
                LaneProfiles { counts: Counts::U64(&gathered), lanes: GROUP, total: None };
            let out = self.write(profiles, 0..self.waiting.len());
            self.void_sparse(self.waiting.iter().copied(), out);
            self.waiting.clear();
            *self.gathered = gathered;
        }
    }

    #[inline]
    fn write(&mut self, profiles: LaneProfiles, lanes: Range<usize>) -> &'a mut [O::Item] {
        let out = self.out.split_off_mut(..lanes.len() * self.output.width()).unwrap_or_default();
        self.output.write_lanes(self.isa, profiles, lanes, out);
        out
    }

    /// Voids the results of the windows that have too few points `present`.
    fn void_sparse(&self, present: impl Iterator<Item = usize>, out: &mut [O::Item]) {
        let width = self.output.width();
        for (row, _) in present.enumerate().filter(|&(_, present)| present < self.min_samples) {
            out[row * width..][..width].fill(O::VOID);
        }
    }
}
