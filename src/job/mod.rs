//! Files, libraries and comments resolved into one job.

pub(crate) mod api;
