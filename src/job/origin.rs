//! Where a tool or the stock came from.

use std::fmt;

use serde::Serialize;

use crate::Warning;

/// The kinds of place that state a tool or the stock, each winning over those after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OriginKind {
    #[default]
    Flag,
    /// A job file or a CAMotics project.
    Job,
    Library,
    Comment,
    Assumed,
}

/// The place that states a tool or the stock.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Origin {
    #[serde(rename = "source")]
    pub kind: OriginKind,
    pub file: Option<String>,
    pub line: Option<u32>,
}

impl Origin {
    pub const ASSUMED: Self = Self { kind: OriginKind::Assumed, file: None, line: None };

    pub fn new(kind: OriginKind, file: &str, line: Option<u32>) -> Self {
        Self { kind, file: Some(file.to_owned()), line }
    }

    pub fn warning(&self, message: String) -> Warning {
        Warning { file: self.file.clone(), line: self.line, message }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = std::path::Path::new(self.file.as_deref().unwrap_or_default());
        let file = path.file_name().unwrap_or_default().display();
        match self.kind {
            OriginKind::Flag => f.write_str("as given"),
            OriginKind::Job => write!(f, "from {file}"),
            OriginKind::Library => write!(f, "from the library {file}"),
            OriginKind::Comment => write!(f, "from the comment at {file}"),
            OriginKind::Assumed => f.write_str("ASSUMED"),
        }?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
