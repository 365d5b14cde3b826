//! Warnings, each kind given once for a program.

use std::sync::Arc;

use crate::Warning;
use crate::source::Source;

/// Most codes that the warning about ignored codes lists.
const LISTED_CODES: usize = 12;

/// A line of one of the toolpath's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Origin {
    pub file: u32,
    pub line: u32,
}

#[derive(Debug, Default)]
pub(super) struct Notes {
    /// The line that is running.
    pub at: Origin,
    notes: Vec<Note>,
    /// Where the running program's notes start.
    first: usize,
    ignored: Vec<String>,
}

#[derive(Debug)]
struct Note {
    kind: &'static str,
    at: Origin,
    message: String,
}

impl Notes {
    pub fn start_program(&mut self) {
        self.first = self.notes.len();
        self.ignored.clear();
    }

    /// Takes back the running program's notes, before it is run again.
    pub fn discard_program(&mut self) {
        self.notes.truncate(self.first);
    }

    /// Warns about the running line, unless the program has had a warning of this kind.
    pub fn once(&mut self, kind: &'static str, message: impl Into<String>) {
        if !self.has(kind) {
            self.add(kind, message);
        }
    }

    /// The same, for a kind whose every message is worth giving once.
    pub fn once_each(&mut self, kind: &'static str, message: String) {
        if self.notes[self.first..].iter().all(|note| note.message != message) {
            self.add(kind, message);
        }
    }

    pub fn has(&self, kind: &str) -> bool {
        self.notes[self.first..].iter().any(|note| note.kind == kind)
    }

    pub fn add(&mut self, kind: &'static str, message: impl Into<String>) {
        self.notes.push(Note { kind, at: self.at, message: message.into() });
    }

    /// Adds a code to the one warning about those that are taken to move nothing.
    pub fn ignore(&mut self, code: String) {
        if self.ignored.len() < LISTED_CODES && !self.ignored.contains(&code) {
            self.ignored.push(code);
            let message = format!("ignored, as moving nothing: {}", self.ignored.join(", "));
            match self.notes[self.first..].iter_mut().find(|note| note.kind == "ignored") {
                Some(note) => note.message = message,
                None => self.add("ignored", message),
            }
        }
    }

    pub fn into_warnings(self, files: &[Arc<Source>]) -> Vec<Warning> {
        let warning = |note: Note| Warning::at(&files[note.at.file as usize].name, note.at.line, note.message);
        self.notes.into_iter().map(warning).collect()
    }
}
