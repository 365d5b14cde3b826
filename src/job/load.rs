//! From a description to a job that is ready to cut.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use glam::DVec2;

use super::api::Probe;
use super::assume::{self, Work};
use super::library::Library;
use super::notes::{Notes, StockNote};
use super::toolbox::{Toolbox, tool_flag};
use super::{Origin, OriginKind, Solid, Spec, Tool, camotics, demo, file, tool_name};
use crate::bounds::Bounds;
use crate::source::Source;
use crate::stock::{Blank, Grid};
use crate::sweep::{Kernel, Sweep};
use crate::toolpath::Toolpath;
use crate::{Cutter, Error, Progress, Result, Stock, Warning, gcode};

/// What a job is loaded for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// A tool that nothing states is assumed, with a warning.
    Picture,
    /// A tool that nothing states is an error.
    Verdict,
}

/// A job's programs, interpreted.
#[derive(Debug)]
pub(crate) struct Programs {
    /// With its job file or project merged in.
    pub spec: Spec,
    pub toolpath: Toolpath,
    /// One for each of [`Toolpath::tools`]; `None` where nothing states it.
    pub tools: Vec<Option<Tool>>,
    /// The radii that G41 and G42 used.
    pub compensations: Vec<gcode::Compensation>,
    pub warnings: Vec<Warning>,
    /// Every file that the job reads.
    pub inputs: Vec<PathBuf>,
    pub parse_s: f64,
}

/// A job with its tools and stock settled.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    /// With its job file or project merged in.
    pub spec: Spec,
    pub sweep: Arc<Sweep>,
    /// One for each of [`Toolpath::tools`].
    pub tools: Vec<Tool>,
    /// The radii that G41 and G42 used.
    pub compensations: Vec<gcode::Compensation>,
    pub stock_origin: Origin,
    pub grid: Grid,
    pub kernel: Kernel,
    pub fixtures: Vec<Blank>,
    pub warnings: Vec<Warning>,
    /// Every file that the job reads.
    pub inputs: Vec<PathBuf>,
    pub parse_s: f64,
    /// The time taken to index the moves.
    pub index_s: f64,
}

/// The stock after every move.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub stock: Stock,
    /// From moves to finished grid: indexing and allocation included.
    pub sweep_s: f64,
}

impl Loaded {
    pub fn probe(&self, xy: DVec2) -> Probe<'_> {
        let spot = self.sweep.probe(xy);
        let origin = spot.cut.map(|(id, _)| self.sweep.toolpath.origin(id));
        let (file, line) = origin.map(|(source, line)| (source.name.as_str(), line)).unzip();
        Probe { z_mm: spot.z_mm, file, line }
    }

    pub fn cut(&self, progress: &Progress) -> Result<Cut> {
        let started = Instant::now();
        let stock = self.sweep.cut(self.grid, &self.kernel, progress)?;
        Ok(Cut { stock, sweep_s: self.index_s + started.elapsed().as_secs_f64() })
    }
}

/// A description with its job file or project opened, and where its tools and stock came from.
pub(super) struct Merged {
    pub spec: Spec,
    given: BTreeMap<Option<u32>, (Cutter, Origin)>,
    stock_origin: Origin,
    job_file: Option<PathBuf>,
    is_project: bool,
    /// Of a project's automatic workpiece, as a share of its size.
    margin: Option<f64>,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

fn is_job(path: &Path) -> bool {
    has_extension(path, &["toml", "camotics", "openscam", "xml"])
}

impl Spec {
    /// Interprets the programs, which needs no tool and no stock.
    pub fn interpret(&self, progress: &Progress) -> Result<Programs> {
        Ok(run(&self.merged()?, progress)?.0)
    }

