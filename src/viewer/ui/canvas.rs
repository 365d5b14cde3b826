//! The part itself: what the pointer does on it, and when it is drawn again.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Color32, Context, Event, MouseWheelUnit, PointerButton, Pos2, Rect, Response, Sense, Ui, pos2};
use glam::{DVec2, DVec3, UVec2};

use super::{Interface, theme};
use crate::gpu::device::Gpu;
use crate::render::{Camera, Frame, Renderer};
use crate::viewer::Session;
use crate::viewer::ask::Mode;
use crate::viewer::stage::Scenery;

const ORBIT_DEG_PER_POINT: f64 = 0.35;
const ZOOM_PER_NOTCH: f64 = 1.25;
/// The points of a trackpad's scroll that count as one notch of a wheel.
const POINTS_PER_NOTCH: f64 = 40.0;
/// A slow adapter draws a moving view with one sample a pixel, and with four once it has rested so long.
const REST: Duration = Duration::from_millis(350);
/// More pixels than this are too small to need more than one sample each.
const MOST_PIXELS_SAMPLED: u32 = 4_500_000;

pub(super) struct Canvas {
    texture: egui::TextureId,
    is_slow: bool,
    longest_side_px: u32,
    pub rect: Rect,
    pub pixels_per_point: f32,
    /// The point that the drag under way turns about.
    pivot: Option<DVec3>,
    drawn: Option<Drawn>,
}

struct Drawn {
    camera: Camera,
    scenery: Arc<Scenery>,
    at: Instant,
    is_sharp: bool,
}

impl Canvas {
    pub fn new(texture: egui::TextureId, gpu: &Gpu) -> Self {
        let (is_slow, longest_side_px) = (gpu.is_software(), gpu.device.limits().max_texture_dimension_2d);
        Self { texture, is_slow, longest_side_px, rect: Rect::ZERO, pixels_per_point: 1.0, pivot: None, drawn: None }
    }

    fn size_px(&self) -> UVec2 {
        let size = (self.rect.size() * self.pixels_per_point).round();
        UVec2::new(size.x as u32, size.y as u32).clamp(UVec2::ONE, UVec2::splat(self.longest_side_px))
    }

    pub fn centre_px(&self) -> DVec2 {
        self.size_px().as_dvec2() / 2.0
    }

    pub fn pixel(&self, at: Pos2) -> DVec2 {
        double(at - self.rect.min) * f64::from(self.pixels_per_point)
    }

    /// Where a point shows; `None` if it is behind the eye.
    pub fn place(&self, camera: &Camera, point: DVec3) -> Option<Pos2> {
        let at = camera.project(point).as_vec2() / self.pixels_per_point;
        (camera.remoteness(point) > 0.0).then(|| self.rect.min + egui::vec2(at.x, at.y))
    }

    pub fn is_sharp(&self) -> bool {
        self.drawn.as_ref().is_some_and(|drawn| drawn.is_sharp)
    }

    pub fn draw<'a>(
        &mut self,
        context: &Context,
        session: &Session,
        renderer: &'a mut Renderer,
    ) -> Option<&'a wgpu::TextureView> {
        let (scenery, camera, size) = (session.scenery.as_ref()?, session.camera, self.size_px());
        let unchanged =
            self.drawn.as_ref().filter(|drawn| drawn.camera == camera && Arc::ptr_eq(&drawn.scenery, scenery));
        let is_refining = scenery.cue.camera != camera && session.progress().is_some();
        let is_sharp = match unchanged {
            Some(drawn) if drawn.is_sharp => return None,
            Some(drawn) if drawn.at.elapsed() < REST || is_refining || session.playback.playing => {
                context.request_repaint_after(REST);
                return None;
            }
            Some(_) => true,
            None => !self.is_slow,
        };
        if !is_sharp {
            context.request_repaint_after(REST);
        }
        self.drawn = Some(Drawn { camera, scenery: Arc::clone(scenery), at: Instant::now(), is_sharp });
        let has_room = size.element_product() <= MOST_PIXELS_SAMPLED && 2 * size.max_element() <= self.longest_side_px;
        Some(renderer.draw(&Frame {
            camera,
            piece: (UVec2::ZERO, size),
            samples: if is_sharp && has_room { 2 } else { 1 },
            point_px: self.pixels_per_point,
            backdrop: theme::BACKDROP,
            paint: &scenery.cue.paint,
            relief: &scenery.relief,
            shapes: &scenery.shapes(),
        }))
    }
}

