//! Corner trees, plain or anchored, and how to list them.

use gpe_patterns::MAX_ORDER;

/// A quadrant around a point, as a sum of [`WEST`] and [`SOUTH`]: NE, NW, SE and SW are 0 to 3.
pub type Quadrant = u8;
/// The bit of the quadrants that are earlier in time.
pub const WEST: Quadrant = 1;
/// The bit of the quadrants that are lower in value.
pub const SOUTH: Quadrant = 2;
/// The compass name of each quadrant.
pub const NAMES: [&str; 4] = ["NE", "NW", "SE", "SW"];

/// The quadrant in which a parent lies from a child in `quadrant`.
fn opposite(quadrant: Quadrant) -> Quadrant {
    quadrant ^ (WEST | SOUTH)
}

/// One vertex of a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex {
    /// An earlier vertex. Unused at the root.
    pub parent: u8,
    /// The quadrant of the parent in which this vertex lies. Unused at the root.
    pub direction: Quadrant,
    /// The quadrant of the anchor in which this vertex lies, or 0 in a plain tree.
    pub colour: Quadrant,
}

/// A corner tree. Vertex 0 is the root, and an anchor is not among the vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tree {
    len: usize,
    vertices: [Vertex; MAX_ORDER],
}

impl Tree {
    /// A tree of one vertex.
    pub fn root(colour: Quadrant) -> Self {
        let mut vertices = [Vertex::default(); MAX_ORDER];
        vertices[0].colour = colour;
        Self { len: 1, vertices }
    }

    /// The vertices, each after its parent.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices[..self.len]
    }

    /// This tree with the root of `branch` as a new child of `parent`.
    pub fn graft(mut self, parent: usize, direction: Quadrant, branch: &Tree) -> Self {
        let first = self.len;
        for &vertex in branch.vertices() {
            self.vertices[self.len] = Vertex { parent: first as u8 + vertex.parent, ..vertex };
            self.len += 1;
        }
        self.vertices[first] = Vertex { parent: parent as u8, direction, ..self.vertices[first] };
        self
    }

    /// The parent and children of `vertex`, each with the quadrant of `vertex` in which it lies.
    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = (usize, Quadrant)> {
        self.vertices().iter().enumerate().skip(1).filter_map(move |(child, edge)| {
            let parent = usize::from(edge.parent);
            let up = (child == vertex).then_some((parent, opposite(edge.direction)));
            up.or((parent == vertex).then_some((child, edge.direction)))
        })
    }

    /// The branches at `vertex`, in a form that depends on their shapes alone.
    pub fn branches(&self, vertex: usize) -> Vec<(Quadrant, Tree)> {
        self.branches_except(vertex, None)
    }

    /// This tree rooted at each centroid: a vertex with no branch over half its size.
    pub fn centred(&self) -> impl Iterator<Item = Tree> {
        (0..self.len).filter_map(|vertex| {
            let branches = self.branches(vertex);
            let central = branches.iter().all(|(_, branch)| 2 * branch.len <= self.len);
            central.then(|| Self::join(self.vertices[vertex].colour, &branches))
        })
    }

    fn branches_except(&self, vertex: usize, from: Option<usize>) -> Vec<(Quadrant, Tree)> {
        let onward = self.neighbours(vertex).filter(|&(next, _)| Some(next) != from);
        let mut branches: Vec<_> = onward
            .map(|(next, direction)| {
                let branches = self.branches_except(next, Some(vertex));
                (direction, Self::join(self.vertices[next].colour, &branches))
            })
            .collect();
        branches.sort_unstable();
        branches
    }

    /// A root of this colour with these branches.
    pub fn join(colour: Quadrant, branches: &[(Quadrant, Tree)]) -> Self {
        branches.iter().fold(Self::root(colour), |tree, (way, branch)| tree.graft(0, *way, branch))
    }
}

/// Every tree of `len` vertices in `colours` colours, 1 or 4, that has a centroid as its root.
///
/// A tree with two centroids is listed for each.
pub fn centred_trees(len: usize, colours: u8) -> Vec<Tree> {
    rooted_trees(len, len / 2, colours)
}

fn rooted_trees(len: usize, longest_branch: usize, colours: u8) -> Vec<Tree> {
    fn grow(tree: Tree, len: usize, choices: &[(Quadrant, Tree)], trees: &mut Vec<Tree>) {
        if tree.len == len {
            return trees.push(tree);
        }
        let fitting = choices.iter().take_while(|(_, branch)| tree.len + branch.len <= len);
        for (i, (direction, branch)) in fitting.enumerate() {
            grow(tree.graft(0, *direction, branch), len, &choices[i..], trees);
        }
    }
    let branches: Vec<_> =
        (1..=longest_branch).flat_map(|len| rooted_trees(len, len - 1, colours)).collect();
    let mut trees = Vec::new();
    for colour in 0..colours {
        // Along an axis on which the anchor parts two vertices, their order is already fixed.
        let possible = |(direction, branch): &(Quadrant, Tree)| {
            let other = branch.vertices[0].colour;
            (direction ^ other) & (colour ^ other) == 0
        };
        let choices = branches.iter().flat_map(|&branch| (0..4).map(move |way| (way, branch)));
        grow(Tree::root(colour), len, &choices.filter(possible).collect::<Vec<_>>(), &mut trees);
    }
    trees
}
