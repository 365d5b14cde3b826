//! Line, scatter and bar plots as SVG.
