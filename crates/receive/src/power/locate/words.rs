//! The words of a signal's name: `lcd_bl_en`, `LcdBlEn` and `LCD_BLEN` have the same three.

use std::collections::HashMap;
use std::sync::LazyLock;

/// No run of known words is longer than this many letters. It bounds the search for them.
const LONGEST_RUN: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Panel,
    Lvds,
    Link,
    /// One of a link's two channels.
    Channel,
    Tx,
    Video,
    Data,
    Lane,
    Clock,
    /// What a clock inside a design is called after.
    Inner,
    Backlight,
    Led,
    Vdd,
    Vcc,
    Vled,
    Power,
    Enable,
    On,
    Off,
    Active,
    Pwm,
    Dimming,
    Positive,
    /// Active low, or the N wire of a pair.
    Negative,
    /// It says nothing of what the signal is.
    Filler,
    Letter(char),
    Number(u32),
    Unknown,
}

const VOCABULARY: [(Word, &str); 25] = [
    (Word::Panel, "lcd lcm tft panel pnl disp display screen fp"),
    (Word::Lvds, "lvds ldi oldi openldi fpd"),
    (Word::Link, "link"),
    (Word::Channel, "odd even ch chan channel"),
    (Word::Tx, "tx"),
    (Word::Video, "video vid"),
    (Word::Data, "data dat"),
    (Word::Lane, "lane lanes"),
    (Word::Clock, "clk clock ck"),
    (Word::Inner, "sys system pll mmcm vco ref osc xtal cpu pix pixel px pclk fast slow"),
    (Word::Backlight, "bl blt bkl bklt bklight blight backlight back light lamp ccfl inverter"),
    (Word::Led, "led leds"),
    (Word::Vdd, "vdd lvdd dvdd vlcd"),
    (Word::Vcc, "vcc vccs"),
    (Word::Vled, "vled vbl"),
    (Word::Power, "pwr power supply rail vin"),
    (Word::Enable, "en ena enb enable enabled oe"),
    (Word::On, "on"),
    (Word::Off, "off dis disable"),
    (Word::Active, "active act valid running run"),
    (Word::Pwm, "pwm"),
    (Word::Dimming, "dim dimming bright brightness adj"),
    (Word::Positive, "p pos"),
    (Word::Negative, "n ni no neg bar"),
    (Word::Filler, "in out io pin pad reg sig gpio tb dut fpga ctl ctrl control sw switch"),
];

pub(super) fn words(name: &str) -> Vec<Word> {
    let word = |run: &str| match (run.parse(), lookup(run), run.chars().next()) {
        (Ok(number), ..) => vec![Word::Number(number)],
        (_, Some(word), _) => vec![word],
        (.., Some(letter)) if run.len() == 1 => vec![Word::Letter(letter)],
        _ => glued(run).unwrap_or(vec![Word::Unknown]),
    };
    runs(name).iter().flat_map(|run| word(run)).collect()
}

/// The runs of letters and of digits, in lower case. A capital after a small letter starts one.
fn runs(name: &str) -> Vec<String> {
    let goes_on = |a: &u8, b: &u8| {
        let is_hump = a.is_ascii_lowercase() && b.is_ascii_uppercase();
        a.is_ascii_digit() && b.is_ascii_digit()
            || a.is_ascii_alphabetic() && b.is_ascii_alphabetic() && !is_hump
    };
    let runs = name.as_bytes().chunk_by(goes_on).filter(|run| run[0].is_ascii_alphanumeric());
    runs.map(|run| String::from_utf8_lossy(run).to_ascii_lowercase()).collect()
}

fn lookup(text: &str) -> Option<Word> {
    // Every wire of a design is looked up, and there may be a hundred thousand.
    static WORDS: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
        let spelled = |&(word, spellings): &(Word, &'static str)| {
            spellings.split(' ').map(move |spelling| (spelling, word))
        };
        VOCABULARY.iter().flat_map(spelled).collect()
    });
    WORDS.get(text).copied()
}

/// The known words that `run` is made of with nothing between them, as `blen` is.
fn glued(run: &str) -> Option<Vec<Word>> {
    if run.is_empty() || run.len() > LONGEST_RUN {
        return run.is_empty().then(Vec::new);
    }
    (1..=run.len()).rev().find_map(|length| {
        let (first, rest) = run.split_at_checked(length)?;
        Some([vec![lookup(first)?], glued(rest)?].concat())
    })
}
