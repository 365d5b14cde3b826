// First pass too: lines of a width in pixels, which take no light.

// `StrokeVertex` in src/render/shape.rs.
struct StrokeVertex {
    @location(2) position: vec3f,
    @location(3) other_end: vec3f,
    @location(4) offset_px: f32,
    @location(5) colour: vec4f,
}

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) coat: u32,
}

// A line on the surface is drawn this many pixels nearer, so that the surface does not hide it.
const LIFT_PX = 4.0;

@vertex
fn place(placement: Placement, vertex: StrokeVertex) -> Fragment {
    let anchor = placement.anchor_and_unit.xyz;
    var here = to_clip(anchor + vertex.position);
    let there = to_clip(anchor + vertex.other_end);
    // An end behind the eye is pulled along its line to just before it.
    if here.w < 0.02 && there.w > 0.02 {
        here = mix(here, there, (0.02 - here.w) / (there.w - here.w));
    }
    let way = (there.xy * here.w - here.xy * there.w) * view.size_px;
    let ahead = way / max(length(way), 1e-20);
    let offset_px = (vec2f(-ahead.y, ahead.x) * vertex.offset_px - 0.5 * ahead * abs(vertex.offset_px)) * view.point_px;
    let lift_mm = LIFT_PX * view.point_px * view.pixel_mm;
    let depth = here.z * (1.0 + lift_mm * view.convergence) + lift_mm * view.depth_line.y;
    return Fragment(vec4f(here.xy + 2.0 * here.w * offset_px / view.size_px, depth, here.w), pack4x8unorm(vertex.colour));
}

@fragment
fn stroke(fragment: Fragment) -> @location(0) vec2u {
    return vec2u(0u, fragment.coat);
}
