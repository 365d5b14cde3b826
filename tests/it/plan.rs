//! `plan`, through the command line.
