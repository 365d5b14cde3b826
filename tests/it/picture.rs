//! `picture`, through the command line.
