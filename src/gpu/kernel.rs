//! The sweep kernel that runs as a compute shader.
