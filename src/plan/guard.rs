//! The last word on gouges. Passes are laid by dropping the cutter at points, and a corner of the design can slip
//! between two of them, so every move of the finished path is tested whole, and bent where it cuts too deep.

use glam::DVec3;
use rayon::prelude::*;

use super::ground::Ground;
use crate::sweep::Swept;
use crate::toolpath::Move;

/// How often one move may be bent. What still cuts too deep is reported by the proof.
const MOST_BENDS: usize = 10;
/// How often the cutter is eased off the design at one place, where each face pushes it against another.
const MOST_PUSHES: usize = 4;

impl Ground<'_> {
    /// The same line of tips, with more wherever a move would cut deeper than allowed.
    pub fn guarded(&self, tips: &[DVec3]) -> Vec<DVec3> {
        let moves = tips.par_windows(2).flat_map_iter(|pair| {
            let mut way = Vec::new();
            self.go_round(pair[0], pair[1], MOST_BENDS, &mut way);
            way
        });
        tips.first().copied().into_par_iter().chain(moves).collect()
    }

    /// Adds the tips after `from`, as far as `to`.
    fn go_round(&self, from: DVec3, to: DVec3, bends: usize, way: &mut Vec<DVec3>) {
        let clash = self.facets.deepest_clash(&Swept::new(Move::straight(from, to), self.profile), self.gouge_mm);
        match clash.filter(|_| bends > 0) {
            Some(clash) => {
                let aside = self.freed(clash.tip + clash.way_out * clash.depth_mm);
                self.go_round(from, aside, bends - 1, way);
                self.go_round(aside, to, bends - 1, way);
            }
            None => way.push(to),
        }
    }

    /// A place near `tip` at which the cutter is clear: eased off what it rests on, or else lifted over it.
    fn freed(&self, mut tip: DVec3) -> DVec3 {
        for pushes in 0.. {
            let Some(rest) = self.drop(tip.truncate()).filter(|rest| rest.tip.z > tip.z) else { break };
            let (inward, from_axis_mm) = (tip - rest.contact).truncate().normalize_and_length();
            let side_mm = self.profile.radius_mm - from_axis_mm + self.excess_mm / 20.0;
            let rise_mm = rest.tip.z - tip.z;
            if rise_mm <= side_mm.max(self.gouge_mm) || from_axis_mm == 0.0 || pushes == MOST_PUSHES {
                return rest.tip;
            }
            tip += (inward * side_mm.min(rise_mm * rest.normal.z + self.excess_mm / 20.0)).extend(0.0);
        }
        tip
    }
}
