//! Images in memory: colour scales, text and legends.
