//! The sums that each stage may take, with the features that each one gives.

use std::collections::HashMap;

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::super::basis::{EchelonBasis, Set};
use super::super::kernel::LagKernel;
use super::super::list::{AnchorSum, Stage};
use super::super::operands::Expressions;
use super::super::product::Landmark::{self, Anchor, Inner, Mover};
use super::super::product::TimeStretch::{AfterInner, BeforeInner, Far, Near};
use super::super::product::{HeightComparison, Product, Region};
use super::super::samples::{Draw, Samples};
use super::select::{Search, SumCandidate};
use crate::graph::{Graph, Id};

/// The candidates of one stage.
#[derive(Default)]
pub struct StagePool {
    graph: Graph,
    candidates: Vec<SumCandidate>,
    /// For each candidate, the sum that each of its ways stands for.
    ways: Vec<Vec<AnchorSum>>,
    /// See [`Search::per_count`].
    per_count: f64,
}

impl StagePool {
    /// Adds a candidate, which can be written in these `ways`.
    fn add(&mut self, order: usize, stage: Stage, ways: Vec<AnchorSum>, features: Vec<Set>) {
        let mut nodes = |sum: &AnchorSum| -> [Id; 2] {
            let mut expressions = Expressions { graph: &mut self.graph, order, stage };
            let operands = match &sum.factors[..] {
                [factor] => [expressions.in_lanes(factor), self.graph.input(sum.to_string(), 0.0)],
                _ => expressions.operands(sum),
            };
            let is_stored = stage == Stage::Outer || LagKernel::stores_operands(order, stage);
            operands.map(|own| if is_stored { self.graph.call("store", &[own]) } else { own })
        };
        if features.iter().any(|set| set.first().is_some()) && !ways.is_empty() {
            let operands = ways.iter().map(&mut nodes).collect_vec();
            self.candidates.push(SumCandidate::new(&self.graph, &operands, features));
            self.ways.push(ways);
        }
    }

    /// Cheap sums that add all that the pool can to `known`.
    pub fn select(
        &self,
        known: &mut EchelonBasis,
        rounds: usize,
        random: &mut Rng,
    ) -> Vec<AnchorSum> {
        let Self { graph, candidates, per_count, .. } = self;
        let selection =
            Search { graph, candidates, known, per_count: *per_count }.run(rounds, random);
        *known = selection.basis;
        selection.choices.iter().map(|own| self.ways[own.candidate][own.way].clone()).collect()
    }
}

/// The candidates of one order.
pub struct StagePools<'a> {
    pub order: usize,
    samples: &'a Samples,
    /// What is known without any sum, and with all sums over single anchors.
    pub draws: EchelonBasis,
    pub one_anchor_span: EchelonBasis,
    pub shared: StagePool,
    pub single: StagePool,
    pub inner: StagePool,
    /// The products around one anchor, with their values.
    products: Vec<(Product, Vec<i64>)>,
}

impl<'a> StagePools<'a> {
    pub fn new(order: usize, samples: &'a Samples) -> Self {
        // In a window of 30, a sum is paid 15 times, or in the inner stage 210 times. A count in a
        // feature is paid once, with the two or three more that the elimination fills in.
        let pool = |per_count| StagePool { per_count, ..StagePool::default() };
        let regions = Region::all(&[Near, Far], &[Mover, Anchor]);
        let products = products(&regions, &[[Anchor, Mover]], order - 2);
        let mut pools = Self {
            order,
            samples,
            draws: EchelonBasis::default(),
            one_anchor_span: EchelonBasis::default(),
            shared: pool(0.01),
            single: pool(if order <= 4 { 0.01 } else { 0.2 }),
            inner: pool(0.02),
            products: products
                .into_iter()
                .map(|own| (own.clone(), samples.at_anchors(&own)))
                .collect(),
        };
        for feature in pools.features(1, &vec![1; samples.unknowns.patterns.len()]) {
            pools.draws.insert(feature);
        }
        pools.one_anchor_span = pools.draws.clone();
        if order <= 4 {
            pools.add_table_entries();
        } else {
            pools.add_singles();
            pools.add_inners();
        }
        pools
    }

