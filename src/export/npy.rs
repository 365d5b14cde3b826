//! Heights as NumPy arrays.
