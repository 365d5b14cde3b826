//! `predict`, through the command line.
