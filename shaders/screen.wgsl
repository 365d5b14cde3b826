// What the two passes over the whole screen share: the first pass's results, and the floor that lies behind them.

@group(1) @binding(0) var surfaces: texture_2d<u32>;
@group(1) @binding(1) var depths: texture_2d<f32>;

@vertex
fn place(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(select(-1.0, 3.0, corner == 1u), select(-1.0, 3.0, corner == 2u), 0.0, 1.0);
}

// The line of sight through a place on the screen: its point level with the target, and its step for each
// millimetre towards the eye.
struct Sight {
    point: vec3f,
    step: vec3f,
}

fn sight(pixel: vec2f) -> Sight {
    let offset = (pixel - view.centre_px) * view.pixel_mm;
    let point = view.right * offset.x - view.up * offset.y;
    return Sight(point, view.back - point * view.convergence);
}

// How far towards the eye a line of sight meets what has this depth; the floor where that is zero.
fn nearness(line: Sight, depth: f32) -> f32 {
    let solid = (depth - view.depth_line.x) / (view.depth_line.y + depth * view.convergence);
    let on_floor = -(view.target_on_relief.z + line.point.z) / line.step.z;
    return select(select(-100.0 * view.relief_mm, on_floor, line.step.z > 1e-4), solid, depth > 0.0);
}

// The lamps turn with the camera, so that every side is well lit: X to its right, Y away from it, Z up.
fn to_studio(direction: vec3f) -> vec3f {
    return vec3f(dot(direction.xy, view.right.xy), direction.y * view.right.x - direction.x * view.right.y, direction.z);
}

// Towards the lamp that casts shadows, in the studio's axes.
const KEY = vec3f(-0.58, -0.12, 0.8057);
