//! Orders 2 and 3, from the quadrant counts of each point. Time: n log n. Space: 1.5 bits a point.

use gpe_exec::{Cancelled, Context};
use gpe_range::Weight;

use crate::point::{Point, scan, scan_back};

/// From this length a second thread pays for waking it.
const PARALLEL_FROM: usize = 1 << 15;

/// The profiles of orders 2 to `k`, for `k` of 2 or 3.
pub fn profiles(context: Context, ranks: &[u32], k: usize) -> Result<Vec<Vec<u128>>, Cancelled> {
    let n = ranks.len();
    let order_two = |rising: u128| vec![rising, u128::from(pairs(n as u32)) - rising];
    if k == 2 {
        let [rising] = sum(context, ranks, |point| [point.sw.into()])?;
        return Ok(vec![order_two(rising)]);
    }
    let sums = sum(
        context,
        ranks,
        #[inline(always)]
        |point| terms(point.quadrants(n)),
    )?;
    Ok(vec![order_two(sums[0]), order_three(sums).to_vec()])
}

#[inline(always)]
fn pairs(count: u32) -> u64 {
    u64::from(count) * u64::from(count.wrapping_sub(1)) / 2
}

/// What a point with so many others in each quadrant adds to the sums of [`order_three`]. The first
/// is its rising pairs.
#[inline(always)]
pub fn terms([ne, nw, se, sw]: [u32; 4]) -> [u64; 7] {
    let through = |a: u32, b: u32| u64::from(a) * u64::from(b);
    [sw.into(), through(sw, ne), through(nw, se), pairs(ne), pairs(nw), pairs(se), pairs(sw)]
}

/// Two points in one quadrant make a monotone triple with its corner, or one other pattern.
pub fn order_three([_, up, down, ne, nw, se, sw]: [u128; 7]) -> [u128; 6] {
    [up, ne - up, sw - up, nw - down, se - down, down]
}

/// The sums of `terms` over all points. Two threads work inwards from the two ends.
fn sum<const N: usize>(
    context: Context,
    ranks: &[u32],
    terms: impl Fn(Point) -> [u64; N] + Sync,
) -> Result<[u128; N], Cancelled> {
    let run = |context: Context, len: usize, forwards: bool| {
        context.isa.vectorize(
            #[inline(always)]
            || {
                let mut sums = [0; N];
                let add = |point| sums = sums.plus(terms(point).map(u128::from));
                match forwards {
                    true => scan(context, ranks, len, add)?,
                    false => scan_back(context, ranks, len, add)?,
                }
                Ok(sums)
            },
        )
    };
    let n = ranks.len();
    if n < PARALLEL_FROM || context.threads() == 1 {
        return run(context, n, true);
    }
    let halves = context.spread(
        [(n / 2, true), (n - n / 2, false)],
        || [0; N],
        |sums, (len, forwards)| {
            *sums = sums.plus(run(context.part(0.5), len, forwards)?);
            Ok(())
        },
    )?;
    Ok(halves.into_iter().fold([0; N], Weight::plus))
}
