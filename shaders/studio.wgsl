// Third pass: lights each sample as in a photographer's studio, and averages a pixel's samples.

// The open share of the sky, the key lamp's share and the horizon in the mirror direction; then the nearness and the
// normal that they hold for.
@group(1) @binding(2) var occlusions: texture_2d<u32>;

// One where a direction points into a round lamp, falling to zero over an edge that roughness widens.
fn lamp(direction: vec3f, towards: vec3f, radius: f32, blur: f32) -> f32 {
    let apart = direction - towards;
    let spread = radius * radius + blur * blur;
    let falloff = 1.0 / (1.0 + dot(apart, apart) / spread);
    let squared = falloff * falloff;
    return squared * squared * radius * radius / spread;
}

// From −1 to 1 and back, once a unit.
fn wave(phase: f32) -> f32 {
    return 2.0 * ease(0.0, 1.0, abs(2.0 * fract(phase) - 1.0)) - 1.0;
}

// The room's brightness in a direction above the horizon.
fn room(direction: vec3f, blur: f32) -> vec3f {
    let edge = 0.1 + blur;
    // A softbox behind the part. Level faces mirror its edge, so they shade from one side to the other.
    let softbox = ease(0.5 + edge, 0.1 - edge, abs(direction.x + 0.24)) * ease(0.42 - edge, 0.8 + edge, direction.z)
        * ease(-0.1 - edge, 0.6 + edge, direction.y);
    return vec3f(0.97, 0.995, 1.04) * (0.25 + 0.08 * direction.x + 0.62 * softbox)
        + vec3f(1.05, 1.0, 0.93) * 3.4 * lamp(direction, KEY, 0.5, blur)
        + vec3f(0.94, 0.99, 1.06) * 2.2 * lamp(direction, vec3f(0.86, -0.3, 0.41), 0.55, blur)
        + 1.5 * lamp(direction, vec3f(0.5, 0.83, 0.24), 0.42, blur);
}

// The table's brightness in a direction below the horizon, with the pools of light that walls mirror.
fn table(direction: vec3f, blur: f32) -> vec3f {
    let pools = 2.0 * lamp(direction, vec3f(-0.72, 0.0, -0.69), 0.6, blur) + 0.9 * lamp(direction, vec3f(0.3, -0.66, -0.69), 0.5, blur);
    return vec3f(1.0, 0.99, 0.97) * (0.27 - 0.07 * direction.y + pools) * (1.0 - 1.3 * blur);
}

// Diffusers and dark flags, which change the brightness in every direction, so that the least ripple shows in a mirror.
fn flags(direction: vec3f, blur: f32) -> f32 {
    let broad = wave(dot(direction, vec3f(0.8, 0.3, 0.64)) + 0.42);
    let narrow = wave(dot(direction, vec3f(-0.85, -0.95, 0.85)) + 0.39);
    return (1.0 + 0.55 * saturate(1.0 - 2.0 * blur) * broad) * (1.0 + 0.66 * saturate(1.0 - 2.6 * blur) * narrow);
}

// What a white matte face sends back: one where it lies level in the open.
fn diffuse(normal: vec3f, shares: vec4f) -> vec3f {
    let sky = (0.42 + 0.1 * normal.z + 0.09 * normal.x - 0.05 * normal.y) * (0.12 + 0.88 * shares.x);
    return vec3f(0.97, 1.0, 1.05) * sky + vec3f(1.03, 1.0, 0.95) * 0.596 * max(dot(normal, KEY), 0.0) * shares.y;
}

// `Coat` in src/render/paint.rs: from matte through glossy and dull metal to bright metal. Gives how metallic a
// finish is, and how far it blurs what it mirrors.
fn finish(value: f32) -> vec2f {
    let metallic = saturate(4.0 * value - 1.0);
    let bright = saturate((value - 0.5) / 0.375);
    return vec2f(metallic * mix(0.62, 0.9, bright), mix(mix(0.5 - 1.5 * min(value, 0.25), 0.42, metallic), 0.07, bright));
}

fn shade(coat: vec4f, normal: vec3f, to_eye: vec3f, shares: vec4f) -> vec3f {
    let colour = coat.rgb * coat.rgb;
    let look = finish(coat.a);
    let mirrored = reflect(-to_eye, normal);
    let horizon = 2.0 * shares.z - 1.0;
    let edge = 0.12 + look.y;
    let open = ease(-edge, edge, mirrored.z - max(horizon, -0.05));
    // Under the horizon lies the table, or more of the part, which in turn mirrors the room.
    let above = room(mirrored, look.y);
    let sunk = mix(1.0, 0.2, ease(-0.15, 0.6, horizon));
    let below = mix(table(mirrored, look.y) * sunk, colour * (0.06 + 0.4 * above), ease(-0.25, 0.2, mirrored.z));
    let shaded = mix(1.0, shares.x * shares.x, 0.7) * mix(0.66, 1.0, shares.y);
    let seen = mix(below, above, open) * flags(mirrored, look.y) * shaded;
    let grazing = 1.0 - saturate(dot(normal, to_eye));
    let fresnel = grazing * grazing * grazing * grazing * grazing * (1.0 - 1.6 * look.y);
    let mirror = mix(mix(vec3f(0.045), colour, look.x), vec3f(1.0), fresnel);
    return colour * (1.0 - look.x) * 0.9 * diffuse(normal, shares) + mirror * seen;
}

