//! Surface patches as X3P (ISO 25178-72).
