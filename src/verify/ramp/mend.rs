//! Chooses a mend for each faulty ramp, and proves it on the program as it will be written.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::descent::{self, Candidate, Method};
use super::tracks::{Track, tracks};
use super::writer::{Edits, Page, Passage};
use super::{Ramp, SLACK_MM, survey};
use crate::source::Verbatim;
use crate::sweep::Sweep;
use crate::toolpath::{Move, MoveId, Toolpath};
use crate::verify::check::{core_is_clear, stays_within};
use crate::{Progress, Result};

/// How much gentler than its closed-form limit a ramp is made. The first serves unless several short turns add up.
const CAUTIONS: [f64; 3] = [1.0, 1.4, 2.5];
/// How far, in mm, a move outside the ramps may seem to shift when the program is read again: rounding in f64.
const UNMOVED_MM: f64 = 1e-6;

/// What became of a ramp.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Sound,
    Mended { methods: Vec<Method>, angle_deg: f64 },
    /// With the reason.
    Left(&'static str),
}

/// A program with its ramps mended.
#[derive(Debug)]
pub(crate) struct Mended {
    pub bytes: Vec<u8>,
    /// One for each ramp.
    pub outcomes: Vec<Outcome>,
}

/// The search for one ramp's mend.
struct Attempt<'a> {
    ramp: &'a Ramp,
    old: Vec<Move>,
    passage: Option<Passage<'a>>,
    /// What has not been tried.
    compression: Option<Candidate>,
    tracks: std::vec::IntoIter<Track>,
    chosen: Option<(Candidate, Edits)>,
    /// Why the ramp is left, should nothing be chosen.
    obstacle: &'static str,
}

/// Mends the ramps that lie in one of the toolpath's files, whose bytes are `saved`. `reread` interprets the job with
/// other bytes for that file.
pub(crate) fn mend(
    sweep: &Sweep,
    ramps: &[Ramp],
    (file, saved): (u32, &[u8]),
    reread: impl Fn(&[u8]) -> Result<Toolpath>,
    progress: &Progress,
) -> Result<Mended> {
    let text = Verbatim::new(saved)?;
    let page = Page::new(&sweep.toolpath, file, &text);
    let faulty = ramps.iter().filter(|ramp| !ramp.findings.is_empty());
    let mut attempts: Vec<Attempt> = faulty.map(|ramp| Attempt::new(sweep, ramp, &page)).collect();
    let mut unsettled = vec![true; attempts.len()];
    let mut bytes = saved.to_vec();
    while unsettled.contains(&true) {
        progress.begin("mending", attempts.len() as u64);
        attempts.par_iter_mut().zip(&unsettled).try_for_each(|(attempt, &is_unsettled)| {
            if is_unsettled {
                attempt.choose_next(sweep);
            }
            progress.advance(1)
        })?;
        let chosen = attempts.iter().filter_map(|attempt| attempt.chosen.as_ref());
        let edits: BTreeMap<_, _> = chosen.flat_map(|(_, edits)| edits.iter().cloned()).collect();
        bytes = text.edited(&edits);
        if edits.is_empty() {
            break;
        }
        let mended = Sweep::new(reread(&bytes)?, sweep.cutters.clone(), sweep.blank.clone());
        unsettled = disproved(sweep, &mended, &mut attempts, progress)?;
    }
    let mut outcomes = attempts.into_iter().map(Attempt::outcome);
    let outcomes = ramps.iter().map(|ramp| if ramp.findings.is_empty() { None } else { outcomes.next() }.unwrap_or(Outcome::Sound));
    Ok(Mended { bytes, outcomes: outcomes.collect() })
}

impl<'a> Attempt<'a> {
    fn new(sweep: &Sweep, ramp: &'a Ramp, page: &Page<'a>) -> Self {
        let (old, passage) = (ramp.steps(sweep), page.passage(ramp.moves.clone()));
        let no_room = "no ramp that is gentle enough fits within what the program cuts";
        Self {
            ramp,
            compression: descent::compressed(ramp, &old),
            tracks: tracks(sweep, ramp).into_iter(),
            old,
            obstacle: passage.as_ref().err().copied().unwrap_or(no_room),
            passage: passage.ok(),
            chosen: None,
        }
    }

    /// Takes the next candidate that clears the core, cuts nothing new, and can be written.
    fn choose_next(&mut self, sweep: &Sweep) {
        let Self { ramp, old, passage: Some(passage), compression, tracks, chosen, obstacle } = self else { return };
        let (first, path) = (ramp.moves.start, &sweep.toolpath);
        let fits = |candidate: &Candidate| stays_within(sweep, path.len(), path.state(first).tool, &candidate.steps);
        let clears = |candidate: &Candidate| core_is_clear(sweep, first, &candidate.steps);
        // More layers only cut more, so a track that does not fit is given up at once.
        let along = |track: Track| {
            CAUTIONS.iter().map_while(|&caution| descent::layered(ramp, old, &track, caution)).take_while(fits).find(clears)
        };
        let mut candidates = compression.take().filter(fits).filter(clears).into_iter().chain(tracks.filter_map(along));
        *chosen = candidates.find_map(|candidate| {
            let edits = passage.rewritten(&candidate.steps);
            if edits.is_none() {
                *obstacle = "a mend would change the plane or the motion code that its neighbouring lines rely on";
            }
            Some((candidate, edits?))
        });
    }

