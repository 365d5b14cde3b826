//! The wgpu device, and the compute kernel.

pub(crate) mod device;
pub(crate) mod kernel;
