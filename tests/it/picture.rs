//! Pictures, judged by their pixels.

use crate::shell::Shell;

/// A round pocket of radius 8 at (15, 20), and a hole of radius 4 right through at (45, 20).
const PLATE: &str = "(TOOL = flat:8)\n(STOCK = box:0,0,-4,60,40,0)\nG0 X15 Y20 Z5\nG1 Z-2 F600\nX19\nG3 I-4 J0\nG0 Z5\nX45 Y20\nG1 Z-5\nG0 Z5\n";
/// From the top at ten pixels a millimetre, with X0 at the left and Y40 at the top.
const FROM_ABOVE: &str = "--view top --close-up 30,20,64 --picture-size 640x480";

struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
    warnings: String,
}

impl Picture {
    fn take(program: &str, flags: &str, environment: &[(&str, &str)]) -> Self {
        let shell = Shell::new();
        let mut command = shell.write("part.nc", program).command(&format!("sim part.nc -o part.png {flags}"));
        let output = command.envs(environment.iter().copied()).output().unwrap();
        let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{warnings}");
        let mut reader = png::Decoder::new(std::io::Cursor::new(shell.read("part.png"))).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        Self { width, pixels: bytes.as_chunks().0.to_vec(), warnings }
    }

    fn pixel(&self, x: usize, y: usize) -> [i32; 3] {
        self.pixels[y * self.width + x].map(i32::from)
    }

    /// The pixel over a point of the plan, in a picture [`FROM_ABOVE`].
    fn over(&self, x_mm: f64, y_mm: f64) -> [i32; 3] {
        self.pixel((320.0 + 10.0 * (x_mm - 30.0)) as usize, (240.0 - 10.0 * (y_mm - 20.0)) as usize)
    }
}

fn is_grey([red, _, blue]: [i32; 3]) -> bool {
    (red - blue).abs() < 12
}

#[test]
fn without_an_adapter_the_picture_is_a_top_view_and_says_what_to_install() {
    let picture = Picture::take(PLATE, &format!("{FROM_ABOVE} --look plastic --res 0.5"), &[("WGPU_BACKEND", "none")]);
    assert!(
        picture.warnings.contains("plain top view") && picture.warnings.contains("install"),
        "{}",
        picture.warnings
    );
    assert!(is_grey(picture.over(45.0, 20.0)) && !is_grey(picture.over(45.0, 25.0)));
    assert!(picture.over(15.0, 20.0)[1] > picture.over(30.0, 30.0)[1] + 10);
}

#[test]
fn picture_of_a_guess_says_so() {
    let has_note = |program: &str| {
        let picture = Picture::take(program, "--res 0.5 --picture-size 400x300", &[("WGPU_BACKEND", "none")]);
        (0..200).any(|x| (8..20).any(|y| !is_grey(picture.pixel(x, y))))
    };
    assert!(has_note(&PLATE.replace("(TOOL = flat:8)", "")) && !has_note(PLATE));
}

#[test]
fn flags_that_mean_nothing_are_refused() {
    let shell = Shell::new();
    let bad =
        ["--picture-size 0x9", "--picture-size 99999x99", "--close-up 1,2,0", "--close-up nan,2,3", "--close-up 1,2"];
    for flag in bad.into_iter().chain([
        "--until-line 0",
        "--until-line 99",
        "--until-line other.nc:2",
        "--until-line 4 --colour scallop",
        "--colour deviation",
    ]) {
        shell.write("part.nc", PLATE).json(&format!("sim part.nc --res 1 -o part.png {flag}"), 2);
        assert!(!shell.path("part.png").exists(), "{flag}");
    }
}

#[cfg(feature = "gpu")]
mod on_an_adapter {
    use super::*;

    fn take(program: &str, flags: &str) -> Picture {
        let picture = Picture::take(program, flags, &[]);
        assert!(!picture.warnings.contains("top view"), "{}", picture.warnings);
        picture
    }

    #[test]
    fn default_view_is_framed_and_shows_lit_sides_and_a_contact_shadow() {
        let picture = take(PLATE, "--look plastic --res 0.2 --picture-size 640x480");
        let is_part = |x, y| !is_grey(picture.pixel(x, y));
        let columns: Vec<usize> = (0..640).filter(|&x| (0..480).any(|y| is_part(x, y))).collect();
        assert!((20..70).contains(&columns[0]) && (570..620).contains(&columns[columns.len() - 1]));
        let foot = (0..480).rfind(|&y| is_part(200, y)).unwrap();
        let [top, side, shadow, paper] = [foot - 45, foot - 8, foot + 3, 470].map(|y| picture.pixel(200, y)[2]);
        assert!(side + 15 < top && shadow + 25 < paper, "{top} {side} {shadow} {paper}");
    }

    #[test]
    fn hole_shows_the_table_cut_faces_differ_and_corners_are_occluded() {
        let picture = take(PLATE, &format!("{FROM_ABOVE} --look plastic --res 0.1"));
        assert!(is_grey(picture.over(45.0, 20.0)) && !is_grey(picture.over(45.0, 25.0)));
        // The last is at the foot of the wall that faces the key lamp, where no shadow falls.
        let [raw, floor, corner] = [(30.0, 30.0), (15.0, 20.0), (22.8, 20.0)].map(|(x, y)| picture.over(x, y)[1]);
        assert!(floor > raw + 25 && corner + 4 < floor, "{raw} {floor} {corner}");
    }

