//! `surface`, through the command line.
