//! Grids of parameters, run on generated test cuts.
