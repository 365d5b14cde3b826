//! The cut stock as a watertight mesh.
