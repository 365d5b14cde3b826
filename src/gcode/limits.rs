//! Bounds on what a program may ask for, so that every mistake ends within seconds and in bounded memory.

use crate::Error;

pub(super) const LINE_BYTES: usize = 1 << 16;
/// Brackets within brackets, and calls within calls.
pub(super) const NESTING: usize = 100;
pub(super) const MOVES: u64 = 25_000_000;
/// Moves beyond one for each line of the files: those of loops, calls and cycles. Each turn of a helix is one.
pub(super) const REPEATED_MOVES: u64 = 5_000_000;
/// Steps beyond one pass through the files. A line is a step, and one more for each [`STEP_BYTES`].
pub(super) const REPEATED_STEPS: u64 = 60_000_000;
/// Such steps in a row that move nothing.
pub(super) const IDLE_STEPS: u64 = 10_000_000;
pub(super) const STEP_BYTES: usize = 32;
/// Of one arc.
pub(super) const TURNS: u32 = 10_000;
/// The largest coordinate or radius: a kilometre, at which an f64 still resolves a picometre.
pub(super) const REACH_MM: f64 = 1e6;
/// The largest value of any word.
pub(super) const WORD_VALUE: f64 = 1e10;

pub(super) fn too_many_moves(moves: u64) -> Error {
    if moves > MOVES {
        let error = Error::new(format!("the programs make more than {} million moves", MOVES / 1_000_000));
        return error.with_help("simulate them in parts, or post them with a coarser tolerance");
    }
    Error::new(format!("loops, calls and cycles make more than {} million moves", REPEATED_MOVES / 1_000_000))
        .with_help("look for a loop that never ends, or for a repeat count or peck depth that is wrong")
}

pub(super) fn endless_loop(steps: u64) -> Error {
    Error::new(format!("this loop has not ended after {} million steps", steps / 1_000_000))
        .with_help("check that its condition can become false")
}
