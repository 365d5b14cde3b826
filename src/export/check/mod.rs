//! The tables, plots and report of a check.
