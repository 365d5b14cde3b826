//! Drawings and maps of a design.
