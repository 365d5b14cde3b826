//! Finds the moves near a place: for each tool, a packed tree of boxes over short runs of moves.

mod runs;

use std::ops::Range;

use glam::{DVec2, Vec2};
use rayon::prelude::*;

pub(super) use self::runs::Run;
use crate::bounds::{Bounds, Rect};
use crate::cutter::Profile;
use crate::toolpath::{MoveId, Toolpath};

/// Children of a node.
const FAN: usize = 4;

#[derive(Debug)]
pub(super) struct Index {
    /// The tool last used comes first: it tends to cut lowest, and so hides the others.
    pub trees: Vec<Tree>,
}

/// One tool's runs along a Z-order curve, under levels of boxes that each hold [`FAN`] of the level below.
#[derive(Debug)]
pub(super) struct Tree {
    pub tool: u32,
    pub profile: Profile,
    /// How far above the tip the cutter is widest.
    rim_mm: f64,
    runs: Vec<Run>,
    /// Each run's place in the order of the moves, above its place here.
    keys: Vec<u64>,
    /// From the runs' parents up to a single root.
    levels: Vec<Vec<Extent>>,
}

/// Where some moves' tips go: a box without a lid, rounded outward to f32.
#[derive(Clone, Copy, Debug)]
struct Extent {
    min: Vec2,
    max: Vec2,
    lowest_mm: f32,
    first: MoveId,
    end: MoveId,
}

impl Extent {
    fn new(bounds: Bounds, moves: Range<MoveId>) -> Self {
        let down = |mm: f64| if f64::from(mm as f32) > mm { (mm as f32).next_down() } else { mm as f32 };
        Self {
            min: Vec2::new(down(bounds.min.x), down(bounds.min.y)),
            max: -Vec2::new(down(-bounds.max.x), down(-bounds.max.y)),
            lowest_mm: down(bounds.min.z),
            first: moves.start,
            end: moves.end,
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            lowest_mm: self.lowest_mm.min(other.lowest_mm),
            first: self.first.min(other.first),
            end: self.end.max(other.end),
        }
    }
}

/// Stands for one of a tree's runs. Keys sort in the order of their moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RunKey(u64);

/// What a search looks for: moves among `moves` whose cutter, widened by `margin_mm`, may reach over `rect`.
#[derive(Clone, Debug)]
pub(super) struct Query {
    pub rect: Rect,
    pub margin_mm: f64,
    pub moves: Range<MoveId>,
}

impl Index {
    pub fn new(path: &Toolpath, profiles: &[Profile]) -> Self {
        let tools = runs::by_tool(path, profiles).into_iter().zip(profiles).zip(0..);
        let mut trees: Vec<Tree> = tools
            .filter(|((runs, _), _)| !runs.is_empty())
            .map(|((runs, profile), tool)| Tree::new(tool, *profile, &runs))
            .collect();
        trees.sort_by_key(|tree| std::cmp::Reverse(tree.root().end));
        Self { trees }
    }

    /// Visits the moves among `moves` whose cutter, widened by `margin_mm`, may come down to `ceiling_mm` over `rect`:
    /// the likeliest first, and a long one perhaps twice. `visit` takes a move and its tool, and gives the ceiling
    /// from then on.
    pub fn search(
        &self,
        rect: Rect,
        margin_mm: f64,
        moves: Range<MoveId>,
        mut ceiling_mm: f64,
        mut visit: impl FnMut(MoveId, u32) -> f64,
    ) {
        let query = Query { rect, margin_mm, moves };
        for tree in &self.trees {
            tree.search(tree.levels.len(), 0, &query, &mut ceiling_mm, &mut visit);
        }
    }

    /// Whether any of the moves may come below `ceiling_mm` over `rect`.
    pub fn reaches(&self, rect: Rect, moves: Range<MoveId>, ceiling_mm: f64) -> bool {
        let mut found = false;
        self.search(rect, 0.0, moves, ceiling_mm.next_down(), |_, _| {
            found = true;
            f64::NEG_INFINITY
        });
        found
    }
}

