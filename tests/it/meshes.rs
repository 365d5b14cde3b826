//! `meshes`, through the command line.
