//! The flags that say how a picture of the part is taken.

use std::sync::Arc;

use glam::{DVec2, UVec2};

use crate::render::{self, Body, Colouring, Material, Moment, Options, Overlay, Picture, Subject, View, Workpiece};
use crate::stock::Blank;
use crate::sweep::{Kernel, Sweep};
use crate::toolpath::MoveId;
use crate::{Error, Progress, Result, Stock};

const SIDES_PX: std::ops::RangeInclusive<u32> = 64..=8192;
/// From a few hundred of the finest samples to more than any machine's table.
const WIDTHS_MM: std::ops::RangeInclusive<f64> = 0.01..=1e5;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Picture")]
pub(super) struct PictureArgs {
    /// Where the part is seen from
    #[arg(long, value_enum, default_value_t)]
    view: View,
    /// What the part's colours tell
    #[arg(long, visible_alias = "color", value_enum, default_value_t)]
    colour: Colouring,
    /// What the stock looks as if it were made of
    #[arg(long, value_enum, default_value_t)]
    look: Material,
    /// The picture's size in pixels [default: 1600x1100]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    picture_size: Option<UVec2>,
    /// Show the stock and the tool as they stand after this line
    #[arg(long, value_name = "[FILE:]LINE", value_parser = parse_line)]
    until_line: Option<(Option<String>, u32)>,
    /// Look closely at the surface over X,Y, with the picture spanning WIDTH
    #[arg(long, value_name = "X,Y,WIDTH", value_parser = parse_close_up, allow_hyphen_values = true)]
    close_up: Option<(DVec2, f64)>,
}

impl PictureArgs {
    pub fn options(&self, overlay: Overlay) -> Options {
        let size = self.picture_size.unwrap_or(Options::default().size);
        Options { view: self.view, size, material: self.look, colouring: self.colour, close_up: self.close_up, overlay }
    }

    /// Pictures a job whose every move `stock` has had, with its fixtures.
    pub fn draw_sweep(
        &self,
        sweep: &Arc<Sweep>,
        fixtures: &[Blank],
        stock: &Stock,
        mut overlay: Overlay,
        progress: &Progress,
    ) -> Result<Picture> {
        overlay.bodies.extend(fixtures.iter().map(Body::fixture));
        let subject = match self.moves_made(sweep)? {
            None => Subject::cut(sweep, stock),
            Some(done) => {
                let mut stock = Stock::uncut(sweep.blank.clone(), stock.grid);
                sweep.cut_more(&mut stock, 0..done, &Kernel::default(), progress)?;
                Subject::Cut(Workpiece::new(sweep, &stock, Moment::after(done)))
            }
        };
        render::picture(&subject, &self.options(overlay), progress)
    }

    /// The number of moves up to the end of `--until-line`.
    pub fn moves_made(&self, sweep: &Sweep) -> Result<Option<MoveId>> {
        let Some((name, line)) = &self.until_line else { return Ok(None) };
        let files = &sweep.toolpath.files;
        let is_named = |file: &Arc<crate::source::Source>| {
            name.as_ref().is_none_or(|name| std::path::Path::new(&file.name).ends_with(name))
        };
        let Some(file) = files.iter().position(is_named) else {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            return Err(Error::new("--until-line names no file of this job")
                .with_help(format!("name one of {}", names.join(", "))));
        };
        if *line > files[file].line_count() {
            let help = format!("give --until-line a line from 1 to {}", files[file].line_count());
            return Err(Error::new(format!("this file has no line {line}")).in_file(&files[file].name).with_help(help));
        }
        Ok(Some(Moment::after_line(&sweep.toolpath, file as u32, *line).done))
    }
}

fn parse_size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES_PX.contains(side));
    let size =
        text.split_once(['x', 'X', ',']).and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or_else(|| {
        format!("give a width and a height from {} to {}, as in 1920x1080", SIDES_PX.start(), SIDES_PX.end())
    })
}

fn parse_line(text: &str) -> Result<(Option<String>, u32), &'static str> {
    let (file, line) = text.rsplit_once(':').map_or((None, text), |(file, line)| (Some(file.to_owned()), line));
    line.parse()
        .ok()
        .filter(|&line| line > 0)
        .map(|line| (file, line))
        .ok_or("give a line's number, as in 120 or rough.nc:120")
}

fn parse_close_up(text: &str) -> Result<(DVec2, f64), String> {
    let lengths: Vec<f64> = text
        .split(',')
        .map(crate::cutter::parse_length_mm)
        .collect::<Result<_>>()
        .map_err(|error| error.to_string())?;
    match lengths[..] {
        [x, y, width] if x.abs().max(y.abs()) <= 1e6 && WIDTHS_MM.contains(&width) => Ok((DVec2::new(x, y), width)),
        _ => Err(format!("give X, Y and a width of at least {} mm, as in 20,15,2", WIDTHS_MM.start())),
    }
}