impl Tree {
    fn new(tool: u32, profile: Profile, runs: &[Run]) -> Self {
        let all = runs.par_iter().map(|run| run.extent).reduce(|| runs[0].extent, Extent::union);
        let side = (all.max - all.min).max_element().max(1e-6);
        let mut order: Vec<u64> = (runs.par_iter().enumerate())
            .map(|(place, Run { extent, .. })| {
                let cell = (((extent.min + extent.max) / 2.0 - all.min) * (32767.0 / side)).as_uvec2();
                // Long runs keep apart, or they would swell the boxes of short ones.
                let long = (extent.max - extent.min).max_element() > side / 8.0;
                (u64::from(long) << 30 | spread_bits(cell.x) | spread_bits(cell.y) << 1) << 32 | place as u64
            })
            .collect();
        order.par_sort_unstable();
        let runs: Vec<Run> = order.par_iter().map(|&key| runs[key as u32 as usize]).collect();
        let keys = order.iter().zip(0..).map(|(key, place)| key << 32 | place).collect();
        let mut levels = vec![parents(&runs, |run| run.extent)];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            levels.push(parents(top, |extent| *extent));
        }
        Self { tool, profile, rim_mm: profile.hull_height_mm(profile.radius_mm), runs, keys, levels }
    }

    fn root(&self) -> &Extent {
        &self.levels[self.levels.len() - 1][0]
    }

    /// Searches under a node. Level 0 is the runs'.
    fn search(
        &self,
        level: usize,
        place: usize,
        query: &Query,
        ceiling_mm: &mut f64,
        visit: &mut impl FnMut(MoveId, u32) -> f64,
    ) {
        let (mut near, mut count) = ([(0.0, 0); FAN], 0);
        for (child, extent) in self.children(level, place) {
            let (squared, is_near) = self.gap_squared(query, extent);
            if is_near && f64::from(extent.lowest_mm) <= *ceiling_mm {
                let rise = self.profile.hull_height_mm(squared.sqrt() - query.margin_mm);
                near[count] = (f64::from(extent.lowest_mm) + rise, child);
                count += 1;
            }
        }
        near[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(floor_mm, child) in &near[..count] {
            if floor_mm > *ceiling_mm {
                return;
            } else if level > 1 {
                self.search(level - 1, child, query, ceiling_mm, visit);
                continue;
            }
            for id in self.runs[child].moves_among(&query.moves) {
                if floor_mm <= *ceiling_mm {
                    *ceiling_mm = visit(id, self.tool);
                }
            }
        }
    }

    /// The runs whose cutter may go below `ceiling_mm` over the query, in the order of their moves.
    pub fn collect(&self, query: &Query, ceiling_mm: f64) -> Vec<RunKey> {
        let mut places = vec![0];
        for level in self.levels.iter().rev().skip(1) {
            places = self.wanted_children(&places, level, |extent| extent, query, ceiling_mm);
        }
        let places = self.wanted_children(&places, &self.runs, |run| &run.extent, query, ceiling_mm);
        let mut found: Vec<RunKey> = places.into_iter().map(|place| RunKey(self.keys[place as usize])).collect();
        found.sort_unstable();
        found
    }

    #[inline]
    pub fn run(&self, key: RunKey) -> &Run {
        &self.runs[key.0 as u32 as usize]
    }

    /// Takes no branch on a child's place, since those on the rim of the reach are too many to predict.
    fn wanted_children<T>(
        &self,
        parents: &[u32],
        level: &[T],
        extent: impl Fn(&T) -> &Extent + Copy,
        query: &Query,
        ceiling_mm: f64,
    ) -> Vec<u32> {
        let (mut wanted, mut count) = (vec![0; parents.len() * FAN], 0);
        for first in parents.iter().map(|&parent| parent as usize * FAN) {
            for (child, place) in level[first..].iter().take(FAN).map(extent).zip(first as u32..) {
                let (depth_mm, (squared, is_near)) =
                    (ceiling_mm - f64::from(child.lowest_mm), self.gap_squared(query, child));
                // A shallow cut is narrower than its cutter: in V-carving, far narrower.
                let dips =
                    depth_mm > self.rim_mm || self.profile.hull_height_mm(squared.sqrt() - query.margin_mm) < depth_mm;
                wanted[count] = place;
                count += usize::from(is_near & dips);
            }
        }
        wanted.truncate(count);
        wanted
    }

    #[inline]
    fn children(&self, level: usize, place: usize) -> impl Iterator<Item = (usize, &Extent)> {
        (place * FAN..(place + 1) * FAN).map_while(move |child| match level {
            1 => Some((child, &self.runs.get(child)?.extent)),
            _ => Some((child, self.levels[level - 2].get(child)?)),
        })
    }

    /// With whether the extent is within reach, and holds any of the moves asked for.
    #[inline]
    fn gap_squared(&self, query: &Query, extent: &Extent) -> (f64, bool) {
        let gap = (extent.min.as_dvec2() - query.rect.max).max(query.rect.min - extent.max.as_dvec2());
        let (squared, reach) = (gap.max(DVec2::ZERO).length_squared(), self.profile.radius_mm + query.margin_mm);
        let wanted = (extent.first < query.moves.end) & (query.moves.start < extent.end);
        (squared, wanted & (reach >= 0.0) & (squared <= reach * reach))
    }
}

fn parents<T: Sync>(children: &[T], extent: impl Fn(&T) -> Extent + Sync) -> Vec<Extent> {
    let families = children.par_chunks(FAN).with_min_len(1024);
    families.map(|family| family.iter().map(&extent).fold(extent(&family[0]), Extent::union)).collect()
}

/// Moves bit k of a 16-bit number to bit 2k.
fn spread_bits(number: u32) -> u64 {
    let steps = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
    steps.into_iter().fold(u64::from(number), |bits, (shift, mask)| (bits | bits << shift) & mask)
}
