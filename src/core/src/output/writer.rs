//! Writes the outputs of one view into its fields.

use std::ops::Range;

use gpe_exec::{Cancelled, Context, Isa};

use super::{Kind, Output, View};
use crate::measure::{Dense, Lanes, Number, with_counts};
use crate::sliding::{Events, Moves, NO_OUTCOME, SlidingSums};

/// A thread's scratch space for one view.
#[derive(Default)]
pub struct Writer {
    dense: Dense,
    sliding: SlidingSums,
    /// The count of each outcome. All are zero between calls.
    tally: Vec<i64>,
}

/// The fields of a view, and the row that is written next.
pub struct Target<'a, 'b> {
    pub view: View<'a>,
    pub fields: &'a mut [&'b mut [u64]],
    pub row: usize,
}

fn floats(field: &mut [u64], row: usize, rows: usize) -> &mut [f64] {
    bytemuck::cast_slice_mut(&mut field[row..row + rows])
}

#[inline(always)]
fn share(count: f64, total: f64) -> f64 {
    if total > 0.0 { count / total } else { f64::NAN }
}

#[inline(always)]
fn write_counts(
    kind: Kind,
    counts: impl ExactSizeIterator<Item = u128>,
    field: &mut [u64],
    row: usize,
) {
    if kind == Kind::Long {
        let out = field.as_chunks_mut().0[row * counts.len()..].iter_mut();
        out.zip(counts).for_each(|(out, count)| *out = [count as u64, (count >> 64) as u64]);
    } else {
        field[row * counts.len()..]
            .iter_mut()
            .zip(counts)
            .for_each(|(out, count)| *out = count as u64);
    }
}

impl Writer {
    /// Writes a row for each of the `wanted` lanes. `exact` has the counts of a lone, rounded one.
    pub fn lanes(
        &mut self,
        isa: Isa,
        target: Target,
        (lanes, wanted): (Lanes, Range<usize>),
        exact: Option<&[u128]>,
    ) {
        let Target { view: View { outputs, kind, .. }, fields, row } = target;
        let (mut fields, mut measure, count) = (fields.iter_mut(), 0, outputs.outcomes.count);
        let has_sums = outputs.list.iter().any(|output| !matches!(output, Output::Counts {}));
        let own = if has_sums {
            self.dense.sum(isa, &outputs.measures, lanes, wanted.clone())
        } else {
            0..0
        };
        for output in &outputs.list {
            for (outcome, field) in fields.by_ref().take(output.field_count(count)).enumerate() {
                match (output, exact) {
                    (Output::Measure(_), _) => {
                        let out = floats(field, row, wanted.len());
                        outputs.measures.finish(isa, measure, &self.dense.sums, own.clone(), out);
                        measure += 1;
                    }
                    (Output::Frequencies {} | Output::FirstFrequency {}, _) => {
                        with_counts!(lanes.counts, |counts| {
                            let counts = counts[outcome * lanes.pitch..][wanted.clone()].iter();
                            let shares = counts.zip(&self.dense.sums.totals[own.clone()]);
                            for (out, (count, &total)) in
                                floats(field, row, wanted.len()).iter_mut().zip(shares)
                            {
                                *out = share(count.float(), total);
                            }
                        })
                    }
                    (Output::Counts {}, Some(exact)) => {
                        write_counts(kind, exact.iter().copied(), field, row)
                    }
                    (Output::Counts {}, None) => with_counts!(lanes.counts, |counts| {
                        for (row, lane) in (row..).zip(wanted.clone()) {
                            let counts =
                                (0..count).map(|p| counts[p * lanes.pitch + lane].integer().into());
                            write_counts(kind, counts, field, row);
                        }
                    }),
                    (Output::Symbol {}, _) => unreachable!("a profile has no order in time"),
                    (Output::Couplings {}, _) => unreachable!("their counter writes them"),
                }
            }
        }
    }

    /// Writes a row for each window of `events`. One with an undefined weight gets `undefined`.
    pub fn events(
        &mut self,
        context: Context,
        target: Target,
        (events, moves): (Events, Moves),
        undefined: f64,
    ) -> Result<(), Cancelled> {
        let Target { view: View { outputs, kind, .. }, mut fields, row } = target;
        let (mut measure, windows) = (0, 0..moves.count());
        if outputs.measures.len() > 0 {
            self.sliding.sum(context, &outputs.measures, events, moves)?;
        }
        for output in &outputs.list {
            let count = outputs.outcomes.count;
            let own = fields.split_off_mut(..output.field_count(count)).unwrap_or_default();
            match output {
                Output::Measure(_) => {
                    let out = floats(own[0], row, windows.end);
                    outputs.measures.finish(
                        context.isa,
                        measure,
                        &self.sliding.sums,
                        windows.clone(),
                        out,
                    );
                    self.sliding.undefined.iter().for_each(|&window| out[window] = undefined);
                    measure += 1;
                }
                Output::Frequencies {} | Output::FirstFrequency {} => {
                    self.tally(context, (count, events, moves), |window, counts, total| {
                        for (field, &count) in own.iter_mut().zip(counts) {
                            field[row + window] = share(count as f64, total as f64).to_bits();
                        }
                    })?
                }
                Output::Counts {} => {
                    self.tally(context, (count, events, moves), |window, counts, _| {
                        write_counts(
                            kind,
                            counts.iter().map(|&count| count as u128),
                            own[0],
                            row + window,
                        );
                    })?
                }
                Output::Couplings {} => unreachable!("their counter writes them"),
                Output::Symbol {} => {
                    let out = &mut own[0][row..][..windows.end];
                    if let Moves::Steady { length: length @ 1.., count } = moves {
                        out.copy_from_slice(&events.outcomes[length - 1..][..count]);
                        continue;
                    }
                    for (window, out) in out.iter_mut().enumerate() {
                        *out = *events.outcomes[moves.window(window)].last().unwrap_or(&NO_OUTCOME);
                    }
                }
            }
        }
        Ok(())
    }

    /// Hands `write` each window with the count of all outcomes, and their sum.
    fn tally(
        &mut self,
        context: Context,
        (outcomes, events, moves): (usize, Events, Moves),
        mut write: impl FnMut(usize, &[i64], i64),
    ) -> Result<(), Cancelled> {
        if self.tally.len() != outcomes {
            self.tally = vec![0; outcomes];
        }
        let mut total = 0;
        for (window, [leaving, entering]) in moves.steps().enumerate() {
            context.advance(0.0)?;
            for (i, sign) in leaving.map(|i| (i, -1)).chain(entering.map(|i| (i, 1))) {
                if let Some(count) = self.tally.get_mut(events.outcomes[i] as usize) {
                    let change = sign * events.amounts.map_or(1, |amounts| amounts[i].mantissa);
                    (*count, total) = (*count + change, total + change);
                }
            }
            write(window, &self.tally, total);
        }
        for &outcome in
            events.outcomes[moves.window(moves.count() - 1)].iter().filter(|&&o| o != NO_OUTCOME)
        {
            self.tally[outcome as usize] = 0;
        }
        Ok(())
    }
}
