// Third pass: lights each sample as in a photographer's studio, and averages a pixel's samples.

// The open share of the sky, the key lamp's share, the horizon in the mirror direction, and whether the part lies
// that way; then the nearness that they hold for.
@group(1) @binding(2) var occlusions: texture_2d<u32>;

// One where a direction points into a round lamp, falling to zero over an edge that roughness widens.
fn lamp(direction: vec3f, towards: vec3f, radius: f32, blur: f32) -> f32 {
    let apart = direction - towards;
    let spread = radius * radius + blur * blur;
    let falloff = 1.0 / (1.0 + dot(apart, apart) / spread);
    let squared = falloff * falloff;
    return squared * squared * radius * radius / spread;
}

// The room's brightness in a direction. It changes everywhere, so that the least ripple shows in a mirror.
fn room(direction: vec3f, blur: f32) -> vec3f {
    let sharpness = saturate(1.0 - 2.2 * blur);
    let edge = 0.07 + blur;
    // A softbox behind the part, which level faces mirror, between dark flags.
    let across = direction.x + 0.45 * direction.z;
    let softbox = ease(0.42 + edge + 0.2, 0.42 - edge - 0.3, abs(across + 0.1))
        * ease(0.42 - edge - 0.12, 0.42 + edge + 0.2, direction.z) * ease(-0.35 - edge, 0.5 + edge, direction.y);
    // Soft bands round the rest of the room.
    let phase = 0.95 * direction.x - 0.75 * direction.y + 0.55 * direction.z;
    let bands = ease(0.0, 1.0, abs(2.0 * fract(phase + 0.2) - 1.0)) - 0.5;
    let walls = (0.2 + 0.1 * direction.z) * (1.0 + 1.35 * sharpness * bands);
    return vec3f(0.94, 0.98, 1.06) * (walls + 0.85 * softbox)
        + vec3f(1.04, 1.0, 0.94) * 3.2 * lamp(direction, KEY, 0.5, blur)
        + vec3f(0.92, 0.98, 1.08) * 1.7 * lamp(direction, vec3f(0.86, -0.3, 0.41), 0.5, blur);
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
    let edge = 0.09 + look.y;
    let open = ease(-edge, edge, mirrored.z - max(horizon, -0.05));
    let direct = room(mirrored, look.y);
    // Below the horizon lies the floor, or more of the part, which in turn mirrors the room.
    let bounced = colour * (0.1 + 0.42 * room(vec3f(mirrored.xy, abs(mirrored.z)), look.y + 0.1)) * shares.x;
    let ground = vec3f(0.3 + 0.28 * mirrored.x * (mirrored.y + 0.3) + 0.22 * mirrored.z + 0.2 * shares.y) * (0.25 + 0.75 * shares.x);
    let seen = mix(mix(ground, bounced, max(shares.w, step(0.05, mirrored.z))), direct, open) * mix(1.0, shares.x, 0.6) * mix(0.72, 1.0, shares.y);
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
        let apart = (nearness_around - nearness(line, depth)) / (4.0 * view.pixel_mm);
        let say = weights / (1.0 + apart * apart);
        let shares = around * say / dot(say, vec4f(1.0));
        let coat = unpack4x8unorm(surface.y);
        let solid = develop(shade(coat, to_studio(unpack_normal(surface.x)), to_eye, shares));
        let ground = paper * (0.1 + 0.9 * shares.x * shares.x) * mix(0.62, 1.0, shares.y);
        sum += select(ground, select(solid, coat.rgb * coat.rgb, coat.a > 0.99), depth > 0.0);
    }
    return vec4f(sqrt(sum) / f32(view.samples), 1.0);
}
