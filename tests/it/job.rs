//! `job`, through the command line.
