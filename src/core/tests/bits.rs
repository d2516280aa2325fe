//! Every measure has the same bits on every processor. The fingerprints were taken on x86-64, and
//! other tests compare the values with their definitions.

use gpe_core::{
    Data, Limits, Measure, Output, Plan, Request, Resources, Rolling, Rows, Space, Subsets, Tuples,
    Variance,
};
use gpe_exec::{Context, Isa};

const FINGERPRINTS: [(&str, Option<f64>, u64); 13] = [
    ("shannon", None, 0x615fff85ad94d916),
    ("renyi", Some(0.5), 0x25918786e8c82460),
    ("renyi", Some(1.001), 0x346455ee0f89c029),
    ("renyi", Some(2.0), 0x2f5cdc86c62a4c9a),
    ("renyi", Some(12.0), 0x1ab59af271a5c4c1),
    ("renyi", Some(f64::INFINITY), 0x4f936925c1128cc2),
    ("tsallis", Some(1.001), 0xe3dde4fe33288d4b),
    ("tsallis", Some(3.0), 0xa7aac0b370b34a8a),
    ("conditional", None, 0xe10b446fc9b385d7),
    ("complexity", None, 0xdd4531f659223004),
    ("irreversibility", None, 0x23b469868dd135f1),
    ("missing", None, 0x744d96c8754ba3d8),
    ("fisher", None, 0xda973ba0a41818d5),
];

/// A hash of the results of a measure, on counts from tables, larger ones, and weights.
fn fingerprint(isa: Isa, measure: &Measure) -> u64 {
    let value = |i: u64| if i == 300 { f64::NAN } else { (i * i * i % 1009) as f64 / 7.0 };
    let values: Vec<_> = (0..700).map(value).collect();
    let counted: [(Space, usize); 5] = [
        (Subsets::new(4, None).into(), 30),
        (Subsets::new(4, None).into(), 150),
        (Subsets::new(5, Some(8)).into(), 64),
        (Tuples::new(4, 1).into(), 100),
        (Tuples { weighting: Some(Variance {}.into()), ..Tuples::new(4, 2) }.into(), 100),
    ];
    let words = counted.into_iter().flat_map(|(space, window)| {
        let rolling = Rolling { min_samples: Some(20.into()), ..Rolling::new(window, true) };
        let query = Request::new(space, Output::Measure(measure.clone()), rolling).check().unwrap();
        let source = Rows { values: &values, series: 1 };
        let plan = Plan::new(&query, Data::of(&source), Resources::new(isa, 1, Limits::NONE));
        plan.unwrap().collect(Context::unwatched(isa, 1)).unwrap().concat()
    });
    words
        .fold(0, |hash: u64, word| (hash.rotate_left(5) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn measures_have_the_bits_of_x86(isa: Isa) {
    let found =
        FINGERPRINTS.map(|(kind, q, _)| (kind, q, fingerprint(isa, &Measure::named(kind, q))));
    assert_eq!(found, FINGERPRINTS);
}

gpe_exec::test_each_isa!(measures_have_the_bits_of_x86);
