//! Compiles a list of trees into steps over columns, so that each distinct subtree is counted once.
//!
//! A column gives, for each point of one colour, the number of ways to hang certain branches on it.
//! A tree's count is the sum over the points of a product of two or three columns. Rooting each
//! tree at its centroid keeps the branches short, and so few and narrow.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::tree::{Quadrant, Tree};

/// A column, named by the tree whose root is the point.
type ProgramColumn = Tree;

/// One step. It appends columns to those of one colour, and names columns by their place there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// A column of ones, then the number of points of this colour in each quadrant.
    Start(Quadrant),
    /// The product of each pair.
    Multiply(Quadrant, Vec<[u16; 2]>),
    /// The sums of each source, of the first colour, over a set of quadrants around each point of
    /// the second colour. The set is a bit mask.
    Sum(Quadrant, Quadrant, Vec<(u16, u8)>),
}

/// What is needed to count a list of trees.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The steps that fill the columns.
    pub steps: Vec<Step>,
    /// The number of columns of each colour.
    pub columns: [usize; 4],
    /// For each colour of root, each tree's slot and factors. A third factor of 0 is the ones.
    pub counts: [Vec<(u16, [u16; 3])>; 4],
    /// No column, and no product of a tree's last two factors, exceeds n to this power.
    pub degree: usize,
    /// The number of vertices of the largest tree.
    pub vertices: usize,
}

/// The program that counts each tree into its slot. Each tree's root must be a centroid.
pub fn compile(trees: &[(Tree, u16)]) -> Program {
    let mut needed = BTreeSet::new();
    let factors: Vec<_> = trees.iter().map(|(tree, _)| factors(tree)).collect();
    factors.iter().flatten().for_each(|column| require(*column, &mut needed));

    let mut builder = Builder::default();
    for colour in needed.iter().map(colour).unique().sorted() {
        builder.start(colour);
    }
    for (_, columns) in &needed.iter().chunk_by(|column| degree(column)) {
        let fresh = columns.filter(|column| !builder.places.contains_key(column));
        let (sums, products): (Vec<_>, Vec<_>) = fresh.partition(|c| c.branches(0).len() == 1);
        builder.sum(&sums);
        builder.multiply(&products);
    }

    let Builder { mut program, places } = builder;
    for ((tree, slot), [a, b, c]) in trees.iter().zip(factors) {
        program.counts[usize::from(colour(tree))].push((*slot, [a, b, c].map(|f| places[&f])));
        program.degree = program.degree.max(degree(&a)).max(degree(&b) + degree(&c));
        program.vertices = program.vertices.max(tree.vertices().len());
    }
    program.counts.iter_mut().for_each(|counts| counts.sort_by_key(|count| count.1));
    program
}

#[derive(Default)]
struct Builder {
    program: Program,
    places: BTreeMap<ProgramColumn, u16>,
}

impl Builder {
    fn append(&mut self, column: ProgramColumn) {
        let len = &mut self.program.columns[usize::from(colour(&column))];
        self.places.insert(column, *len as u16);
        *len += 1;
    }

    fn start(&mut self, colour: Quadrant) {
        let ones = Tree::root(colour);
        self.append(ones);
        (0..4).for_each(|direction| self.append(ones.graft(0, direction, &ones)));
        self.program.steps.push(Step::Start(colour));
    }

    fn sum(&mut self, columns: &[&ProgramColumn]) {
        let described = columns.iter().map(|&&column| {
            let (direction, source) = column.branches(0)[0];
            ((colour(&source), colour(&column)), self.places[&source], direction, column)
        });
        for ((from, to), group) in &described.sorted().chunk_by(|entry| entry.0) {
            let mut masks = BTreeMap::new();
            for (_, source, direction, column) in group {
                *masks.entry(source).or_insert(0) |= 1 << direction;
                self.append(column);
            }
            self.program.steps.push(Step::Sum(from, to, masks.into_iter().collect()));
        }
    }

    fn multiply(&mut self, columns: &[&ProgramColumn]) {
        for (colour, group) in &columns.iter().chunk_by(|column| colour(column)) {
            let pairs = group.map(|&&column| {
                self.append(column);
                halves(&column).map(|half| self.places[&half])
            });
            let step = Step::Multiply(colour, pairs.collect());
            self.program.steps.push(step);
        }
    }
}

fn colour(column: &ProgramColumn) -> Quadrant {
    column.vertices()[0].colour
}

fn degree(column: &ProgramColumn) -> usize {
    column.vertices().len() - 1
}

/// The two columns whose product is a column of several branches.
fn halves(column: &ProgramColumn) -> [ProgramColumn; 2] {
    let branches = column.branches(0);
    [&branches[..1], &branches[1..]].map(|half| Tree::join(colour(column), half))
}

fn require(column: ProgramColumn, needed: &mut BTreeSet<ProgramColumn>) {
    if needed.insert(column) {
        match column.branches(0)[..] {
            [] => {}
            [(_, source)] => require(source, needed),
            _ => halves(&column).into_iter().for_each(|half| require(half, needed)),
        }
    }
}

/// The columns whose product gives the tree at each root, from the highest degree.
///
/// Leaves are taken in pairs: there are few such products, and most serve as sources anyway.
fn factors(tree: &Tree) -> [ProgramColumn; 3] {
    let (leaves, longer): (Vec<_>, Vec<_>) =
        tree.branches(0).into_iter().partition(|(_, branch)| degree(branch) == 0);
    let paired = if leaves.len() + longer.len() > 2 { 2 } else { 1 };
    let groups = longer.chunks(1).chain(leaves.chunks(paired));
    let mut factors: Vec<_> = groups.map(|group| Tree::join(colour(tree), group)).collect();
    factors.sort_by(|a, b| b.cmp(a));
    std::array::from_fn(|i| factors.get(i).copied().unwrap_or(Tree::root(colour(tree))))
}
