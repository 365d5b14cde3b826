//! Makes the moves in order, tile by tile, for questions about time.
