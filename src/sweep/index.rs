//! Finds the moves near a place: a tree of boxes over short runs of moves.

use std::ops::Range;

use crate::bounds::{Bounds, Rect};
use crate::cutter::Profile;
use crate::toolpath::{MoveId, Toolpath};

const RUN: MoveId = 8;

#[derive(Debug)]
pub(super) struct Index {
    /// One tree a tool.
    roots: Vec<(u32, Profile, usize)>,
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    bounds: Bounds,
    moves: Range<MoveId>,
    children: Option<[usize; 2]>,
}

impl Index {
    pub fn new(path: &Toolpath, profiles: &[Profile]) -> Self {
        let mut leaves = vec![Vec::new(); profiles.len()];
        for (moves, state) in path.runs() {
            for first in moves.clone().step_by(RUN as usize) {
                let moves = first..moves.end.min(first + RUN);
                let bounds = moves.clone().fold(Bounds::EMPTY, |all, id| all.union(path.get(id).bounds()));
                leaves[state.tool as usize].push(Node { bounds, moves, children: None });
            }
        }
        let mut index = Self { roots: Vec::new(), nodes: Vec::new() };
        for (tool, leaves) in leaves.iter_mut().enumerate().filter(|(_, leaves)| !leaves.is_empty()) {
            let root = index.build(leaves);
            index.roots.push((tool as u32, profiles[tool], root));
        }
        index
    }

    fn build(&mut self, leaves: &mut [Node]) -> usize {
        let node = if let [leaf] = leaves {
            leaf.clone()
        } else {
            let axis = Bounds::of(leaves.iter().map(|leaf| leaf.bounds.centre())).size().max_position();
            let half = leaves.len() / 2;
            leaves.select_nth_unstable_by(half, |a, b| a.bounds.centre()[axis].total_cmp(&b.bounds.centre()[axis]));
            let (low, high) = leaves.split_at_mut(half);
            let children = [self.build(low), self.build(high)];
            let [a, b] = children.map(|child| &self.nodes[child]);
            let moves = a.moves.start.min(b.moves.start)..a.moves.end.max(b.moves.end);
            Node { bounds: a.bounds.union(b.bounds), moves, children: Some(children) }
        };
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Visits the moves among `moves` whose cutter, grown by `margin_mm`, may come down to `ceiling_mm` over
    /// `rect`, the likeliest first. `visit` takes a move and its tool, and gives the ceiling from then on.
    pub fn search(
        &self,
        rect: Rect,
        margin_mm: f64,
        moves: Range<MoveId>,
        mut ceiling_mm: f64,
        mut visit: impl FnMut(MoveId, u32) -> f64,
    ) {
        let mut stack = Vec::with_capacity(64);
        for (tool, profile, root) in self.roots.iter().rev() {
            let floor = |node: usize| {
                let Node { bounds, moves: held, .. } = &self.nodes[node];
                let gap = (bounds.plan().gap_mm(rect) - margin_mm).max(0.0);
                let wanted = held.start < moves.end && moves.start < held.end && gap <= profile.radius_mm;
                wanted.then(|| (bounds.min.z + profile.hull_height_mm(gap), node))
            };
            stack.extend(floor(*root));
            while let Some((floor_mm, node)) = stack.pop() {
                let node = &self.nodes[node];
                match node.children.map(|children| children.map(floor)) {
                    _ if floor_mm > ceiling_mm => {}
                    Some([a, b]) => stack.extend(if a < b { [b, a] } else { [a, b] }.into_iter().flatten()),
                    None => {
                        for id in node.moves.start.max(moves.start)..node.moves.end.min(moves.end) {
                            ceiling_mm = visit(id, *tool);
                        }
                    }
                }
            }
        }
    }
}
