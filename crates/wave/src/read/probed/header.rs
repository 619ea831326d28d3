//! The text header of a probe's stream.

use std::io::BufRead;

use crate::read::error::quoted;
use crate::read::signal::Declarations;
use crate::read::time::Timescale;
use crate::read::{Kind, Net, ReadError, Signal};

pub(super) const MAGIC: &str = "lvdssim-probe";
const VERSION: &str = "1";
/// The maximum number of wires in a record, since their levels are kept in a `u128`.
const MAX_WIRES: u32 = 128;
const MAX_BYTES: u64 = 1 << 16;

/// The description that a probe in a simulation gives of its signals.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Probed {
    /// The role of each signal, in the order of [`Wave::signals`](crate::Wave::signals).
    pub roles: Vec<String>,
    /// True if the simulator has `x` and `z`.
    pub has_unknown: bool,
}

pub(super) struct Header {
    pub probed: Probed,
    pub timescale: Timescale,
    pub signals: Vec<Signal>,
}

impl Header {
    /// Reads up to the empty line, and no further.
    pub fn read(text: impl BufRead) -> Result<Header, ReadError> {
        let mut lines = Lines { text: text.take(MAX_BYTES), line: 0 };
        let version = lines.value_of(MAGIC)?;
        if version != VERSION {
            return Err(lines.error(format!(
                "this probe's stream has version {}, but only version {VERSION} is supported; use \
                 the probe that this version of lvdssim writes",
                quoted(version.as_bytes())
            )));
        }
        let exponent =
            lines.value_of("tick")?.parse().ok().filter(|exponent| (-12..=2).contains(exponent));
        let timescale = exponent.and_then(|exponent| Timescale::new(1, exponent));
        let timescale = timescale.ok_or_else(|| {
            lines.error("the tick must be an exponent of ten from -12 to 2".into())
        })?;
        let has_unknown = match &*lines.value_of("states")? {
            "2" => false,
            "4" => true,
            _ => return Err(lines.error("the number of states must be 2 or 4".into())),
        };
        let scope = lines.value_of("scope")?;
        let (roles, signals) =
            declare(&scope, &lines.value_of("signals")?).map_err(|why| lines.error(why))?;
        lines.value_of("")?;
        Ok(Header { probed: Probed { roles, has_unknown }, timescale, signals })
    }
}

/// The roles and the signals in `list`, each given as `ROLE:WIDTH` or `ROLE:WIDTH:NAME`.
fn declare(scope: &str, list: &str) -> Result<(Vec<String>, Vec<Signal>), String> {
    let mut declared = Declarations::default();
    let mut roles = Vec::new();
    let mut wires = 0;
    declared.enter(scope)?;
    for (net, entry) in (0..).zip(list.split_whitespace()) {
        let bad =
            || format!("{} is not a signal declaration such as clock:2", quoted(entry.as_bytes()));
        let (role, rest) = entry.split_once(':').ok_or_else(bad)?;
        let (width, name) = rest.split_once(':').unwrap_or((rest, role));
        let width = width.parse::<u32>().ok().filter(|&width| width > 0).ok_or_else(bad)?;
        wires = width.saturating_add(wires);
        if wires > MAX_WIRES {
            return Err(format!(
                "a probe can have at most {MAX_WIRES} wires; connect only the link to it"
            ));
        }
        let (inner, name) = name.rsplit_once('.').unwrap_or(("", name));
        declared.enter(inner)?;
        declared.declare(name, width.into(), Kind::Bits, Net(net))?;
        declared.leave();
        roles.push(role.to_owned());
    }
    if roles.is_empty() {
        Err("the probe has no signals".into())
    } else {
        Ok((roles, declared.signals))
    }
}

struct Lines<R> {
    text: std::io::Take<R>,
    line: u64,
}

impl<R: BufRead> Lines<R> {
    /// Reads the next line, which must start with `key`, and returns the rest of it.
    fn value_of(&mut self, key: &str) -> Result<String, ReadError> {
        let mut bytes = Vec::new();
        self.text.read_until(b'\n', &mut bytes)?;
        self.line += 1;
        let text = String::from_utf8_lossy(&bytes);
        let line = text.strip_suffix('\n').map(|line| line.split_once(' ').unwrap_or((line, "")));
        match line {
            Some((found, value)) if found == key => Ok(value.trim().into()),
            _ => Err(self.error(format!(
                "expected {}, not {}; a probe's stream is binary, so pass it on unchanged",
                if key.is_empty() { "an empty line".into() } else { format!("{key:?}") },
                quoted(&bytes)
            ))),
        }
    }

    fn error(&self, message: String) -> ReadError {
        ReadError::At { line: self.line, message }
    }
}