    /// Reads every file but the design, and settles the tools, the stock and the grid.
    pub fn load(&self, need: Need, progress: &Progress) -> Result<Loaded> {
        let merged = self.merged()?;
        let kernel = merged.spec.kernel.as_deref().map_or_else(|| Ok(Kernel::default()), Kernel::named)?;
        let given_blank = merged.spec.stock.as_ref().map(Solid::blank).transpose()?;
        let fixtures = merged.spec.fixtures.iter().map(Solid::blank).collect::<Result<_>>()?;
        let (programs, stock_note) = run(&merged, progress)?;
        let Programs { spec, toolpath, tools, compensations, mut warnings, inputs, parse_s } = programs;
        let tools = settle_tools(&toolpath, tools, need, &mut warnings)?;
        let cutters: Vec<Cutter> = tools.iter().map(|tool| tool.cutter).collect();
        let (blank, stock_origin) = match given_blank {
            Some(blank) => (blank, merged.stock_origin),
            None => find_stock(&toolpath, &cutters, stock_note, merged.margin, &mut warnings)?,
        };
        warnings.extend(missed_stock(&toolpath, &cutters, &blank));
        let plan = blank.bounds().plan();
        let grid = Grid::covering(plan, spec.res_mm.unwrap_or_else(|| Grid::default_res_mm(plan)))?;
        let started = Instant::now();
        let sweep = Arc::new(Sweep::new(toolpath, cutters, blank));
        let index_s = started.elapsed().as_secs_f64();
        Ok(Loaded {
            spec,
            sweep,
            tools,
            compensations,
            stock_origin,
            grid,
            kernel,
            fixtures,
            warnings,
            inputs,
            parse_s,
            index_s,
        })
    }

