//! Tooth marks, measured beside predicted.
