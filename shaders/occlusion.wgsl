// Second pass, at half the resolution: how much of the room each spot sees, from horizons on the relief
// (after Max 1988, "Horizon mapping: shadows for bump-mapped surfaces").

// `Relief` in src/render/relief.rs: heights as shares of its side, each channel more blurred.
@group(1) @binding(2) var relief: texture_2d<f32>;
@group(1) @binding(3) var smoothly: sampler;

const RELIEF_SIDE = 512.0;
// The radius in texels that each channel is blurred by.
const BLURS = vec4f(1.0, 3.2, 8.6, 22.0);

// The slope up to the relief so many texels away, read with a blur of `softness` times that distance.
fn slope_to(start: vec3f, way: vec2f, texels: f32, softness: f32) -> f32 {
    let reach = texels / RELIEF_SIDE;
    let heights = textureSampleLevel(relief, smoothly, start.xy + way * reach, 0.0);
    let steps = saturate((texels * softness - BLURS.xyz) / (BLURS.yzw - BLURS.xyz));
    return (heights.x + dot(heights.yzw - heights.xyz, steps) - start.z) / reach;
}

fn sine_of(slope: f32) -> f32 {
    return slope * inverseSqrt(1.0 + slope * slope);
}

// The sine of the horizon's elevation along one way.
fn horizon(start: vec3f, way: vec2f, softness: f32) -> f32 {
    var slope = -1e3;
    var texels = 2.5;
    for (var n = 0; n < 12; n++) {
        slope = max(slope, slope_to(start, way, texels, softness));
        texels = texels * 1.3 + 1.0;
    }
    return sine_of(slope);
}

// The share of the sky that is open, beyond what the surface itself hides.
fn openness(start: vec3f, normal: vec3f) -> f32 {
    var way = vec2f(0.966, 0.259);
    var hidden = vec2f(0.0, 1e-3);
    for (var n = 0; n < 6; n++) {
        let facing = dot(normal.xy, way);
        let own = max(sine_of(-facing / max(normal.z, 0.02)), 0.0);
        let slopes = vec4f(
            slope_to(start, way, 3.0, 0.6), slope_to(start, way, 8.0, 0.6), slope_to(start, way, 19.0, 0.6), slope_to(start, way, 42.0, 0.6)
        );
        let sines = slopes * inverseSqrt(1.0 + slopes * slopes);
        // From the highest so far at each reach, so that near walls weigh most and no single reach draws a line.
        let over = max(sines - own, vec4f(0.0)) * sines;
        let highest = vec4f(over.x, max(over.x, over.y), max(max(over.x, over.y), over.z), max(max(over.x, over.y), max(over.z, over.w)));
        hidden += vec2f(dot(highest, vec4f(0.1, 0.2, 0.3, 0.4)), 1.0) * saturate(1.0 + facing);
        way = vec2f(0.5 * way.x - 0.866 * way.y, 0.866 * way.x + 0.5 * way.y);
    }
    return 1.0 - hidden.x / hidden.y;
}

@fragment
fn occlusion(@builtin(position) place: vec4f) -> @location(0) vec4u {
    let sample = min(vec2u(place.xy) * 2u * view.samples + view.samples, textureDimensions(depths) - 1u);
    let depth = textureLoad(depths, sample, 0).x;
    let normal = unpack_normal(textureLoad(surfaces, sample, 0).x);
    let line = sight((vec2f(sample) + 0.5) / f32(view.samples));
    let nearer = nearness(line, depth);
    let start = (line.point + line.step * nearer + view.target_on_relief) / view.relief_mm + normal * (1.0 / RELIEF_SIDE);

    let to_key = normalize(view.right.xy * KEY.x + vec2f(-view.right.y, view.right.x) * KEY.y);
    let lit = ease(KEY.z + 0.14, KEY.z - 0.36, horizon(start, to_key, 0.42));
    let mirrored = reflect(-normalize(line.step), normal);
    let way = mirrored.xy / max(length(mirrored.xy), 1e-4);
    let shares = vec4f(openness(start, normal), lit, 0.5 + 0.5 * horizon(start, way, 0.2), 0.0);
    return vec4u(pack4x8unorm(shares), bitcast<u32>(nearer), pack4x8snorm(vec4f(normal, 0.0)), 0u);
}
