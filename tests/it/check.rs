//! `check`, through the command line.
