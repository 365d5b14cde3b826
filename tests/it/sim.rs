//! `sim`, through the command line.
