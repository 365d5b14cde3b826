//! A user's text file, decoded.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::{Error, Result};

/// The text of a file, with its name. Lines end in `\n`, whatever the file used.
#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call the file.
    pub name: String,
    /// `None` for standard input and built-in text.
    pub path: Option<PathBuf>,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), path: None, text: text.into(), line_starts: OnceLock::new() }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path)
            .map_err(|e| Error::new(format!("cannot read this file: {e}")).in_file(path.display()))?;
        let text = text.replace("\r\n", "\n");
        Ok(Self { path: Some(path.to_owned()), ..Self::from_text(path.display().to_string(), text) })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    /// The text of a line, counted from 1; empty past the end.
    pub fn line(&self, number: u32) -> &str {
        let start = self.line_starts().get(number.wrapping_sub(1) as usize);
        start.and_then(|&start| self.text[start as usize..].lines().next()).unwrap_or("")
    }

    /// Points an error at one of this file's lines.
    pub fn blame(&self, line: u32, error: Error) -> Error {
        error.in_file(&self.name).at_line(line, self.line(line))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_ends = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|end| end + 1);
            let starts = std::iter::once(0).chain(after_ends);
            starts.filter(|&start| start < self.text.len()).map(|start| start as u32).collect()
        })
    }
}
