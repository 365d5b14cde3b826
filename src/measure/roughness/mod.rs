//! Form removal, filtering and roughness parameters.
