//! Finds an adapter and opens its device.
