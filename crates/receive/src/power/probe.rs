//! A wire of the file, and what it may be to the panel.

use lvdssim_wave::{Kind, Signal, Wire};

/// What a signal is to the panel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Vdd,
    LinkActive,
    Clock,
    Lane,
    Vled,
    Pwm,
    Enable,
    Ddc,
}

impl Role {
    /// The flag that names a signal in this role. The EDID's wires have none.
    pub fn flag(self) -> &'static str {
        match self {
            Role::Vdd => "--vdd",
            Role::LinkActive => "--link-active",
            Role::Clock => "--clock",
            Role::Lane => "--lanes",
            Role::Vled => "--vled",
            Role::Pwm => "--led-pwm",
            Role::Enable => "--led-en",
            Role::Ddc => "",
        }
    }
}

/// Why a signal is thought to have its role. The surest sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Basis {
    /// The caller said so.
    Given,
    /// It has the documented name, such as `led_en`.
    Documented,
    /// The words of its name say so, as in `lcd_bl_en`.
    Plain,
    /// Its name would suit other things too, as `pwm` does.
    Vague,
}

#[derive(Debug, Clone)]
pub(super) struct Probe {
    pub role: Role,
    /// The usual name of a signal in this role.
    pub name: &'static str,
    pub basis: Basis,
    pub path: String,
    pub scope: String,
    /// The signal's own name, without scope or index.
    pub leaf: String,
    pub wire: Wire,
    pub is_real: bool,
    pub is_active_low: bool,
}

impl Probe {
    pub fn new(role: Role, name: &'static str, basis: Basis, signal: &Signal, bit: u32) -> Probe {
        let is_real = signal.kind() == Kind::Real;
        Probe {
            role,
            name,
            basis,
            path: if is_real { signal.path() } else { signal.bit_path(bit) },
            scope: signal.scope().into(),
            leaf: signal.name().into(),
            wire: Wire { net: signal.net(), bit },
            is_real,
            is_active_low: false,
        }
    }

    pub fn is_guess(&self) -> bool {
        self.basis >= Basis::Plain
    }

    pub fn depth(&self) -> usize {
        depth(&self.scope)
    }

    /// Whether it is nearer to the panel: further out, or the rail where `other` is a wire.
    pub fn is_nearer_than(&self, other: &Probe) -> bool {
        (self.depth(), !self.is_real) < (other.depth(), !other.is_real)
    }

    /// What its flag would be given to choose it.
    pub fn argument(&self) -> String {
        format!("{}{}", if self.is_active_low { "!" } else { "" }, self.path)
    }
}

/// How many modules deep a scope is.
pub(super) fn depth(scope: &str) -> usize {
    scope.split_terminator('.').count()
}
