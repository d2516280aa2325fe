//! The wavelet matrix against enumeration.

use gpe_exec::{Context, Isa};
use gpe_patterns::enumerate;
use gpe_trees::Ranged;

use crate::series::varied;

fn any_ranges_equal_enumeration(isa: Isa) {
    let (mut random, context) = (fastrand::Rng::with_seed(5), Context::unwatched(isa, 1));
    for (ranks, order) in
        [0, 1, 2, 64, 70].into_iter().flat_map(varied).flat_map(|r| [(r.clone(), 2), (r, 3)])
    {
        let mut ranged = Ranged::new(context, order, &ranks).unwrap();
        for _ in 0..60 {
            let ends = [0; 2].map(|_| random.usize(..=ranks.len()));
            let window = ends[0].min(ends[1])..ends[0].max(ends[1]);
            assert_eq!(
                ranged.profile(context, window.clone()).unwrap(),
                enumerate(&ranks[window], order)
            );
        }
    }
}

gpe_exec::test_each_isa!(any_ranges_equal_enumeration);
