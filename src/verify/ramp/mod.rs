//! Ramp approaches of insert cutters, and their correction.
