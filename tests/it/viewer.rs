//! `viewer`, through the command line.
