//! Characteristic lines, strip widths, and advice on tool and tilt.
