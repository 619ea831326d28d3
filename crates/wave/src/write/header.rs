//! The signals of a waveform, and the values that they take.

/// The name of the writing program. It has no version and no date, so that the same input always
/// gives the same bytes.
pub(super) const GENERATOR: &str = "lvdssim";

/// The unit of a waveform's times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Timescale {
    Picosecond,
    Nanosecond,
    Microsecond,
}

/// A signal of a [`Header`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(pub(super) u32);

impl Signal {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The new value of a signal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The level of a wire, or the bits of a vector. Bits beyond the signal's width are dropped.
    Bits(u64),
    /// `x` on every bit.
    Unknown,
    /// The value of a real signal.
    Real(f64),
    /// Bits of which some may be `x` or `z`.
    Levels {
        /// The mask of the bits that are 1 or `z`. A bit is `z` if it is also in `unknown`.
        set: u64,
        /// The mask of the bits that are `x` or `z`.
        unknown: u64,
    },
}

impl Value {
    /// `z` on every bit.
    pub const FLOATING: Value = Value::Levels { set: u64::MAX, unknown: u64::MAX };

    /// `0`, `1`, `x` or `z` for each of `width` bits, the leftmost first.
    pub(super) fn digits(self, width: u32) -> impl Iterator<Item = u8> {
        let (set, unknown) = match self {
            Value::Bits(bits) => (bits, 0),
            Value::Levels { set, unknown } => (set, unknown),
            Value::Unknown | Value::Real(_) => (0, u64::MAX),
        };
        let digit = move |bit| b"01xz"[(set >> bit & 1 | (unknown >> bit & 1) << 1) as usize];
        (0..width).rev().map(digit)
    }
}

impl From<bool> for Value {
    fn from(high: bool) -> Value {
        Value::Bits(high.into())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bits(u32),
    Real,
}

#[derive(Debug, Clone)]
pub(super) struct Variable {
    pub scope: String,
    pub name: String,
    pub kind: Kind,
}

impl Variable {
    /// The range after a vector's name, such as `[7:0]`. Viewers treat it as part of the name.
    pub fn range(&self) -> Option<String> {
        match self.kind {
            Kind::Bits(width @ 2..) => Some(format!("[{}:0]", width - 1)),
            _ => None,
        }
    }
}

/// The signals of a waveform, each in a top-level scope. Declare a scope's signals together.
#[derive(Debug, Clone)]
pub struct Header {
    pub(super) timescale: Timescale,
    pub(super) variables: Vec<Variable>,
}

impl Header {
    /// A header with no signals yet.
    pub fn new(timescale: Timescale) -> Header {
        Header { timescale, variables: Vec::new() }
    }

    /// Declares a wire or a vector, of 1 to 64 bits. In names, every character other than an ASCII
    /// letter or digit becomes `_`.
    pub fn bits(&mut self, scope: &str, name: &str, width: u32) -> Signal {
        self.declare(scope, name, Kind::Bits(width.clamp(1, 64)))
    }

    /// Declares a real signal.
    pub fn real(&mut self, scope: &str, name: &str) -> Signal {
        self.declare(scope, name, Kind::Real)
    }

    fn declare(&mut self, scope: &str, name: &str, kind: Kind) -> Signal {
        let identifier = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        self.variables.push(Variable { scope: identifier(scope), name: identifier(name), kind });
        Signal(self.variables.len() as u32 - 1)
    }

    /// The variables, grouped by scope.
    pub(super) fn scopes(&self) -> impl Iterator<Item = &[Variable]> {
        self.variables.chunk_by(|a, b| a.scope == b.scope)
    }
}