// Rolls highlights off, and leaves all below the knee as it is, so that colours match their legend.
fn develop(light: vec3f) -> vec3f {
    let over = max(light - 0.7, vec3f(0.0));
    return light - over + 0.3 * over / (0.3 + over);
}

// What lies a pixel aside from a sample: x is one across an outside edge, and y where something stands in front of it.
fn brink(sample: vec2u, aside: vec2i, line: Sight, nearer: f32, normal: vec3f) -> vec2f {
    let other = vec2u(clamp(vec2i(sample) + aside * i32(view.samples), vec2i(0), vec2i(textureDimensions(depths)) - 1));
    let depth = textureLoad(depths, other, 0).x;
    let surface = textureLoad(surfaces, other, 0);
    let turn = unpack_normal(surface.x) - normal;
    let across = view.right * f32(aside.x) - view.up * f32(aside.y);
    let nearer_px = (nearness(line, depth) - nearer) / view.pixel_mm;
    let glint = ease(0.7, 1.6, dot(turn, turn)) * f32(abs(nearer_px) < 4.0 && dot(turn, across) > 0.0);
    let hidden = ease(0.9, 2.2, dot(normal, across + line.step * nearer_px));
    return vec2f(glint, hidden) * f32(depth > 0.0 && surface.y < 0xff000000u);
}

@fragment
fn studio(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(occlusions)) - 1;
    let between = (place.xy - 1.0 - 0.5 / f32(view.samples)) / 2.0;
    let first = vec2i(floor(between));
    let a = textureLoad(occlusions, clamp(first, vec2i(0), last), 0);
    let b = textureLoad(occlusions, clamp(first + vec2i(1, 0), vec2i(0), last), 0);
    let c = textureLoad(occlusions, clamp(first + vec2i(0, 1), vec2i(0), last), 0);
    let d = textureLoad(occlusions, clamp(first + vec2i(1, 1), vec2i(0), last), 0);
    let around = mat4x4f(unpack4x8unorm(a.x), unpack4x8unorm(b.x), unpack4x8unorm(c.x), unpack4x8unorm(d.x));
    let nearness_around = bitcast<vec4f>(vec4u(a.y, b.y, c.y, d.y));
    let normals_around = mat4x4f(unpack4x8snorm(a.z), unpack4x8snorm(b.z), unpack4x8snorm(c.z), unpack4x8snorm(d.z));
    let share = fract(between);
    let weights = vec4f(1.0 - share.x, share.x, 1.0 - share.x, share.x) * vec4f(vec2f(1.0 - share.y), vec2f(share.y));

    let line = sight(place.xy);
    let to_eye = to_studio(normalize(line.step));
    let off_centre = (place.xy - view.centre_px) / view.screen_px + vec2f(0.08, 0.1);
    let paper = view.backdrop * (1.03 - 0.3 * dot(off_centre, off_centre));
    var sum = vec3f(0.0);
    for (var n = 0u; n < view.samples * view.samples; n++) {
        let sample = vec2u(place.xy) * view.samples + vec2u(n & 1u, n >> 1u);
        let depth = textureLoad(depths, sample, 0).x;
        let surface = textureLoad(surfaces, sample, 0);
        // Only neighbours on the same face have a say.
        let nearer = nearness(line, depth);
        let apart = (nearness_around - nearer) / (4.0 * view.pixel_mm);
        let normal = unpack_normal(surface.x);
        let alike = max(vec4f(normal, 0.0) * normals_around, vec4f(0.05));
        let say = (weights + 0.02) * alike * alike * alike / (1.0 + apart * apart);
        let shares = around * say / dot(say, vec4f(1.0));
        let coat = unpack4x8unorm(surface.y);
        // An edge's glint, and the shade behind it, tell two faces of one tone apart.
        let edge = max(brink(sample, vec2i(0, 1), line, nearer, normal), brink(sample, vec2i(1, 0), line, nearer, normal));
        let light = shade(coat, to_studio(normal), to_eye, shares) + 0.55 * edge.x * shares.x * coat.rgb * coat.rgb;
        let solid = develop(light * (1.0 - 0.75 * edge.y));
        let ground = paper * (0.1 + 0.9 * max(shares.x * shares.x, 0.2)) * mix(0.66, 1.0, shares.y);
        sum += select(ground, select(solid, coat.rgb * coat.rgb, coat.a > 0.99), depth > 0.0);
    }
    return vec4f(sqrt(sum) / f32(view.samples), 1.0);
}
