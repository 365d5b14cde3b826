//! Bézier patches and meshes: height, normal and curvatures.
