//! Scallops, measured beside predicted.
