//! Expressions on vectors, in which equal subexpressions are one node.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use itertools::Itertools;

/// A node of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
enum GraphNode {
    /// Source text that needs no other node.
    Input(String),
    /// A method of the first node, with the others as its arguments.
    Call(&'static str, Vec<Id>),
}

/// Nodes, each with its cost in vector operations.
#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<(GraphNode, f64)>,
    known: HashMap<GraphNode, Id>,
}

impl Graph {
    fn intern(&mut self, node: GraphNode, cost: f64) -> Id {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push((node.clone(), cost));
            Id(self.nodes.len() - 1)
        })
    }

    pub fn input(&mut self, source: impl Into<String>, cost: f64) -> Id {
        self.intern(GraphNode::Input(source.into()), cost)
    }

    /// The sum with this index.
    pub fn sum(&mut self, index: usize) -> Id {
        self.input(format!("sums[{index}]"), 0.0)
    }

    /// `value` in every lane, wrapped to its width.
    pub fn constant(&mut self, value: u64) -> Id {
        // Only the first form fits a `usize` everywhere, and it is the quicker to compile.
        match u32::try_from(value) {
            Ok(value) => self.input(format!("V::splat(simd, {value})"), 0.0),
            Err(_) => self.input(format!("V::splat_u64(simd, {value})"), 0.0),
        }
    }

    pub fn call(&mut self, method: &'static str, operands: &[Id]) -> Id {
        let cost = match method {
            "mul_halves" => 4.0,
            "pairs" => 3.0,
            "long_pairs::<IS_LONG>" => 3.0,
            _ => 1.0,
        };
        let mut operands = operands.to_vec();
        if ["add", "and", "max", "min", "mul", "mul_halves"].contains(&method) {
            operands.sort();
        }
        self.intern(GraphNode::Call(method, operands), cost)
    }

    /// `C(count, chosen)`, for `chosen` from 1 to 3. A fourth would need a division that loses bits.
    pub fn choose(&mut self, count: Id, chosen: usize) -> Id {
        /// Its product with 3 is 1 in wrapping arithmetic.
        const THIRD: u64 = 0xaaaa_aaaa_aaaa_aaab;
        if chosen == 1 {
            return count;
        }
        let pairs = self.call("pairs", &[count]);
        if chosen == 2 {
            return pairs;
        }
        assert_eq!(chosen, 3);
        let (two, third) = (self.constant(2), self.constant(THIRD));
        let others = self.call("sub", &[count, two]);
        let thrice = self.call("mul", &[pairs, others]);
        self.call("mul", &[thrice, third])
    }

    /// The product of `factors`, or `None` if there are none.
    pub fn product(&mut self, factors: impl IntoIterator<Item = Id>) -> Option<Id> {
        factors.into_iter().reduce(|product, factor| self.call("mul", &[product, factor]))
    }

    /// The ways to draw so many points from `below` the mover and from `above` it, or `None` for
    /// the one empty draw.
    pub fn draw(&mut self, below: usize, above: usize) -> Option<Id> {
        let mut factors = vec![];
        for (side, drawn) in [("below", below), ("above", above)] {
            if drawn > 0 {
                let points = self.input(side, 0.0);
                factors.push(self.choose(points, drawn));
            }
        }
        self.product(factors)
    }

    /// `factor * value`.
    pub fn times(&mut self, factor: i64, value: Id) -> Id {
        let constant = self.constant(if factor == -1 { 0 } else { factor as u64 });
        match factor {
            1 => value,
            2 => self.call("add", &[value, value]),
            -1 => self.call("sub", &[constant, value]),
            _ => self.call("mul", &[value, constant]),
        }
    }

    /// `sum + factor * value`.
    pub fn plus(&mut self, sum: Id, factor: i64, value: Id) -> Id {
        let term = self.times(factor.wrapping_abs(), value);
        self.call(if factor < 0 { "sub" } else { "add" }, &[sum, term])
    }

    /// Turns a node into an input, once its value is stored.
    pub fn replace(&mut self, id: Id, source: String, cost: f64) {
        self.nodes[id.0] = (GraphNode::Input(source), cost);
    }

    /// The method that a node calls, unless it is an input.
    pub fn method(&self, id: Id) -> Option<&'static str> {
        if let GraphNode::Call(method, _) = self.nodes[id.0].0 { Some(method) } else { None }
    }

    pub fn operands(&self, id: Id) -> &[Id] {
        match &self.nodes[id.0].0 {
            GraphNode::Input(_) => &[],
            GraphNode::Call(_, operands) => operands,
        }
    }

    /// Every node that `roots` need, themselves included, each after its operands.
    pub fn closure(&self, roots: &[Id]) -> Vec<Id> {
        let (mut seen, mut order) = (BTreeSet::new(), vec![]);
        roots.iter().for_each(|&root| self.visit(root, &mut seen, &mut order));
        order
    }

    fn visit(&self, id: Id, seen: &mut BTreeSet<Id>, order: &mut Vec<Id>) {
        if seen.insert(id) {
            self.operands(id).iter().for_each(|&operand| self.visit(operand, seen, order));
            order.push(id);
        }
    }

    /// Statements that compute each of `results`, and `store` it given its index and its name.
    pub fn assignments(&self, results: &[Id], store: impl Fn(usize, &str) -> String) -> String {
        let mut defined = BTreeSet::new();
        let mut body = String::new();
        // Nodes are numbered in the order in which they were made, which keeps few values alive.
        let nodes = self.closure(results).into_iter().sorted();
        for node in nodes.filter(|node| self.method(*node).is_some() || results.contains(node)) {
            let value = self.define(node, &mut defined, &mut body);
            for place in results.iter().positions(|&result| result == node) {
                body += &format!("{}\n", store(place, &value));
            }
        }
        body
    }

    /// Writes a `let` for each node that `root` needs and that has none yet. Returns its name.
    pub fn define(&self, root: Id, defined: &mut BTreeSet<Id>, source: &mut String) -> String {
        let (name, mut order) = (|id: &Id| format!("x{}", id.0), vec![]);
        self.visit(root, defined, &mut order);
        for id in &order {
            let value = match &self.nodes[id.0].0 {
                GraphNode::Input(text) => text.clone(),
                GraphNode::Call(method, operands) => {
                    // On long chains of `a.add(b)`, one of clippy's lints takes minutes.
                    let arguments: Vec<_> = operands.iter().map(name).collect();
                    format!("V::{method}({})", arguments.join(", "))
                }
            };
            writeln!(source, "let {} = {value};", name(id)).expect("a string takes any text");
        }
        name(&root)
    }
}

#[cfg(any(test, feature = "search"))]
impl Graph {
    /// The operations in those of `nodes` that are not `paid` for.
    pub fn cost(&self, nodes: &[Id], paid: &Paid) -> f64 {
        nodes.iter().filter(|&&id| !paid.has(id)).map(|id| self.nodes[id.0].1).sum()
    }

    /// The operations in all that `roots` need.
    pub fn operations(&self, roots: &[Id]) -> f64 {
        self.cost(&self.closure(roots), &Paid::default())
    }
}

/// The nodes that are computed anyway.
#[cfg(any(test, feature = "search"))]
#[derive(Default)]
pub struct Paid(Vec<bool>);

#[cfg(any(test, feature = "search"))]
impl Paid {
    fn has(&self, id: Id) -> bool {
        self.0.get(id.0) == Some(&true)
    }

    pub fn extend(&mut self, nodes: &[Id]) {
        for id in nodes {
            self.0.resize(self.0.len().max(id.0 + 1), false);
            self.0[id.0] = true;
        }
    }
}
