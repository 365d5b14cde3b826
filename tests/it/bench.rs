//! `bench`, through the command line.
