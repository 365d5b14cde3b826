// What every pass shares. Positions are millimetres from the camera's target, along the machine's axes.
// Colours are stored as the square roots of linear ones, which is close to sRGB and cheap to undo.

// `ViewUniform` in src/render/passes/uniform.rs.
struct View {
    right: vec3f,
    // One over the distance from the eye to the target; zero without perspective.
    convergence: f32,
    up: vec3f,
    // What a pixel spans at the target.
    pixel_mm: f32,
    // Towards the eye.
    back: vec3f,
    // Along each side of a pixel.
    samples: u32,
    // The target, from the relief's lowest corner, which lies on the floor.
    target_on_relief: vec3f,
    relief_mm: f32,
    backdrop: vec3f,
    point_px: f32,
    // The piece of the screen that is drawn, and where the target lies from its top left corner.
    size_px: vec2f,
    centre_px: vec2f,
    // Clip-space depth is x + y * (distance towards the eye). Nearer is greater.
    depth_line: vec2f,
    screen_px: vec2f,
}

@group(0) @binding(0) var<uniform> view: View;

// `Placement` in src/render/passes/mod.rs.
struct Placement {
    @location(0) anchor_and_unit: vec4f,
    // None, rolled metal or wood.
    @location(1) grain: u32,
}

fn to_clip(position: vec3f) -> vec4f {
    let nearer = dot(position, view.back);
    let w = 1.0 - nearer * view.convergence;
    let pixel = vec2f(dot(position, view.right), -dot(position, view.up)) / view.pixel_mm + view.centre_px * w;
    let across = 2.0 * pixel / view.size_px - w;
    return vec4f(across.x, -across.y, view.depth_line.x + view.depth_line.y * nearer, w);
}

// Folds a direction onto an octahedron (Cigolle et al. 2014, "A survey of efficient representations for independent
// unit vectors").
fn pack_normal(normal: vec3f) -> u32 {
    let flat = normal.xy / (abs(normal.x) + abs(normal.y) + abs(normal.z));
    let folded = (1.0 - abs(flat.yx)) * select(vec2f(-1.0), vec2f(1.0), flat >= vec2f(0.0));
    return pack2x16snorm(select(flat, folded, normal.z < 0.0));
}

fn unpack_normal(bits: u32) -> vec3f {
    let flat = unpack2x16snorm(bits);
    let z = 1.0 - abs(flat.x) - abs(flat.y);
    return normalize(vec3f(flat + sign(flat) * min(z, 0.0), z));
}

// As `smoothstep`, which is not defined where its edges fall.
fn ease(zero_at: f32, one_at: f32, value: f32) -> f32 {
    let share = saturate((value - zero_at) / (one_at - zero_at));
    return share * share * (3.0 - 2.0 * share);
}