    #[test]
    fn rim_is_round_and_smooth_on_a_grid_of_millimetre_cells() {
        let picture = take(PLATE, &format!("{FROM_ABOVE} --look plastic --res 1"));
        let mut blends = std::collections::BTreeSet::new();
        for (sin, cos) in (0..360).map(|degrees| f64::from(degrees).to_radians().sin_cos()) {
            let at = |radius_mm: f64| picture.over(45.0 + radius_mm * cos, 20.0 + radius_mm * sin);
            assert!(is_grey(at(3.85)) && !is_grey(at(4.15)));
            blends.insert(((at(4.0)[2] - at(4.0)[0]) as f64 / (at(4.3)[2] - at(4.3)[0]) as f64 * 4.0).round() as i32);
        }
        assert!(blends.len() >= 4, "the rim is not anti-aliased: {blends:?}");
    }

    #[test]
    fn wall_of_an_arc_is_smooth_where_a_pixel_is_a_micrometre() {
        let picture = take(PLATE, "--res 0.5 --close-up 11,26.9,0.4 --picture-size 400x300");
        let jumps = (0..399).map(|x| (picture.pixel(x, 20)[1] - picture.pixel(x + 1, 20)[1]).abs());
        assert!(jumps.max().unwrap() < 6);
        assert!((picture.pixel(200, 20)[1] - picture.pixel(200, 280)[1]).abs() > 10, "no wall is in sight");
    }

    #[test]
    fn deviation_is_red_in_a_gouge_and_green_elsewhere() {
        let design = concat!(env!("CARGO_MANIFEST_DIR"), "/models/findings/boss.obj");
        let program = "(TOOL = flat:8)\n(STOCK = box:0,0,-12,60,40,0)\nG0 X30 Y20 Z5\nG1 Z-1 F600\n";
        let picture = take(program, &format!("{FROM_ABOVE} --res 0.2 --colour deviation --design {design}"));
        let row = |y| (0..480).map(|x| picture.pixel(x, y)).collect::<Vec<_>>();
        let is_red = |[red, green, _]: &[i32; 3]| *red > green + 50;
        assert!((76..=84).contains(&row(240).iter().filter(|pixel| is_red(pixel)).count()));
        assert!(row(190).iter().any(|[red, green, blue]| *green > red.max(blue) + 25) && !row(190).iter().any(is_red));
    }

    /// Ball passes along X on a 500 mm plate, 0.346 mm apart, which leave cusps of 5 µm.
    fn scalloped() -> String {
        let passes = (0..60).map(|n| format!("Y{:.3}\nX{}\n", 240.0 + 0.346 * f64::from(n), 230 + 40 * (n % 2)));
        format!(
            "(TOOL = ball:6)\n(STOCK = box:0,0,-10,500,500,0)\nG0 X270 Y240 Z5\nG1 Z-0.1 F900\n{}",
            passes.collect::<String>()
        )
    }

    #[test]
    fn five_micron_cusp_on_a_large_plate_is_a_crisp_ridge_in_its_place() {
        // Two micrometres a pixel, with the cusp 60 pixels above the middle.
        let picture = take(&scalloped(), "--res 1 --view top --close-up 250,250.087,0.8 --picture-size 400x300");
        let jump = |y: usize| (picture.pixel(300, y + 2)[1] - picture.pixel(300, y - 2)[1]).abs();
        let sharpest = (10..140).max_by_key(|&y| jump(y)).unwrap();
        assert!(
            sharpest.abs_diff(90) <= 2 && jump(sharpest) > 12 && jump(80).max(jump(100)) < 4,
            "{sharpest} {}",
            jump(sharpest)
        );
    }

    #[test]
    fn scallops_show_in_the_three_quarter_view() {
        let picture = take(&scalloped(), "--res 1 --close-up 250,250,20 --picture-size 400x300");
        let column: Vec<i32> = (110..190).map(|y| picture.pixel(200, y)[1]).collect();
        let ridges = column.windows(5).filter(|run| run[2] >= run[0].max(run[4]) + 6).count();
        assert!(ridges >= 10, "{column:?}");
    }

    #[test]
    fn earlier_moment_has_the_tool_and_not_the_later_cuts() {
        let picture = take(PLATE, &format!("{FROM_ABOVE} --look plastic --res 0.2 --until-line 4"));
        assert!(is_grey(picture.over(15.0, 20.0)), "the shank's end hides the plunge");
        assert!(!is_grey(picture.over(45.0, 20.0)));
    }

    #[test]
    fn tool_colour_on_the_part_is_the_legends() {
        let picture = take(PLATE, "--view top --close-up 15,20,20 --picture-size 640x480 --res 0.2 --colour tool");
        let swatch = [0x00, 0x72, 0xb2];
        assert!(picture.pixels.iter().filter(|pixel| **pixel == swatch).count() >= 100);
        assert!(picture.pixel(280, 240).iter().zip(swatch).all(|(got, want)| (got - i32::from(want)).abs() < 50));
    }

    #[test]
    fn grid_wider_than_any_texture_is_drawn_across_the_seams_of_a_wide_picture() {
        let bar = "(TOOL = flat:2)\n(STOCK = box:0,0,-1,2000,8,0)\nG0 X1900 Y4 Z5\nG1 Z-2 F600\nX1990\n";
        let picture = take(bar, "--res 0.05 --view top --look plastic --close-up 1900,4,220 --picture-size 2200x200");
        let is_near_an_end = |x| (1088..1092).contains(&x) || x > 2005;
        assert!((0..2200).all(|x| is_near_an_end(x) || is_grey(picture.pixel(x, 100)) == (x >= 1090)));
        assert!(
            (2030..2070).all(|x| picture
                .pixel(x, 100)
                .iter()
                .zip(picture.pixel(x + 1, 100))
                .all(|(a, b)| (a - b).abs() < 8))
        );
    }
}
