//! What every command says of its job: tools, stock and timing.
