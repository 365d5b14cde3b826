//! Cuts a small patch edge by edge, each on its true trochoid.
