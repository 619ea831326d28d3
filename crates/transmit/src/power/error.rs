pub(super) const MAX_PWM_PULSES: i64 = 1_000_000;

/// Why a waveform of a panel's power sequence cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The panel has no power sequence, or no EDID can be made for it.
    #[error(transparent)]
    Panel(#[from] lvdssim_panel::Error),
    /// The steps of the backlight sequence take longer than the panel allows after valid data.
    #[error("the PWM would run while VDD is off; check the panel's backlight intervals")]
    Contradiction,
    /// The PWM would have too many pulses, because it is too fast or the sequence is too long.
    #[error(
        "the PWM would have more pulses than the limit of {MAX_PWM_PULSES}; check the panel's \
         intervals, which are in ms, and its PWM frequency"
    )]
    TooLong,
}
