//! Numbers the group of each event, so that the counts of the groups fit a small array.

use std::ops::Range;

use gpe_exec::Isa;
use rustc_hash::FxHashMap;

use super::events::{Events, NO_OUTCOME};
use crate::measure::Outcomes;
use crate::measure::formula::Sum;
use crate::measure::grouping::NO_GROUP;

/// The group of each event, from 1, or 0 if it is in none. The last group is followed by an empty one.
#[derive(Clone, Copy)]
pub struct EventGroups<'a> {
    pub ids: &'a [u32],
    /// The size of an array with a place for each, and for both ends.
    pub places: usize,
    /// Whether an event may be in no group.
    pub has_strays: bool,
}

impl EventGroups<'_> {
    /// The groups of those `events` that are in one.
    #[inline(always)]
    pub fn members(self, events: Range<usize>) -> impl Iterator<Item = usize> {
        self.ids[events].iter().map(|&id| id as usize).filter(|&id| id != 0)
    }
}

#[derive(Default)]
pub struct Ids {
    ids: Vec<u32>,
    /// Where there are too many outcomes for an array: those that occur, and which each event has.
    distinct: Vec<u64>,
    kinds: Vec<u32>,
    known: FxHashMap<u64, u32>,
}

impl Ids {
    /// The next events are other ones.
    pub fn forget(&mut self) {
        self.kinds.clear();
    }

    /// `are_cheap` says that a place for each outcome takes little memory.
    pub fn of(
        &mut self,
        isa: Isa,
        outcomes: Outcomes,
        sum: &Sum,
        events: Events,
        are_cheap: bool,
    ) -> EventGroups<'_> {
        let most = if are_cheap { 40_320 } else { events.outcomes.len().clamp(120, 40_320) };
        let grouping = sum.grouping().zip(outcomes.order);
        let lookup = |ids: &[u32], i: usize| ids.get(i).unwrap_or(&NO_GROUP).wrapping_add(1);
        let (codes, mut has_strays) = (events.outcomes.iter(), events.has_gaps);
        let count = if outcomes.count > most {
            self.ids.clear();
            self.find_distinct(events);
            let Some((grouping, order)) = grouping else {
                self.ids.extend(self.kinds.iter().map(|kind| kind.wrapping_add(1)));
                return EventGroups { ids: &self.ids, places: self.distinct.len() + 2, has_strays };
            };
            let (ids, count) =
                grouping.number(order, &self.distinct, matches!(sum, Sum::Links(..)));
            self.ids.extend(self.kinds.iter().map(|&kind| lookup(&ids, kind as usize)));
            count
        } else if let Some(table) = grouping.and_then(|(grouping, order)| grouping.table(order)) {
            self.ids.clear();
            self.ids.extend(codes.map(|&code| lookup(&table.ids, code as usize)));
            table.members.len()
        } else {
            self.ids.resize(codes.len(), 0);
            isa.vectorize(
                #[inline(always)]
                || {
                    for (id, &code) in self.ids.iter_mut().zip(codes) {
                        *id = (code as u32).wrapping_add(1);
                    }
                },
            );
            outcomes.count
        };
        has_strays |= grouping.is_some() && self.ids.contains(&0);
        EventGroups { ids: &self.ids, places: count + 2, has_strays }
    }

    fn find_distinct(&mut self, events: Events) {
        if self.kinds.len() == events.outcomes.len() && !self.kinds.is_empty() {
            return;
        }
        self.distinct.clear();
        if events.are_distinct {
            self.distinct.extend_from_slice(events.outcomes);
            return self.kinds.extend(0..events.outcomes.len() as u32);
        }
        self.known.clear();
        self.known.insert(NO_OUTCOME, NO_GROUP);
        self.kinds.extend(events.outcomes.iter().map(|&outcome| {
            *self.known.entry(outcome).or_insert_with(|| {
                self.distinct.push(outcome);
                self.distinct.len() as u32 - 1
            })
        }));
    }
}
