//! `study`, through the command line.
