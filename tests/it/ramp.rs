//! `ramp`, through the command line.