    /// The features of a sum with these `values`, which counts patterns of up to `size` points.
    /// The decode of order 6 does without draws: they would fill it with more than they save.
    fn features(&self, size: usize, values: &[i64]) -> Vec<Set> {
        let draws = Draw::up_to(if self.order == 6 { 0 } else { self.order - size });
        draws.map(|draw| Set::of_odd(&self.samples.coefficients(draw, values))).collect()
    }

    fn features_of(&self, product: &Product) -> Vec<Set> {
        self.features(2 + product.regions.len(), &self.samples.sum(product))
    }

    /// Orders 3 and 4 multiply the entries of the tables as they are, although their regions
    /// overlap. That takes no arithmetic to prepare.
    fn add_table_entries(&mut self) {
        let mut entries = Region::all(&[Near, Far], &[Mover, Anchor]);
        entries
            .retain(|own| own.floor.is_none() && (own.stretch, own.ceiling) != (Far, Some(Mover)));
        let low = HeightComparison { lower: Anchor, higher: Mover };
        let draws = (1..=self.order - 2)
            .flat_map(|n| entries.iter().copied().combinations_with_replacement(n));
        for (regions, comparisons) in iproduct!(draws, [vec![], vec![low]]) {
            let product = Product { comparisons, regions };
            let (ways, features) = (ways_in_halves(&product), self.features_of(&product));
            let sees_mover = product.regions.iter().any(|own| own.ceiling == Some(Mover));
            if product.comparisons.is_empty() && !sees_mover {
                self.shared.add(self.order, Stage::Shared, ways, features);
            } else {
                self.single.add(self.order, Stage::Single, ways, features);
            }
        }
    }

    fn add_singles(&mut self) {
        for (product, _) in &self.products {
            let features = self.features_of(product);
            features.iter().for_each(|&feature| _ = self.one_anchor_span.insert(feature));
            if self.order == 5 {
                self.single.add(self.order, Stage::Single, ways_in_halves(product), features);
            }
        }
    }

    fn add_inners(&mut self) {
        let regions = Region::all(&[BeforeInner, AfterInner, Far], &Landmark::ALL);
        // Products that always have the same value are ways of one candidate.
        let mut alike = HashMap::<Vec<u8>, usize>::new();
        let mut classes: Vec<Vec<Product>> = vec![];
        for product in products(&regions, &[[Inner, Mover], [Inner, Anchor]], self.order - 3) {
            let values = self.samples.over_inner_anchors(&product).into_iter().map(|own| own as u8);
            let class = *alike.entry(values.collect()).or_insert(classes.len());
            classes.resize(classes.len().max(class + 1), vec![]);
            classes[class].push(product);
        }
        for class in classes {
            let mut span = EchelonBasis::default();
            let features = self.outer_terms(&class[0]).into_iter().flat_map(|(_, own)| own);
            let features = features.sorted_by_cached_key(Set::len);
            let features = features.filter(|&own| span.insert(self.one_anchor_span.reduce(own)));
            let ways = class.iter().flat_map(ways_in_halves).collect();
            self.inner.add(self.order, Stage::Inner, ways, features.collect());
        }
    }

    /// Each factor that an inner sum can take, with the features that it then gives.
    fn outer_terms(&self, inner: &Product) -> Vec<(&Product, Vec<Set>)> {
        let values = self.samples.over_inner_anchors(inner);
        let size = |factor: &Product| 3 + inner.regions.len() + factor.regions.len();
        let factors = self.products.iter().take_while(|(factor, _)| size(factor) <= self.order);
        let features =
            |factor, own| self.features(size(factor), &self.samples.over_anchors(&values, own));
        factors.map(|(factor, own)| (factor, features(factor, own))).collect()
    }

