//! The options of a power check.

use lvdssim_link::OptionSyntax;

/// The signal for each role, as a full path or a unique ending of a path. A signal that is not
/// given is searched for by its usual names.
///
/// A `!` before the path of a single wire, or of an instrument's trace of a wire, means that the
/// wire is active low. `none` means that the file has no such signal and stops the search, unless a
/// signal has that name.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Paths {
    /// The logic supply: a wire, or a real-valued signal in volts.
    pub vdd: Option<String>,
    /// The signal that is high while the link sends valid data.
    pub link_active: Option<String>,
    /// The clock lanes. If `link_active` is not given, the first clock lane is used in its place.
    /// They must run while data is valid, and be quiet while VDD is off.
    pub clock: Vec<String>,
    /// The data lanes, which must be quiet while VDD is off.
    pub lanes: Vec<String>,
    /// The LED supply: a wire, or a real-valued signal in volts.
    pub vled: Option<String>,
    /// The backlight's PWM.
    pub led_pwm: Option<String>,
    /// The enable of the LEDs, or of the lamp.
    pub led_en: Option<String>,
    /// How messages write the names of options.
    pub syntax: OptionSyntax,
}