    pub(super) fn merged(&self) -> Result<Merged> {
        self.check()?;
        let (mut own, mut under, mut origin) = (self.clone(), Self::default(), Origin::default());
        let (mut job_file, mut is_project, mut margin) = (None, false, None);
        if let Some(at) = self.inputs.iter().position(|path| is_job(path)) {
            let (path, source) = (&self.inputs[at], Source::read(&self.inputs[at])?);
            is_project = !has_extension(path, &["toml"]);
            (under, margin) =
                if is_project { camotics::parse_project(&source)? } else { (file::parse(&source)?, None) };
            under.paths_mut().for_each(|named| *named = file::resolve(path.parent().unwrap_or(path), named));
            own.inputs.splice(at..=at, under.inputs.drain(..));
            (origin, job_file) = (Origin::new(OriginKind::Job, &source.name, None), Some(path.clone()));
        }
        if let Some(second) = own.inputs.iter().find(|path| is_job(path)) {
            let help = "list the programs in one job file";
            return Err(Error::new("a job can have only one job file or project")
                .in_file(second.display())
                .with_help(help));
        }
        let spec = own.over(under);
        let origin_if = |is_own: bool| if is_own { Origin::default() } else { origin.clone() };
        let given =
            spec.tools.iter().map(|(&number, &cutter)| (number, (cutter, origin_if(self.tools.contains_key(&number)))));
        let (given, stock_origin) = (given.collect(), origin_if(self.stock.is_some()));
        Ok(Merged { spec, given, stock_origin, job_file, is_project, margin })
    }
}

fn read_programs(merged: &Merged) -> Result<Vec<Arc<Source>>> {
    let Spec { inputs, texts, .. } = &merged.spec;
    if inputs.is_empty() && texts.is_empty() {
        return Err(match &merged.job_file {
            Some(path) => Error::new("this job names no program").in_file(path.display()),
            None => Error::new("no program is given").with_help("name a G-code file, a job file or a CAMotics project"),
        });
    }
    if let Some(model) = inputs.iter().find(|path| has_extension(path, &["stl", "obj", "bpt"])) {
        let help = "name a G-code file, and give the model with --stock, --fixture or --design";
        return Err(Error::new("this is a model, not a program").in_file(model.display()).with_help(help));
    }
    let held = texts.iter().map(|held| Source::from_bytes(&held.name, held.text.as_bytes().to_vec()));
    let read = |path: &PathBuf| match path.to_str() {
        Some(demo::INPUT) => Ok(Source::from_text(demo::NAME, demo::program())),
        _ => Source::read(path),
    };
    inputs.iter().map(read).chain(held).map(|source| source.map(Arc::new)).collect()
}

/// Interprets the programs, and gives the first of them that says anything of the stock, with what it says.
fn run(merged: &Merged, progress: &Progress) -> Result<(Programs, Option<(String, StockNote)>)> {
    let (started, spec) = (Instant::now(), &merged.spec);
    let sources = read_programs(merged)?;
    let programs: Vec<_> = sources.iter().map(|source| (source.name.clone(), Notes::scan(source))).collect();
    let libraries = spec.libraries.iter().map(|file| Library::read(file, programs[0].1.is_inch));
    let libraries = libraries.collect::<Result<_>>()?;
    let mut toolbox = Toolbox { given: merged.given.clone(), is_project: merged.is_project, libraries, programs };
    let gcode::Program { toolpath, mut warnings, compensations } = interpret(&sources, spec, &mut toolbox, progress)?;
    let tools: Vec<_> = toolpath.tools.iter().map(|used| toolbox.find(used.file, used.number, &mut warnings)).collect();
    warnings.extend(unused_flag(&toolbox, &tools));
    let mut told = std::collections::HashSet::new();
    warnings.retain(|warning| told.insert(warning.to_string()));

    let mut inputs: Vec<PathBuf> = merged.job_file.iter().cloned().collect();
    inputs.extend(toolpath.files.iter().filter_map(|source| source.path.clone()));
    inputs.extend(spec.libraries.iter().map(|library| library.path.clone()));
    inputs.extend(toolbox.libraries.iter().flat_map(|library| library.parts.clone()));
    let models = spec.stock.iter().chain(&spec.fixtures).filter_map(Solid::file).chain(&spec.design);
    inputs.extend(models.map(|model| model.path.clone()));

    let mut stock_notes = toolbox.programs.into_iter().map(|(name, notes)| (name, notes.stock));
    let stock_note = stock_notes.find(|(_, note)| note.line.is_some() || note.top_mm.is_some());
    let parse_s = started.elapsed().as_secs_f64();
    Ok((Programs { spec: spec.clone(), toolpath, tools, compensations, warnings, inputs, parse_s }, stock_note))
}

/// Which tool a comment speaks of is known only once the program has run, and cutter compensation needs to know
/// before: where the answer changes a radius, the programs run again.
fn interpret(sources: &[Arc<Source>], spec: &Spec, tools: &mut Toolbox, progress: &Progress) -> Result<gcode::Program> {
    let radii = RefCell::new(BTreeMap::new());
    let run = |tools: &Toolbox| {
        let changes = (0..).zip(&tools.programs).flat_map(|(program, (_, notes))| {
            notes.changes.iter().map(move |&(line, number)| gcode::ToolChange { program, line, number })
        });
        let radius_mm = |program: u32, number: Option<u32>| {
            *radii.borrow_mut().entry((program, number)).or_insert_with(|| tools.comp_radius_mm(program, number))
        };
        let settings = gcode::Settings {
            radius_mm: Some(Box::new(radius_mm)),
            work_offsets: spec.machine.work_offsets.clone(),
            block_delete: spec.machine.block_delete,
            search_path: spec.machine.search_path.clone(),
            tool_changes: changes.collect(),
        };
        gcode::interpret(sources, &settings, progress)
    };
    let first = run(tools)?;
    (0..).zip(&mut tools.programs).for_each(|(program, (_, notes))| notes.bind(&first.toolpath, program));
    if radii.take().into_iter().all(|((program, number), radius)| tools.comp_radius_mm(program, number) == radius) {
        return Ok(first);
    }
    drop(first);
    run(tools)
}

/// A mistyped number would otherwise go unnoticed.
fn unused_flag(toolbox: &Toolbox, tools: &[Option<Tool>]) -> Option<Warning> {
    let is_used = |number: &Option<u32>| tools.iter().flatten().any(|tool| tool.number == *number);
    let flags =
        toolbox.given.iter().filter(|(number, (_, origin))| number.is_some() && origin.kind == OriginKind::Flag);
    let unused: Vec<String> = flags.filter(|(number, _)| !is_used(number)).map(|(&n, _)| tool_name(n)).collect();
    (!unused.is_empty()).then(|| Warning::new(format!("no program uses {}", unused.join(" or "))))
}

fn settle_tools(
    path: &Toolpath,
    found: Vec<Option<Tool>>,
    need: Need,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Tool>> {
    let feeds = |tool: u32| {
        let mut runs = path.runs().filter(|(_, state)| state.tool == tool);
        runs.any(|(mut moves, _)| moves.any(|id| !path.get(id).rapid))
    };
    let mut tools = Vec::new();
    for ((tool, used), stated) in (0..).zip(&path.tools).zip(&found) {
        // Rapids before the first tool change are made with whatever is in the spindle: take it to be the next tool.
        let is_parked = || used.number.is_none() && !feeds(tool);
        let next = || found[tool as usize..].iter().flatten().next().filter(|_| is_parked());
        if let Some(stated) = stated.as_ref().or_else(next) {
            tools.push(stated.clone());
            continue;
        }
        let (source, name, flag) = (&path.files[used.file as usize], tool_name(used.number), tool_flag(used.number));
        if need == Need::Verdict {
            let error = Error::new(format!("nothing states {name}, and a verdict cannot rest on an assumed tool"));
            return Err(source.blame(used.line, error.with_help(format!("give {flag}, or a library with --tools"))));
        }
        let cutter = assume::cutter(path, tool);
        let message = format!("nothing states {name}, so {cutter} is ASSUMED and the cuts may be wrong; give {flag}");
        warnings.extend((!is_parked() || path.tools.len() == 1).then(|| Warning::at(&source.name, used.line, message)));
        tools.push(Tool { number: used.number, cutter, origin: Origin::ASSUMED });
    }
    Ok(tools)
}

/// Most often a mesh in other units, or a stock with its zero on the other face.
fn missed_stock(toolpath: &Toolpath, cutters: &[Cutter], blank: &Blank) -> Option<Warning> {
    let (stock, widest_mm) = (blank.bounds(), cutters.iter().map(Cutter::radius_mm).fold(0.0, f64::max));
    let reaches = |cut: Bounds| cut.min.z < stock.max.z && cut.plan().gap_mm(stock.plan()) < widest_mm;
    if toolpath.is_empty() || toolpath.moves().any(|step| reaches(step.bounds())) {
        return None;
    }
    let moves = toolpath.moves().fold(Bounds::EMPTY, |all, step| all.union(step.bounds()));
    let (stock, moves) = (Solid::Box(stock), Solid::Box(moves));
    let cure = if matches!(blank, Blank::Mesh(_)) {
        "; place a mesh with ,units=in ,up=y or ,z=-10 after its name"
    } else {
        ""
    };
    Some(Warning::new(format!("no cut reaches the stock, which fills {stock}, while the moves fill {moves}{cure}")))
}

/// The stock that the comments state, with whatever they leave open inferred from the cuts.
fn find_stock(
    toolpath: &Toolpath,
    cutters: &[Cutter],
    note: Option<(String, StockNote)>,
    margin: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Result<(Blank, Origin)> {
    const CURE: &str = "give --stock box:X0,Y0,Z0,X1,Y1,Z1";
    let (file, note) = note.unwrap_or_default();
    let noted = Origin::new(OriginKind::Comment, &file, note.line);
    let boxed = |bounds: Bounds| Solid::Box(bounds).blank();
    let by_corners = note.min_mm.zip(note.max_mm).map(|(min, max)| Solid::Box(Bounds { min, max }));
    if let Some(Ok(blank)) = note.exact.clone().or(by_corners).map(|solid| solid.blank()) {
        return Ok((blank, noted));
    }
    let Some(work) = Work::survey(toolpath, cutters, note.top_mm).or_else(|| Work::survey(toolpath, cutters, None))
    else {
        let error = Error::new("no feed move cuts, so the stock cannot be inferred").with_help(CURE);
        return Err(toolpath.files.first().map_or(error.clone(), |source| error.in_file(&source.name)));
    };
    if note.size_mm.iter().any(Option::is_some) {
        let (bounds, is_inferred) = work.place(&note);
        if let Some(blank) = boxed(bounds).ok().filter(|_| work.meets(bounds)) {
            let told =
                format!("the comments do not say all of where the stock lies, so it is placed by the cuts; {CURE}");
            warnings.extend(is_inferred.then(|| noted.warning(told)));
            return Ok((blank, noted));
        }
        warnings.push(noted.warning("the stock in this comment lies clear of the cuts, so it is not used".into()));
    }
    let bounds = work.stock(margin);
    let message = format!("nothing states the stock, so {} is ASSUMED from the cuts; {CURE}", Solid::Box(bounds));
    warnings.push(Warning::new(message));
    Ok((boxed(bounds).map_err(|error| error.with_help(CURE))?, Origin::ASSUMED))
}
