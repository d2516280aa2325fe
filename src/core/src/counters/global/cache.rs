//! Each thread remembers its last plans. Planning is a good part of a short call, and streams, groups
//! and loops bring thousands of jobs of a few shapes.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::algorithm::ProfileKind;
use crate::counters::{Candidate, Planning};
use crate::driver::Job;
use crate::ranges::{Regular, Windows};

/// All plans are forgotten when there are this many. Each takes about 400 bytes.
const MOST_PLANS: usize = 256;

/// All that a plan depends on. Floats are given by their bits.
#[derive(PartialEq, Eq, Hash)]
struct PlanKey {
    kind: ProfileKind,
    windows: Regular,
    series: usize,
    members: usize,
    length: usize,
    vector_bytes: usize,
    threads: usize,
    key_nanos: u64,
    key_bytes: u64,
    passes: u64,
}

thread_local! {
    static PLANS: RefCell<FxHashMap<PlanKey, Option<Candidate<'static>>>> = RefCell::default();
}

/// What `plan` gives, or gave for a job of this shape.
pub fn get_or_plan(
    job: &Job,
    kind: ProfileKind,
    planning: Planning,
    plan: impl FnOnce(&Job) -> Option<Candidate<'static>>,
) -> Option<Candidate<'static>> {
    // A fit forces its algorithms, and changes the costs between plans.
    let (&Windows::Regular(windows), None) = (&job.ranges.windows, planning.only) else {
        return plan(job);
    };
    let key = PlanKey {
        kind,
        windows,
        series: job.series,
        members: job.members,
        length: job.ranges.length,
        vector_bytes: planning.isa.vector_bytes(),
        threads: planning.threads,
        key_nanos: job.read_cost().to_bits(),
        key_bytes: job.read_bytes(1).to_bits(),
        passes: planning.passes.to_bits(),
    };
    PLANS.with_borrow_mut(|plans| {
        if plans.len() == MOST_PLANS {
            plans.clear();
        }
        plans.entry(key).or_insert_with(|| plan(job)).clone()
    })
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use gpe_exec::Isa;

    use super::*;
    use crate::costs::Costs;
    use crate::input::{Reader, Rows};
    use crate::ranges::Ranges;

    #[test]
    fn the_orders_of_one_call_are_each_planned_once() {
        let (isa, plans) = (Isa::Portable, Cell::new(0));
        let ranges =
            Ranges::regular(Regular { window: 9, stride: 1, first_end: 9, count: 1 }, 9, 0);
        let reader =
            Reader { source: &Rows { values: &[0; 9], series: 1 }, tie_seed: None, origin: 0 };
        let job = Job { reader, ranges: &ranges, series: 1, members: 1, costs: Costs::of(isa) };
        let planning = Planning {
            isa,
            threads: 1,
            passes: 1.0,
            tables: 0.0,
            repeated_passes: 0.0,
            only: None,
        };
        for order in [3, 4, 3, 4] {
            get_or_plan(&job, ProfileKind { order, span: None, method: None }, planning, |_| {
                plans.set(plans.get() + 1);
                None
            });
        }
        assert_eq!(plans.get(), 2);
    }
}
