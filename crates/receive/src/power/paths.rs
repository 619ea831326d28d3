//! What the caller says of the signals.

/// Which signal is which, each a full path or a unique ending of one. What is not given is looked
/// for by its usual name.
///
/// A `!` before the path of a single wire, or of an instrument's trace of one, says that it is
/// active low. `none`, unless a signal has that name, says that the file has no such signal, so none is looked for.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Paths {
    /// The logic supply: a wire, or a real in volts.
    pub vdd: Option<String>,
    /// High while the link sends valid data.
    pub link_active: Option<String>,
    /// Clock lanes. The first stands in for `link_active` unless that is given too. All must run
    /// while data is valid, and be quiet while VDD is off.
    pub clock: Vec<String>,
    /// Data lanes, which must be quiet while VDD is off.
    pub lanes: Vec<String>,
    /// The LED supply: a wire, or a real in volts.
    pub vled: Option<String>,
    /// The backlight's PWM.
    pub led_pwm: Option<String>,
    /// The enable of the LEDs, or of the lamp.
    pub led_en: Option<String>,
}
