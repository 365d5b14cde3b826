//! Finishing paths that hold a scallop height.
