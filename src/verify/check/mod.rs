//! Collisions, design comparison and cutting loads.