    /// The candidates of the outer stage: each of the `inner` sums with one factor, and at order 6
    /// the products around one anchor.
    pub fn outer(&self, inner: &[AnchorSum]) -> StagePool {
        let mut pool = StagePool {
            per_count: if self.order == 5 { 0.1 } else { 0.4 },
            ..StagePool::default()
        };
        for sum in inner {
            for (factor, features) in self.outer_terms(&sum.summand()) {
                let term = AnchorSum { factors: vec![factor.clone()], ..sum.clone() };
                pool.add(self.order, Stage::Outer, vec![term], features);
            }
        }
        for (product, _) in self.products.iter().filter(|_| self.order == 6) {
            let fits = |sum: &AnchorSum| sum.operands.iter().all(|own| own.regions.len() <= 2);
            let ways = splits(product).filter(|sum| fits(sum) && !sum.is_doubled());
            pool.add(self.order, Stage::Outer, ways.collect(), self.features_of(product));
        }
        pool
    }
}

/// The products of up to `most` of `regions`, fewest first, with any comparison of each of `pairs`
/// or none. They draw at most two points from a region, and from no empty or overlapping ones.
fn products(regions: &[Region], pairs: &[[Landmark; 2]], most: usize) -> Vec<Product> {
    let choices = |&[a, b]: &[Landmark; 2]| {
        [
            None,
            Some(HeightComparison { lower: a, higher: b }),
            Some(HeightComparison { lower: b, higher: a }),
        ]
    };
    let comparisons = pairs.iter().map(choices).multi_cartesian_product();
    let draws = (0..=most).flat_map(|n| regions.iter().copied().combinations_with_replacement(n));
    iproduct!(draws, comparisons)
        .map(|(regions, own)| Product { comparisons: own.into_iter().flatten().collect(), regions })
        .filter(|own| own.regions.iter().dedup_with_count().all(|(drawn, _)| drawn <= 2))
        .filter(has_disjoint_regions)
        .collect()
}

/// Whether the product can be above zero, and then never has a point in two different regions.
fn has_disjoint_regions(Product { comparisons, regions }: &Product) -> bool {
    // The landmarks are at odd heights, and the even ones are the bands between them.
    let bands = [0, 2, 4, 6];
    let all_heights = [1, 3, 5].into_iter().permutations(3).map(|own| [own[0], own[1], own[2]]);
    let possible = all_heights.filter(|&heights| {
        comparisons.iter().all(|own| own.holds(heights))
            && regions.iter().all(|own| bands.iter().any(|&band| own.holds(band, heights)))
    });
    let possible = possible.collect_vec();
    let overlap = |(a, b): (&Region, &Region)| {
        let in_both = |(&heights, band)| a.holds(band, heights) && b.holds(band, heights);
        a != b && a.stretch == b.stretch && iproduct!(&possible, bands).any(in_both)
    };
    !possible.is_empty() && !regions.iter().tuple_combinations().any(overlap)
}

/// Every way to deal the comparisons and regions of `product` to two operands.
fn splits(product: &Product) -> impl Iterator<Item = AnchorSum> {
    let Product { comparisons, regions } = product;
    (0..1usize << (comparisons.len() + regions.len())).map(move |bits| {
        let mut operands = [Product::default(), Product::default()];
        for (i, &region) in regions.iter().enumerate() {
            operands[bits >> i & 1].regions.push(region);
        }
        for (i, &comparison) in comparisons.iter().enumerate() {
            operands[bits >> (regions.len() + i) & 1].comparisons.push(comparison);
        }
        AnchorSum { operands, factors: vec![] }
    })
}

/// Those whose operands fit half a lane.
fn ways_in_halves(product: &Product) -> Vec<AnchorSum> {
    let fits = |sum: &AnchorSum| {
        let [first, second] = sum.operands.each_ref().map(|own| &own.regions);
        first.iter().all_unique() && second.len() == usize::from(product.regions.len() > 1)
    };
    splits(product).filter(fits).collect()
}
