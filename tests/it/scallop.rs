//! `scallop`, through the command line.
