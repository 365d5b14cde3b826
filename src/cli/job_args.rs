//! The flags that describe a job, which most commands share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::DVec3;

use crate::cutter::parse_length_mm;
use crate::export::Outputs;
use crate::gcode::WorkOffset;
use crate::job::{self, LibraryFile, Loaded, Machine, Need, Programs, Solid, Spec};
use crate::mesh::ModelFile;
use crate::{Cutter, Error, Progress, Result};

#[derive(Debug, Default, clap::Args)]
pub(super) struct JobArgs {
    /// G-code programs, which cut one stock in turn (- is standard input); a job file (.toml); or a .camotics project
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Tool N, or without N every other tool: ball:6, flat:1/4in, bull:6,r=2, insert:32,r=6,hic=1.5, vee:12,angle=90,
    /// drill:5, taper:6,r=0.5,angle=10 or barrel:10,r=85,length=20. Further keys: flutes, helix, runout, length,
    /// shank, stickout, holder, comp
    #[arg(long, value_name = "[N=]SHAPE:DIAMETER[,KEY=VALUE…]", value_parser = job::parse_tool, help_heading = "Job")]
    tool: Vec<(Option<u32>, Cutter)>,
    /// A Fusion, FreeCAD, LinuxCNC or CAMotics tool library
    #[arg(long, value_name = "FILE", help_heading = "Job")]
    tools: Vec<LibraryFile>,
    /// box:X0,Y0,Z0,X1,Y1,Z1, cylinder:CX,CY,DIAMETER,Z0,Z1, or an STL or OBJ file. After a file's name, any of
    /// ,units=in ,up=y ,scale=2 ,x=10 ,y=10 ,z=-5 place it [default: from the comments, or inferred]
    #[arg(long, value_name = "SOLID", help_heading = "Job")]
    stock: Option<Solid>,
    /// A clamp or vice, written as the stock is; may be repeated
    #[arg(long, value_name = "SOLID", help_heading = "Job")]
    fixture: Vec<Solid>,
    /// The part as designed: an STL, OBJ or .bpt file, placed as a stock's file is
    #[arg(long, value_name = "FILE", help_heading = "Job")]
    design: Option<ModelFile>,
    /// The allowed deviation from the design [default: 0.02]
    #[arg(long, value_name = "MM", value_parser = parse_length_mm, allow_hyphen_values = true, help_heading = "Job")]
    tolerance: Option<f64>,
    /// The stock to leave on the design; negative cuts into it [default: 0]
    #[arg(long, value_name = "MM", value_parser = parse_length_mm, allow_hyphen_values = true, help_heading = "Job")]
    leave: Option<f64>,
    /// The stock's material, for its cutting force
    #[arg(long, value_name = "NAME", help_heading = "Job")]
    material: Option<String>,
    /// A constant specific cutting force in N/mm², in place of the material's
    #[arg(long, value_name = "K", allow_hyphen_values = true, help_heading = "Job")]
    kc: Option<f64>,
    /// The cell size [default: about four million cells]
    #[arg(long, value_name = "MM", value_parser = parse_length_mm, allow_hyphen_values = true, help_heading = "Job")]
    res: Option<f64>,
    /// The sweep kernel; `reference` is the plain scalar one [default: the fastest]
    #[arg(long, value_name = "NAME", help_heading = "Job")]
    kernel: Option<String>,
    /// Write all of this as a job file
    #[arg(long, value_name = "FILE.toml", help_heading = "Job")]
    save_job: Option<PathBuf>,
    /// A work offset that the program does not set; may be repeated
    #[arg(long, value_name = "G55=X,Y,Z", value_parser = job::parse_offset, help_heading = "Machine")]
    offset: Vec<(WorkOffset, DVec3)>,
    /// Skip the blocks that begin with a slash
    #[arg(long, help_heading = "Machine")]
    block_delete: bool,
    /// A further folder of subprograms; may be repeated
    #[arg(long, value_name = "FOLDER", help_heading = "Machine")]
    search_path: Vec<PathBuf>,
    /// The rapid rate in mm/min, for all axes or for each
    #[arg(long, value_name = "RATE|X,Y,Z", value_parser = job::parse_rates, allow_hyphen_values = true)]
    #[arg(help_heading = "Machine")]
    rapid: Option<DVec3>,
    /// The acceleration in mm/s²
    #[arg(long, value_name = "A", allow_hyphen_values = true, help_heading = "Machine")]
    acceleration: Option<f64>,
    /// The seconds that a tool change takes
    #[arg(long, value_name = "S", allow_hyphen_values = true, help_heading = "Machine")]
    tool_change: Option<f64>,
    /// The feed in mm/min of moves before the first F word
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, help_heading = "Machine")]
    default_feed: Option<f64>,
}

impl JobArgs {
    /// The job that the flags describe. It may have no inputs.
    pub fn spec(&self) -> Result<Spec> {
        let mut tools = BTreeMap::new();
        for &(number, cutter) in &self.tool {
            if tools.insert(number, cutter).is_some_and(|earlier| earlier != cutter) {
                let help = "give each tool its number, as in --tool 1=flat:6 --tool 2=ball:3";
                return Err(Error::new(format!("{} is given twice", job::tool_name(number))).with_help(help));
            }
        }
        Ok(Spec {
            inputs: self.inputs.clone(),
            tools,
            libraries: self.tools.clone(),
            stock: self.stock.clone(),
            fixtures: self.fixture.clone(),
            design: self.design.clone(),
            tolerance_mm: self.tolerance,
            leave_mm: self.leave,
            res_mm: self.res,
            kernel: self.kernel.clone(),
            material: self.material.clone(),
            kc_n_mm2: self.kc,
            machine: Machine {
                work_offsets: self.offset.clone(),
                block_delete: self.block_delete,
                search_path: self.search_path.clone(),
                rapid_mm_min: self.rapid,
                acceleration_mm_s2: self.acceleration,
                tool_change_s: self.tool_change,
                default_feed_mm_min: self.default_feed,
            },
            ..Spec::default()
        })
    }

    /// Loads the job, and saves it if asked to.
    pub fn load(&self, need: Need, progress: &Progress) -> Result<Loaded> {
        let loaded = self.spec()?.load(need, progress)?;
        self.save(&loaded.spec, &loaded.inputs)?;
        Ok(loaded)
    }

    /// Interprets the job's programs, and saves it if asked to.
    pub fn interpret(&self, progress: &Progress) -> Result<Programs> {
        let programs = self.spec()?.interpret(progress)?;
        self.save(&programs.spec, &programs.inputs)?;
        Ok(programs)
    }

    /// Writes the job file that `--save-job` names, if any.
    pub fn save(&self, spec: &Spec, inputs: &[PathBuf]) -> Result<()> {
        let Some(path) = &self.save_job else { return Ok(()) };
        let outputs = Outputs::new(std::slice::from_ref(path), &["toml"], inputs)?;
        let text = spec.to_toml(path.parent().unwrap_or(Path::new(".")))?;
        outputs.write(|_, out| Ok(out.write_all(text.as_bytes())?))
    }
}
