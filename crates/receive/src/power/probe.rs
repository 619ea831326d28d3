//! A wire in the file, and the role that it may have for the panel.

use lvdssim_wave::{Kind, Signal, Wire};

/// The function of a signal in the power sequence.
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
    /// The value of `Guess::flag` for this role. The EDID's wires have no option. That field and
    /// its JSON key were released with command-line spellings, so this one table keeps them.
    /// Messages must use [`Role::option`] with an `OptionSyntax` instead.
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

    /// The name of the option that selects a signal for this role, such as `led_en`.
    pub fn option(self) -> String {
        self.flag().trim_start_matches('-').replace('-', "_")
    }
}

/// Why a signal is thought to have its role. The most certain reason sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Basis {
    /// The options name the signal.
    Given,
    /// The signal has the documented name, such as `led_en`.
    Documented,
    /// The words of the name clearly indicate the role, as in `lcd_bl_en`.
    Clear,
    /// The name could also mean something else, as `pwm` could.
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
    /// The signal's name, without scope or index.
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
        self.basis >= Basis::Clear
    }

    pub fn depth(&self) -> usize {
        depth(&self.scope)
    }

    /// True if this signal is nearer to the panel than `other`. It is if it is in an outer scope,
    /// or if it is a real-valued rail at the same depth and `other` is a wire.
    pub fn is_nearer_than(&self, other: &Probe) -> bool {
        (self.depth(), !self.is_real) < (other.depth(), !other.is_real)
    }

    /// The option value that selects this signal: its path, after a `!` if it is active low.
    pub fn argument(&self) -> String {
        format!("{}{}", if self.is_active_low { "!" } else { "" }, self.path)
    }
}

/// How many modules deep a scope is.
pub(super) fn depth(scope: &str) -> usize {
    scope.split_terminator('.').count()
}