    fn outcome(self) -> Outcome {
        match self.chosen {
            Some((Candidate { methods, angle_deg, .. }, _)) => Outcome::Mended { methods, angle_deg },
            None => Outcome::Left(self.obstacle),
        }
    }
}

/// Which attempts the mended program shows to be wrong. Each then has its obstacle.
fn disproved(before: &Sweep, after: &Sweep, attempts: &mut [Attempt], progress: &Progress) -> Result<Vec<bool>> {
    let mut shift = 0;
    let places: Vec<Range<MoveId>> = Vec::from_iter(attempts.iter().map(|attempt| {
        let count = attempt.chosen.as_ref().map_or(attempt.old.len(), |(candidate, _)| candidate.steps.len()) as MoveId;
        let start = attempt.ramp.moves.start.wrapping_add(shift);
        shift = (start + count).wrapping_sub(attempt.ramp.moves.end);
        start..start + count
    }));
    let is_changed = |index: &usize| attempts[*index].chosen.is_some();
    // The last mend at or before a move answers for it.
    let culprit = |id: MoveId| {
        let started = places.partition_point(|place| place.start <= id);
        (0..started).rfind(is_changed).or((0..places.len()).find(is_changed))
    };
    let mut faults = Vec::new();
    if let Some(id) = first_stray_move(&before.toolpath, &after.toolpath, attempts) {
        faults.extend(culprit(id).map(|index| (index, "a mend would change the moves after it")));
    } else {
        let is_known = |ramp: &Ramp| (0..places.len()).any(|index| !is_changed(&index) && places[index].contains(&(ramp.moves.end - 1)));
        let still_faulty = survey(after, progress)?.into_iter().filter(|ramp| !ramp.findings.is_empty() && !is_known(ramp));
        faults.extend(still_faulty.filter_map(|ramp| Some((culprit(ramp.moves.end - 1)?, "no mend passed the simulation"))));
        let differs = |&index: &usize| is_changed(&index) && !cuts_alike(before, after, &attempts[index], places[index].clone());
        let changes_part = "every mend that fits would change the part";
        faults.par_extend((0..places.len()).into_par_iter().filter(differs).map(|index| (index, changes_part)));
    }
    let mut unsettled = vec![false; attempts.len()];
    for (index, obstacle) in faults {
        (unsettled[index], attempts[index].obstacle) = (true, obstacle);
    }
    Ok(unsettled)
}

/// The first move of the mended program that is neither a chosen one, to within rounding, nor the old one as it was.
fn first_stray_move(before: &Toolpath, after: &Toolpath, attempts: &[Attempt]) -> Option<MoveId> {
    let (mut wanted, mut copied) = (Vec::new(), 0);
    for (attempt, (candidate, _)) in attempts.iter().filter_map(|attempt| Some((attempt, attempt.chosen.as_ref()?))) {
        wanted.push((copied..attempt.ramp.moves.start, &candidate.steps[..]));
        copied = attempt.ramp.moves.end;
    }
    wanted.push((copied..before.len(), &[]));
    let mut id = 0;
    let is_at = |id: MoveId, step: &Move, within_mm: f64| {
        let read = (id < after.len()).then(|| after.get(id));
        read.is_some_and(|read| read.rapid == step.rapid && [0.5, 1.0].iter().all(|&at| read.point_at(at).distance(step.point_at(at)) < within_mm))
    };
    for (kept, new) in wanted {
        let kept = kept.map(|old| (before.get(old), Some(before.state(old))));
        for (step, state) in kept.chain(new.iter().map(|&step| (step, None))) {
            let is_same = is_at(id, &step, if state.is_some() { UNMOVED_MM } else { SLACK_MM });
            if !is_same || state.is_some_and(|state| state != after.state(id)) {
                return Some(id);
            }
            id += 1;
        }
    }
    (id != after.len()).then_some(id)
}

/// Whether the new ramp cuts nothing that the old program left, and the new program leaves nothing that the old ramp cut.
fn cuts_alike(before: &Sweep, after: &Sweep, attempt: &Attempt, place: Range<MoveId>) -> bool {
    let tool = before.toolpath.state(attempt.ramp.moves.start).tool;
    let new: Vec<Move> = place.map(|id| after.toolpath.get(id)).collect();
    stays_within(before, before.toolpath.len(), tool, &new) && stays_within(after, after.toolpath.len(), tool, &attempt.old)
}
