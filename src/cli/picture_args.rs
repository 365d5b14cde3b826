//! The flags that frame and colour a picture.
