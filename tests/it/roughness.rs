//! `roughness`, through the command line.
