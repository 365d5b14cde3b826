//! A roughness patch as a picture, a plot and data.

use std::io::Write;

use glam::DVec2;

use super::plot::{self, Plot, Series, Style};
use super::{csv, npy, x3p};
use crate::Result;
use crate::bounds::Rect;
use crate::measure::roughness::Heights;
use crate::picture::{Image, Legend, Map, Scale, figure};
use crate::verify::roughness::{Roughness, Trace};
use crate::verify::scallop::short_line;

/// The kinds of file that [`write`] makes.
pub(crate) const EXTENSIONS: [&str; 5] = ["png", "svg", "csv", "npy", "x3p"];

const PICTURE_SIDE_PX: f64 = 900.0;
const PLOT_SIZE_PX: [u32; 2] = [900, 320];

/// Writes the file that one of the [`EXTENSIONS`] stands for.
pub(crate) fn write(roughness: &Roughness, extension: &str, out: &mut dyn Write) -> Result<()> {
    let map = &roughness.map;
    match extension {
        "png" => picture(roughness).write_png(out)?,
        "svg" => out.write_all(profiles_svg(roughness).as_bytes())?,
        "csv" => {
            let traces = [("along", &roughness.along.profile), ("across", &roughness.across.profile)];
            let rows = traces.into_iter().flat_map(|(direction, profile)| {
                points(profile).map(move |[place_mm, height_um]| [direction.into(), place_mm.into(), height_um.into()])
            });
            csv::write(out, &["direction", "position_mm", "height_um"], rows)?;
        }
        "npy" => npy::write(out, &scaled(map, 1e-3), map.columns)?,
        _ => x3p::write(out, &map.values_um, map.columns, map.spacing_mm)?,
    }
    Ok(())
}

/// The patch in false colour, seen from the air with the feed to the right.
pub(crate) fn picture(roughness: &Roughness) -> Image {
    let (heights, area) = (scaled(&roughness.map, 1.0), roughness.area);
    let [sa, sz] = [area.sa_um, area.sz_um].map(|um| figure(um, 3));
    let title = format!("Sa {sa} µm, Sz {sz} µm at {}", short_line(&roughness.file, roughness.line));
    let extent = Rect::around(DVec2::ZERO, roughness.patch.size_mm / 2.0);
    let mut map =
        Map::new(title, &heights, roughness.map.columns, extent, Legend::bar("µm", Scale::spanning(&heights)));
    map.axis_labels = ["Along the feed (mm)".into(), "Across the feed (mm)".into()];
    map.draw(PICTURE_SIDE_PX)
}

/// Both profiles, each with the height that its peaks are predicted to reach.
pub(crate) fn profiles_svg(roughness: &Roughness) -> String {
    plot::svg(&[profile_plot("Along", &roughness.along), profile_plot("Across", &roughness.across)], 1)
}

fn profile_plot(direction: &str, trace: &Trace) -> Plot {
    let [ra, rt] = [trace.parameters.ra_um, trace.parameters.rt_um].map(|um| figure(um, 4));
    let title = format!("{direction} the feed: Ra {ra} µm, Rt {rt} µm");
    let outline = outline(&trace.profile);
    let lowest_um = outline.iter().map(|point| point[1]).fold(f64::NAN, f64::min);
    let ends_mm = [trace.profile.place_mm(0), -trace.profile.place_mm(0)];
    let predicted = trace.predicted.rt_um.filter(|&um| um > 0.0).map(|rt_um| {
        let name = format!("predicted Rt {} µm ({})", figure(rt_um, 4), trace.predicted.model);
        Series::new(name, Style::Dashed, ends_mm.map(|place_mm| [place_mm, lowest_um + rt_um]))
    });
    let mut plot = Plot::new(title, "From the centre (mm)", "Height (µm)");
    plot.size = PLOT_SIZE_PX;
    plot.series = [Series::new("measured", Style::Line, outline)].into_iter().chain(predicted).collect();
    plot
}

/// The lowest and the highest point under each pixel, which is all that a plot can show.
fn outline(profile: &Heights) -> Vec<[f64; 2]> {
    let all: Vec<[f64; 2]> = points(profile).collect();
    let pairs = all.chunks(all.len().div_ceil(PLOT_SIZE_PX[0] as usize)).flat_map(|pixel| {
        let pick = |sign: f64| pixel.iter().fold(pixel[0], |a, &b| if sign * (b[1] - a[1]) > 0.0 { b } else { a });
        let (low, high) = (pick(-1.0), pick(1.0));
        if low[0] < high[0] { [low, high] } else { [high, low] }
    });
    pairs.collect()
}

fn points(profile: &Heights) -> impl Iterator<Item = [f64; 2]> {
    profile.values_um.iter().enumerate().map(|(index, &height_um)| [profile.place_mm(index), height_um])
}

fn scaled(map: &Heights, factor: f64) -> Vec<f32> {
    map.values_um.iter().map(|um| (um * factor) as f32).collect()
}
