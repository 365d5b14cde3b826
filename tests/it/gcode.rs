//! `gcode`, through the command line.
