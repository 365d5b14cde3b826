//! Cusps and sections of the exact surface.
