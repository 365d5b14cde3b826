//! The flags that describe a job.
