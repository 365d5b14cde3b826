//! Finishing paths that hold a scallop height.
//!
//! The cutter is dropped on the design to make the [`sheet`] that its tip moves on, and each vertex gets its
//! [`strip`] widths. A [`strategy`] sketches lines on the sheet, and [`follow`] lays them on the design. The passes
//! are then simulated: what the [`survey`] finds too high, and within [`reach`], is spaced closer or [`mend`]ed.
//! Last, [`link`] joins them into a [`program`], of which [`proof`] measures the result.

mod crease;
mod follow;
mod ground;
mod lattice;
mod link;
mod mend;
mod nearby;
mod polyline;
mod program;
mod proof;
mod reach;
mod request;
mod review;
mod sheet;
mod strategy;
mod strip;
mod survey;

use glam::DVec3;
use rayon::prelude::*;

pub(crate) use proof::Proof;
pub(crate) use request::Request;
pub(crate) use strategy::{Raster, Strategy};

use self::follow::{Pass, Sketch};
use self::ground::Ground;
use self::link::Linker;
use self::sheet::Sheet;
use self::strategy::Field;
use self::strip::Strip;
use crate::bounds::Bounds;
use crate::surface::design::Design;
use crate::{Error, Progress, Result};

/// The highest that any scallop may be, as a share of the height asked for.
pub(crate) const HIGHEST_SHARE: f64 = 1.25;
/// The share that passes are spaced for. The rest is for chords, and for the passes' own wobble.
const AIMED_SHARE: f64 = 0.94;
/// How often the passes may be spaced anew, and how often mended.
const SPACING_ROUNDS: usize = 2;
const MENDING_ROUNDS: usize = 6;
/// The stock that the default box has above the design, and below the lowest cut.
const STOCK_MARGIN_MM: f64 = 0.5;

/// A design and a cutter, ready for any strategy.
#[derive(Debug)]
pub(crate) struct Planner<'a> {
    request: &'a Request,
    ground: Ground<'a>,
    sheet: Sheet,
    strips: Vec<Strip>,
    creases: Vec<Pass>,
    outlines: Vec<Pass>,
}

/// A finishing program.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub strategy: Strategy,
    pub raster: Option<Raster>,
    /// The G-code.
    pub text: String,
    pub passes: usize,
    pub retracts: usize,
}

impl<'a> Planner<'a> {
    pub fn new(design: &'a Design, request: &'a Request, progress: &Progress) -> Result<Self> {
        request.check()?;
        let ground = Ground::new(design, request);
        let sheet = Sheet::new(&ground, progress)?;
        if sheet.triangles.is_empty() {
            let help = "take a smaller cutter, or a lower --floor; if the design is not in millimetres, add ,units=in";
            return Err(Error::new("this cutter can touch the design only at its outline").with_help(help));
        }
        let strips = strip::strips(&ground, &sheet, &request.cutter, AIMED_SHARE * request.scallop_mm);
        let (creases, outlines) =
            (crease::passes(&ground, &sheet.lattice), followed(&ground, &sheet.outlines(), progress)?);
        Ok(Self { request, ground, sheet, strips, creases, outlines })
    }

    pub fn plan(&self, strategy: Strategy, progress: &Progress) -> Result<Plan> {
        let (mut strips, mut round) = (self.strips.clone(), 0);
        let (mut passes, raster, mut review) = loop {
            let field =
                Field { ground: &self.ground, sheet: &self.sheet, strips: &strips, creases: &self.creases, progress };
            let layout = field.layout(strategy, self.request.angle_deg)?;
            let mut passes = followed(&self.ground, &layout.sketches, progress)?;
            passes.extend_from_slice(&self.creases);
            passes.extend(self.needed_outlines(&passes));
            let review = self.review(&passes, progress)?;
            if round == SPACING_ROUNDS || !self.tighten(&mut strips, &review) {
                break (passes, layout.raster, review);
            }
            round += 1;
        };
        let region = self.sheet.lattice.region();
        for round in 1..=MENDING_ROUNDS {
            let faults = review.faults_to_mend();
            if faults.is_empty() {
                break;
            }
            mend::mend(&self.ground, region, &mut passes, faults);
            if round < MENDING_ROUNDS {
                review = self.review(&passes, progress)?;
            }
        }
        let cuts =
            Linker { ground: &self.ground, region, clearance_mm: self.request.clearance_mm }.link(&passes, progress)?;
        let text =
            program::write(self.request, strategy, &cuts, self.request.stock.unwrap_or_else(|| self.box_stock()));
        Ok(Plan { strategy, raster, text, passes: passes.len(), retracts: cuts.len() })
    }

    /// The design's box, in whole micrometres, with stock to cut above it and none cut through below.
    fn box_stock(&self) -> Bounds {
        let Bounds { min, max } = self.ground.design.bounds();
        let bottom_mm = min.z - self.request.cutter.corner_radius_mm() - self.ground.stride_mm - STOCK_MARGIN_MM;
        let [min, max]: [DVec3; 2] = [min.with_z(bottom_mm.floor()), max.with_z(max.z + STOCK_MARGIN_MM)];
        Bounds { min: (min * 1e3).round() / 1e3, max: (max * 1e3).round() / 1e3 }
    }
}

fn followed(ground: &Ground, sketches: &[Sketch], progress: &Progress) -> Result<Vec<Pass>> {
    progress.begin("following", sketches.len() as u64);
    let passes = sketches.par_iter().map(|sketch| progress.advance(1).map(|()| ground.follow(sketch)));
    Ok(passes.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
