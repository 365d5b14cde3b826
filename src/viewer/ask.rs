//! What the user asks of the surface: a spot, a distance, a section, tooth marks.

use std::sync::Arc;

use glam::DVec3;

use super::pick::Hit;
use super::task::{Task, Wake};
use crate::picture::Image;
use crate::render::Workpiece;
use crate::verify::roughness::{Request, Roughness, roughness};
use crate::verify::scallop::{self, Place, Section};
use crate::{Progress, export};

/// What the left button does on the part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Mode {
    #[default]
    Inspect,
    Measure,
    Section,
}

/// The questions that stand, and their answers. They hold for the moment at which they were asked.
#[derive(Default)]
pub(super) struct Questions {
    pub spot: Option<Hit>,
    /// The cusp beside the spot, if it has one.
    pub scallop: Task<Option<Place>>,
    pub tooth_marks: Task<(Roughness, Arc<Image>)>,
    /// No, one or two points.
    pub ruler: Vec<DVec3>,
    pub section_line: Option<[DVec3; 2]>,
    pub section: Task<Section>,
}

impl Questions {
    pub fn inspect(&mut self, hit: Option<Hit>, piece: Option<&Workpiece>, wake: &Wake) {
        (self.spot, self.scallop, self.tooth_marks) = (hit, Task::Idle, Task::Idle);
        let Some((hit, piece)) = hit.filter(|hit| hit.owner.is_some()).zip(piece.cloned()) else { return };
        self.scallop = Task::start(wake, move |_| {
            // A cusp of the finished part tells of this spot only if the spot is finished, and the cusp is near.
            let (xy, sweep) = (hit.point.truncate(), &piece.sweep);
            let is_finished = sweep.probe(xy).z_mm.is_some_and(|z_mm| (z_mm - hit.point.z).abs() < 1e-6);
            let found = is_finished.then(|| scallop::nearest(sweep, xy)).flatten().filter(|found| {
                found.cusp.moves.iter().all(|&id| id < piece.moment.done)
                    && found.cusp.at.distance(hit.point) <= found.cusp.stepover_mm
            });
            Ok(found.map(|found| Place::new(sweep, &found)))
        });
    }

    /// Cuts the finished part's patch at the spot, tooth by tooth.
    pub fn cut_tooth_marks(&mut self, piece: &Workpiece, wake: &Wake) {
        let (Some(hit), sweep) = (self.spot, Arc::clone(&piece.sweep)) else { return };
        self.tooth_marks = Task::start(wake, move |progress| {
            let marks = roughness(&sweep, &Request::at(hit.point), progress)?;
            let image = Arc::new(export::roughness::picture(&marks));
            Ok((marks, image))
        });
    }

    /// A third point starts afresh.
    pub fn measure_to(&mut self, point: DVec3) {
        if self.ruler.len() == 2 {
            self.ruler.clear();
        }
        self.ruler.push(point);
    }

    pub fn cut_section(&mut self, piece: &Workpiece, wake: &Wake) {
        let Some([from, to]) = self.section_line.map(|ends| ends.map(DVec3::truncate)) else { return };
        let (sweep, done) = (Arc::clone(&piece.sweep), piece.moment.done);
        self.section = Task::start(wake, move |_| Ok(Section::between(&sweep, from, to, done)));
    }

    pub fn poll(&mut self) {
        self.scallop.poll();
        self.tooth_marks.poll();
        self.section.poll();
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.tooth_marks.progress().or(self.section.progress()).or(self.scallop.progress())
    }

    pub fn cancel(&mut self) {
        self.scallop.cancel();
        self.tooth_marks.cancel();
        self.section.cancel();
    }
}