fn double(vector: egui::Vec2) -> DVec2 {
    DVec2::new(vector.x.into(), vector.y.into())
}

impl Interface {
    pub(super) fn canvas(&mut self, ui: &mut Ui) {
        let pixels_per_point = ui.pixels_per_point();
        let rect = egui::emath::GuiRounding::round_to_pixels(ui.max_rect(), pixels_per_point);
        (self.canvas.rect, self.canvas.pixels_per_point) = (rect, pixels_per_point);
        self.session.resize(self.canvas.size_px().as_dvec2());
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        if self.session.scenery.is_some() {
            ui.painter().image(
                self.canvas.texture,
                rect,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                Color32::WHITE,
            );
            self.obey_drags(ui, &response);
            self.obey_clicks(&response);
            self.obey_wheel(ui, &response);
            self.draw_over(ui, response.hover_pos().filter(|_| !response.dragged()));
        }
        self.cards(ui);
    }

    fn obey_drags(&mut self, ui: &Ui, response: &Response) {
        let (canvas, session) = (&mut self.canvas, &mut self.session);
        let (pressed_at, shift) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let mut moved = double(response.drag_delta());
        if let Some((from, to)) = pressed_at.zip(response.interact_pointer_pos()).filter(|_| response.drag_started()) {
            let pivot = *canvas.pivot.insert(session.anchor(canvas.pixel(from)));
            session.camera.focus(pivot);
            moved = double(to - from);
        }
        let (Some(pivot), Some(pointer)) = (canvas.pivot, response.interact_pointer_pos()) else { return };
        let is_left = response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary);
        if is_left && !shift && self.mode == Mode::Section {
            let to = session.pick(canvas.pixel(pointer)).map(|hit| hit.point);
            let to = to.unwrap_or_else(|| session.camera.on_level(canvas.pixel(pointer), pivot.z));
            session.questions.section_line = Some([pivot, to]);
            if response.drag_stopped() {
                session.questions.ask_section(Some([pivot, to].map(DVec3::truncate)));
                ui.ctx().request_repaint();
            }
        } else if is_left && !shift && moved != DVec2::ZERO {
            session.camera.orbit(pivot, moved.with_x(-moved.x) * ORBIT_DEG_PER_POINT);
        } else if moved != DVec2::ZERO {
            session.camera.pan(moved * f64::from(canvas.pixels_per_point));
        }
        canvas.pivot.take_if(|_| !response.dragged());
    }

    fn obey_clicks(&mut self, response: &Response) {
        let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) else { return };
        let pixel = self.canvas.pixel(pointer);
        match (self.mode, self.session.pick(pixel)) {
            (Mode::Measure, Some(hit)) => self.session.questions.measure_to(hit.point),
            (Mode::Inspect, hit) => self.session.inspect(hit),
            _ => {}
        }
        response.ctx.request_repaint();
    }

    /// Reads the raw events, since egui would spread a notch over many frames.
    fn obey_wheel(&mut self, ui: &Ui, response: &Response) {
        let Some(pixel) = response.hover_pos().map(|pointer| self.canvas.pixel(pointer)) else { return };
        let (session, mut zoom) = (&mut self.session, 1.0);
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Zoom(factor) => zoom *= f64::from(factor),
                Event::MouseWheel { unit: MouseWheelUnit::Point, delta, modifiers, .. } => match double(delta) {
                    by if modifiers.command || modifiers.ctrl => zoom *= ZOOM_PER_NOTCH.powf(by.y / POINTS_PER_NOTCH),
                    by if modifiers.shift => {
                        session.camera.orbit(session.camera.target, by.with_x(-by.x) * ORBIT_DEG_PER_POINT)
                    }
                    by => session.camera.pan(by * f64::from(self.canvas.pixels_per_point)),
                },
                Event::MouseWheel { delta, .. } => zoom *= ZOOM_PER_NOTCH.powf(delta.y.into()),
                _ => {}
            }
        }
        if zoom != 1.0 {
            session.zoom(pixel, zoom);
        }
    }
}
