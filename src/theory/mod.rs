//! The analytic models, as pure functions.
