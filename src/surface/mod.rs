//! The part as designed: its geometry, and what that means for machining.

pub(crate) mod advice;
pub(crate) mod design;
