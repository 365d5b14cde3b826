//! Decides which line runs next: the next in the file, or where a call, loop or condition leads.

mod calls;
mod structure;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::calls::Call;
use super::block::Block;
use super::codes::Action;
use super::control::Control;
use super::cursor::Cursor;
use super::expression::Scope;
use super::files::{Files, Place};
use super::notes::Origin;
use super::parameters::Parameters;
use super::statement::{self, Keyword, Label, Statement};
use super::{ToolChange, comments, dialect, limits};
use crate::{Error, Progress, Result};

/// Most lines of prose that may stand above a program.
const TITLE_LINES: u32 = 20;
/// How often the limits are checked and progress is reported.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

/// Runs one program to its end.
pub(super) fn run(program: u32, files: &mut Files, control: &mut Control, progress: &Progress) -> Result<()> {
    let mut tool_changes: Vec<_> =
        control.settings.tool_changes.iter().filter(|change| change.program == program).collect();
    tool_changes.sort_by_key(|change| change.line);
    control.recorder.allow_lines(files.lines);
    let start = Place::start_of(program);
    let mut parameters = Parameters::default();
    parameters.macro_b = comments::is_macro_b(files.source(program));
    let mut runner = Runner {
        program,
        files,
        control,
        progress,
        tool_changes,
        parameters,
        block: Block::default(),
        here: start,
        next: start,
        calls: Vec::new(),
        repeats: BTreeMap::new(),
        seeks_branch: false,
        stage: Stage::Heading { titles: 0 },
        has_tape_mark: false,
        effort: Effort::default(),
    };
    runner.run_lines().map_err(|error| {
        let Origin { file, line } = runner.control.notes.at;
        let is_placed = error.is_cancelled() || error.file().is_some();
        if is_placed { error } else { runner.files.source(file).blame(line, error) }
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// No block has run yet.
    Heading {
        titles: u32,
    },
    Running,
    Ended,
}

/// The work done so far, in the steps of [`limits`].
#[derive(Debug, Default)]
struct Effort {
    steps: u64,
    next_check: u64,
    /// The number of moves at the last check, and the steps at which it last grew.
    moves: u64,
    last_moved: u64,
    reported_bytes: u32,
}

struct Runner<'r, 'f, 's> {
    program: u32,
    files: &'r mut Files<'f>,
    control: &'r mut Control<'s>,
    progress: &'r Progress,
    /// This program's, by line.
    tool_changes: Vec<&'s ToolChange>,
    parameters: Parameters,
    block: Block,
    here: Place,
    next: Place,
    calls: Vec<Call>,
    /// The rounds that each running `repeat` has left, by depth of call and place.
    repeats: BTreeMap<(usize, Place), u32>,
    /// Whether a false condition has led to the coming `elseif` or `else`.
    seeks_branch: bool,
    stage: Stage,
    has_tape_mark: bool,
    effort: Effort,
}

impl Runner<'_, '_, '_> {
    fn run_lines(&mut self) -> Result<()> {
        while self.stage != Stage::Ended {
            let file = self.next.file;
            let source = Arc::clone(self.files.source(file));
            while self.next.file == file && self.stage != Stage::Ended {
                self.here = self.next;
                let Some((line, next)) = self.here.read(source.text()) else {
                    self.end_of_file()?;
                    break;
                };
                self.next = next;
                self.run_line(line)?;
            }
        }
        let unread = self.files.source(self.program).text().len().saturating_sub(self.effort.reported_bytes as usize);
        self.progress.advance(unread as u64)?;
        self.control.finish()
    }

    #[inline]
    fn run_line(&mut self, line: &str) -> Result<()> {
        self.control.notes.at = Origin { file: self.here.file, line: self.here.line };
        if self.here.file == self.program {
            self.control.program_line = self.here.line;
            if let Ok(change) = self.tool_changes.binary_search_by_key(&self.here.line, |change| change.line) {
                self.control.change_tool(Some(self.tool_changes[change].number))?;
            }
        }
        self.spend(line.len())?;
        let mut cursor = Cursor::new(line);
        let (deletable, _) = statement::prefix(&mut cursor);
        if deletable && self.control.settings.block_delete {
            return Ok(());
        }
        match self.read_statement(&mut cursor) {
            Ok(statement) => self.run_statement(statement, &mut cursor),
            Err(error) => self.unreadable(line, dialect::explain(error, cursor.rest())),
        }?;
        if let Some(number) = self.parameters.read_unset.take() {
            let message = format!(
                "#{number} is read before it is set, so it counts as empty; the control may hold another value"
            );
            self.control.notes.once("unset parameter", message);
        }
        Ok(())
    }

    /// Reads a statement's kind, and all of a block.
    #[inline]
    fn read_statement(&mut self, cursor: &mut Cursor) -> Result<Statement> {
        let scope = Scope::new(&self.parameters, self.control);
        match statement::read(cursor, |cursor| scope.operand(cursor))? {
            Statement::Block | Statement::Labelled(_, Keyword::Program) => {
                self.block.read(cursor, scope, self.control.settings.block_delete).map(|()| Statement::Block)
            }
            statement => Ok(statement),
        }
    }

    #[inline]
    fn run_statement(&mut self, statement: Statement, cursor: &mut Cursor) -> Result<()> {
        match statement {
            Statement::Block => return self.run_block(),
            Statement::TapeMark => self.tape_mark(),
            Statement::Home => self.control.leave([true; 3])?,
            Statement::Idle => {}
            Statement::Labelled(label, keyword) => {
                self.parameters.macro_b |= matches!(label, Label::Loop(_));
                self.run_labelled(&label, keyword, cursor)?;
            }
            Statement::If => self.run_macro_if(cursor)?,
            Statement::Goto => self.run_goto(cursor)?,
        }
        Ok(())
    }

    #[inline]
    fn run_block(&mut self) -> Result<()> {
        if !self.block.assignments.is_empty() {
            self.assign()?;
        }
        if self.block.is_empty() {
            return Ok(());
        }
        self.stage = Stage::Running;
        if self.block.codes.action == Some(Action::CallMacro) {
            return self.call_macro();
        }
        self.control.run(&self.block)?;
        self.block.codes.transfer.map_or(Ok(()), |transfer| self.transfer(transfer))
    }

    fn assign(&mut self) -> Result<()> {
        for (parameter, value) in self.block.assignments.drain(..) {
            if !self.control.set_system_value(&parameter, value)? {
                self.parameters.set(parameter, value)?;
            }
        }
        Ok(())
    }

    fn scope(&self) -> Scope<'_> {
        Scope::new(&self.parameters, self.control)
    }

    /// Passes over a title above the program, and refuses anything else.
    fn unreadable(&mut self, line: &str, error: Error) -> Result<()> {
        match (dialect::foreign(line), self.stage) {
            (Some(refusal), _) => Err(refusal),
            (None, Stage::Heading { titles }) if titles < TITLE_LINES && dialect::is_prose(line) => {
                self.stage = Stage::Heading { titles: titles + 1 };
                self.control.notes.once("title", "this line is not G-code; it is taken for a title and skipped");
                Ok(())
            }
            _ => Err(error),
        }
    }

    /// The first `%` opens the program, and one after its blocks ends it.
    fn tape_mark(&mut self) {
        if self.has_tape_mark && self.stage == Stage::Running && self.calls.is_empty() {
            self.stage = Stage::Ended;
            let rest = self.files.source(self.here.file).text().get(self.next.offset as usize..).unwrap_or_default();
            if rest.lines().any(|line| Cursor::new(line).peek().is_some_and(|first| first != b'%')) {
                self.control.notes.once("after the end", "this % ends the program; the lines below it are not run");
            }
        }
        self.has_tape_mark |= self.stage != Stage::Running;
    }

    fn end_of_file(&mut self) -> Result<()> {
        if !self.calls.is_empty() {
            return Err(
                Error::new("the file ends inside a subprogram").with_help("end the subprogram with M99 or `endsub`")
            );
        }
        if matches!(self.stage, Stage::Heading { titles: 1.. }) {
            return Err(Error::new("this file holds no G-code").in_file(&self.files.source(self.program).name));
        }
        self.stage = Stage::Ended;
        Ok(())
    }

    #[inline]
    fn spend(&mut self, line_bytes: usize) -> Result<()> {
        if line_bytes > limits::LINE_BYTES {
            return Err(Error::new(format!("this line is longer than the limit of {} characters", limits::LINE_BYTES))
                .with_help("check that this is a G-code program, with one block on each line"));
        }
        self.effort.steps += 1 + (line_bytes / limits::STEP_BYTES) as u64;
        if self.effort.steps < self.effort.next_check { Ok(()) } else { self.check_effort() }
    }

    fn check_effort(&mut self) -> Result<()> {
        let effort = &mut self.effort;
        effort.next_check = effort.steps + STEPS_BETWEEN_CHECKS;
        if effort.moves != self.control.recorder.effort {
            (effort.moves, effort.last_moved) = (self.control.recorder.effort, effort.steps);
        }
        for (steps, limit) in
            [(effort.steps - effort.last_moved, limits::IDLE_STEPS), (effort.steps, limits::REPEATED_STEPS)]
        {
            if steps > limit + self.files.steps {
                return Err(limits::endless_loop(limit));
            }
        }
        let reached = if self.calls.is_empty() { self.here.offset } else { 0 };
        let fresh = reached.saturating_sub(effort.reported_bytes);
        effort.reported_bytes += fresh;
        self.progress.advance(u64::from(fresh))
    }
}
