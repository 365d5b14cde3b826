//! Pictures of the stock: the passes that window and PNG share.
