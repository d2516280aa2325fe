//! One long window is read block by block, by all threads, with a table for each pair of series.

use std::ops::Range;

use gpe_exec::{Cancelled, Context};

use super::JointCounting;
use crate::driver::Job;
use crate::output::Occupancy;
use crate::spaces::joint_symbols::logs::Logs;
use crate::spaces::joint_symbols::symbols::{Finder, Steps, Symbols};
use crate::spaces::joint_symbols::table::JointTable;

/// What a thread has found in the blocks of a window.
struct BlockTables {
    /// For each pair that is counted.
    tables: Vec<JointTable>,
    /// For each series.
    missing: Vec<usize>,
    symbols: Vec<Symbols>,
    finder: Finder,
}

impl JointCounting {
    /// Fills the `row` of one `window` of the series from `first_series` on.
    pub(super) fn count_blocks(
        &self,
        context: Context,
        job: &Job,
        block: usize,
        first_series: usize,
        window: Range<usize>,
        row: &mut [f64],
    ) -> Result<(), Cancelled> {
        let nothing = || BlockTables {
            tables: self.pairs.counted().map(|_| self.new_table()).collect(),
            missing: vec![0; job.members],
            symbols: (0..job.members).map(|_| Symbols::default()).collect(),
            finder: Finder::default(),
        };
        let count = |BlockTables { tables, missing, symbols, finder }: &mut BlockTables,
                     start: usize| {
            let points = start..window.end.min(start + block + self.embedding.reach());
            for (member, own) in symbols.iter_mut().enumerate() {
                let (series, points) = (first_series + member, points.clone());
                own.read(context.serial(), finder, self.embedding, job.reader, series, points)?;
                missing[member] += own.gaps_before(block);
            }
            for ([x, y], table) in self.pairs.counted().zip(tables) {
                table.tally(
                    self.kind,
                    context.isa,
                    Steps::new(&symbols[x], &symbols[y], self.embedding.lag),
                );
                context.advance(0.0)?;
            }
            context.advance(block.min(points.len()) as f64 / window.len() as f64)
        };
        let mut parts = context.spread(window.clone().step_by(block), nothing, count)?;
        let Some((all, others)) = parts.split_first_mut() else { return Ok(()) };
        for other in others {
            all.tables.iter_mut().zip(&other.tables).for_each(|(own, other)| own.merge(other));
            all.missing.iter_mut().zip(&other.missing).for_each(|(own, other)| *own += other);
        }
        for (pair, table) in self.pairs.counted().zip(&mut all.tables) {
            table.sum_up(self.kind, &Logs::default());
            let missing = all.missing[pair[0]].max(all.missing[pair[1]]);
            let occupancy = Occupancy { points: window.len() - missing, has_gap: missing > 0 };
            let value = table.value(self.kind, &Logs::default(), self.unit, self.most);
            let value = if job.ranges.min_samples.admits(occupancy) { value } else { f64::NAN };
            self.pairs.write(pair, &[value], row);
            context.advance(0.0)?;
        }
        Ok(())
    }
}
