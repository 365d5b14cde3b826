//! Tables, maps and sections of cusps.
