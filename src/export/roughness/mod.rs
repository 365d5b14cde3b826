//! Pictures, plots and tables of tooth marks.
