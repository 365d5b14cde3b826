//! The parameters through which a program reads and sets the control's own state.

use super::Control;
use crate::gcode::codes::{Motion, Plane};
use crate::gcode::frame::WorkOffset;
use crate::gcode::limits;
use crate::gcode::parameters::Parameter;
use crate::{Error, Result};

/// G54's X. Each further offset starts twenty on, on LinuxCNC and Fanuc alike.
const FIRST_OFFSET_PARAMETER: u32 = 5221;

impl Control<'_> {
    /// `None` for a parameter that we do not keep, or whose value is not known.
    pub fn system_value(&self, parameter: &Parameter) -> Option<f64> {
        let (modes, unit_mm) = (&self.modes, self.unit_mm());
        let coordinate = |axis: u32| self.position[axis as usize] / unit_mm;
        let tool = f64::from(self.tooling.number.unwrap_or(0));
        let value = match parameter {
            Parameter::Numbered(number) => match *number {
                4001 => [Motion::Rapid, Motion::Straight, Motion::Clockwise, Motion::CounterClockwise]
                    .iter()
                    .position(|&motion| motion == modes.motion)? as f64,
                4002 => 17.0 + [Plane::Xy, Plane::Zx, Plane::Yz].iter().position(|&plane| plane == modes.plane)? as f64,
                4003 => 90.0 + f64::from(modes.incremental),
                4006 => 21.0 - f64::from(modes.inch == Some(true)),
                4109 => modes.feed? / unit_mm,
                4119 => modes.spindle_rpm?,
                4120 | 5400 => tool,
                5001..=5003 => coordinate(number - 5001),
                5041..=5043 => coordinate(number - 5041),
                5410 => 2.0 * self.tool_radius_mm()? / unit_mm,
                5420..=5422 => coordinate(number - 5420),
                _ => {
                    offset_coordinate(*number).map(|(offset, axis)| self.offsets.work(offset).origin[axis] / unit_mm)?
                }
            },
            Parameter::Named(name) => match name.as_str() {
                "_x" => coordinate(0),
                "_y" => coordinate(1),
                "_z" => coordinate(2),
                "_metric" => f64::from(modes.inch != Some(true)),
                "_imperial" => f64::from(modes.inch == Some(true)),
                "_absolute" => f64::from(!modes.incremental),
                "_incremental" => f64::from(modes.incremental),
                "_feed" => modes.feed? / unit_mm,
                "_rpm" => modes.spindle_rpm?,
                "_current_tool" => tool,
                _ => return None,
            },
        };
        (!value.is_nan()).then_some(value)
    }

    /// Whether the parameter is a work offset's coordinate, which is then set.
    pub fn set_system_value(&mut self, parameter: &Parameter, value: f64) -> Result<bool> {
        let Parameter::Numbered(number) = *parameter else { return Ok(false) };
        let Some((offset, axis)) = offset_coordinate(number) else { return Ok(false) };
        let value_mm = value * self.unit_mm();
        if value_mm.is_nan() || value_mm.abs() > limits::REACH_MM {
            return Err(Error::new(format!("{parameter} is a work offset, and needs a value within a kilometre")));
        }
        self.reframe(|offsets| offsets.table.entry(offset).or_default().origin[axis] = value_mm);
        Ok(true)
    }
}

fn offset_coordinate(number: u32) -> Option<(WorkOffset, usize)> {
    let index = number.checked_sub(FIRST_OFFSET_PARAMETER).filter(|index| index % 20 < 3)?;
    Some((WorkOffset::plain(index / 20 + 1)?, index as usize % 20))
}
