//! G-code text to toolpath.
