//! The words that signal names are made of, and what each word means.
//!
//! A name is split at separators, digits and capitals, so `lcd_bl_en`, `LcdBlEn` and `LCD_BLEN`
//! have the same three words.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The maximum length of a run of letters that is split into known words. This limits the search.
const LONGEST_RUN: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Word {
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
    /// A word that is typical of a clock inside a design, such as `sys` or `pll`.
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
    /// A word that says nothing about the signal's function.
    Filler,

    De,
    Blank,
    /// Horizontal or vertical blanking alone, which is not the inverse of DE.
    AxisBlank,
    /// DE or blanking that is active low.
    Inverted,
    Hs,
    Vs,
    /// Whole pixels.
    Color,
    /// Red, green or blue.
    Primary,
    /// A counter or an address.
    Index,
    /// A signal's function in a pixel bus. The rest of its name says which copy of the bus it
    /// belongs to.
    Role,
    /// The parallel side of a serializer.
    Parallel,
    Pin,
    Input,
    Output,
    Rx,
    ClockEnable,
    /// A part of a memory, or of a port that is not for video.
    OtherPort,
    /// A control or an indicator of a board, or a setting of a design.
    Setting,
    /// A board's connector for general use.
    Header,
    /// The design under test.
    Design,
    /// A test bench's reference model of the design.
    Model,
    /// A part of a test bench that receives the design's output.
    Monitor,
    /// The panel's end of a simulated cable.
    FarEnd,
    /// The transmitter's end of a simulated cable.
    NearEnd,

    Letter(char),
    Number(u32),
    Unknown,
}

/// The words for the parts of a panel's connector. [`words`] splits a name into these.
///
/// For [`says`], a spelling that ends in `*` also counts inside a longer word, and `_` in such a
/// spelling is a separator that may be left out.
const CONNECTOR: [(Word, &str); 25] = [
    (Word::Panel, "lcd lcm tft panel pnl disp display screen fp"),
    (Word::Lvds, "lvds* ldi oldi* openldi fpd*"),
    (Word::Link, "link"),
    (Word::Channel, "odd even ch chan channel"),
    (Word::Tx, "tx*"),
    (Word::Video, "video vid"),
    (Word::Data, "data dat"),
    (Word::Lane, "lane* lanes"),
    (Word::Clock, "clk* clock* ck"),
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

/// The words for the inside of a design and of its test bench.
const DESIGN: [(Word, &str); 26] = [
    (Word::Clock, "eck ock pck tck txck rxck lvdsck"),
    (
        Word::De,
        "de den vde ide ode nde enab dena data_en* video_on* video_act* active_vid* visible* \
         display_en* disp_en* active_area*",
    ),
    (Word::Active, "dv dval"),
    (Word::Blank, "blank*"),
    (Word::AxisBlank, "h v h_blank* v_blank*"),
    (Word::Inverted, "n b nblank blankn nde"),
    (Word::Hs, "hs ihs ohs h_syn* horizontal_sync* hor_sync*"),
    (Word::Vs, "vs ivs ovs v_syn* vertical_sync* ver_sync*"),
    (Word::Color, "px vid vdat rgb* bgr* pix* color* colour* video* lcd* vga* tft* disp panel dpi"),
    (Word::Primary, "r g b red grn blu green* blue*"),
    (Word::Index, "x y cnt* count* addr* index* idx*"),
    (
        Word::Role,
        "r g b red green grn blue blu rgb bgr rgbdata color colour pix pixel data dat d db de den dv \
         en enable dataenable active valid blank visible on h v hs vs hsync vsync sync n clk clock",
    ),
    (Word::Parallel, "ser serdes* word* words"),
    (Word::Pin, "pin pins out* pad*"),
    (Word::Input, "i in din input cam camera"),
    (Word::Output, "o out dout output source"),
    (Word::Rx, "rx*"),
    (Word::ClockEnable, "ce en stb tick strobe* clk_en* enable*"),
    (
        Word::OtherPort,
        "wr we oe cs txd rxd crc dma mem ram uart spi eth adc dac pwm busy addr* wdata* write* \
         audio* sample* instr* ddr* dq dqs fmc hdmi* tmds* gpdi pcie* usb*",
    ),
    (
        Word::Setting,
        "sw switch* dip btn* button* key* led* seg* hex mode sel cfg config* pattern* stat* id sd \
         dbg debug*",
    ),
    (Word::Header, "pmod header hdr conn connector"),
    (Word::Design, "dut uut"),
    (Word::Model, "model ref reference gold golden exp expect expected"),
    (Word::Monitor, "mon monitor checker chk scoreboard"),
    (Word::FarEnd, "rx* rcv* recv* panel* lcd* load* far*"),
    (Word::NearEnd, "src* source* drv* driver* pad* near*"),
];

fn spellings(word: Word) -> &'static [&'static str] {
    static SPELLINGS: LazyLock<FxHashMap<Word, Vec<&str>>> = LazyLock::new(|| {
        let mut all: FxHashMap<Word, Vec<&str>> = FxHashMap::default();
        for (word, spellings) in CONNECTOR.iter().chain(&DESIGN) {
            all.entry(*word).or_default().extend(spellings.split(' '));
        }
        all
    });
    SPELLINGS.get(&word).map_or(&[], Vec::as_slice)
}

/// True if `name` contains a spelling of any of `words`. This may be called for every signal of a
/// design, so it does not allocate.
pub(crate) fn says(name: &str, words: &[Word]) -> bool {
    let is_in_name = |spelling: &&str| match spelling.as_bytes() {
        [stem @ .., b'*'] => {
            (0..name.len()).any(|at| starts_with_stem(&name.as_bytes()[at..], stem))
        }
        whole => split(name).any(|run| run.eq_ignore_ascii_case(whole)),
    };
    words.iter().flat_map(|&word| spellings(word)).any(is_in_name)
}

fn starts_with_stem(text: &[u8], stem: &[u8]) -> bool {
    match (text, stem) {
        (_, []) => true,
        ([b'_', text @ ..], [b'_', stem @ ..]) | (text, [b'_', stem @ ..]) => {
            starts_with_stem(text, stem)
        }
        ([first, text @ ..], [wanted, stem @ ..]) => {
            first.eq_ignore_ascii_case(wanted) && starts_with_stem(text, stem)
        }
        ([], _) => false,
    }
}

/// True if `name` consists only of `words`, numbers and single letters, such as `txd0` or
/// `lvds_data`.
pub(crate) fn says_only(name: &str, words: &[Word]) -> bool {
    fn is_made_of(run: &str, words: &[Word], has_spare_letter: bool) -> bool {
        let spellings = words.iter().flat_map(|&word| spellings(word));
        let mut rests = spellings.filter_map(|word| run.strip_prefix(word.trim_end_matches('*')));
        run.is_empty()
            || rests.any(|rest| is_made_of(rest, words, has_spare_letter))
            || has_spare_letter && is_made_of(&run[1..], words, false)
    }
    let is_known = |run: &String| run.len() <= LONGEST_RUN && is_made_of(run, words, true);
    runs(name).iter().all(|run| run.parse::<u32>().is_ok() || is_known(run))
}

/// True if `run` is exactly one of the spellings of `word`.
pub(super) fn is_spelling(run: &str, word: Word) -> bool {
    spellings(word).contains(&run)
}

/// Splits `name` into the words of [`CONNECTOR`], numbers, single letters and unknown words.
pub(crate) fn words(name: &str) -> Vec<Word> {
    let word = |run: &str| match (run.parse(), lookup(run), run.chars().next()) {
        (Ok(number), ..) => vec![Word::Number(number)],
        (_, Some(word), _) => vec![word],
        (.., Some(letter)) if run.len() == 1 => vec![Word::Letter(letter)],
        _ => split_compound(run).unwrap_or(vec![Word::Unknown]),
    };
    runs(name).iter().flat_map(|run| word(run)).collect()
}

/// The result of [`split`], in lower case.
pub(super) fn runs(name: &str) -> Vec<String> {
    split(name).map(|run| String::from_utf8_lossy(run).to_ascii_lowercase()).collect()
}

/// Splits `name` into runs of letters and runs of digits. A capital after a lower-case letter
/// starts a new run.
fn split(name: &str) -> impl Iterator<Item = &[u8]> {
    let is_same_run = |a: &u8, b: &u8| {
        let is_camel_case_boundary = a.is_ascii_lowercase() && b.is_ascii_uppercase();
        a.is_ascii_digit() && b.is_ascii_digit()
            || a.is_ascii_alphabetic() && b.is_ascii_alphabetic() && !is_camel_case_boundary
    };
    name.as_bytes().chunk_by(is_same_run).filter(|run| run[0].is_ascii_alphanumeric())
}

fn lookup(text: &str) -> Option<Word> {
    // Every wire of a design is looked up, and there may be a hundred thousand.
    static WORDS: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
        let spelled = |&(word, spellings): &(Word, &'static str)| {
            spellings.split(' ').map(move |spelling| (spelling.trim_end_matches('*'), word))
        };
        CONNECTOR.iter().flat_map(spelled).collect()
    });
    WORDS.get(text).copied()
}

/// Splits a `run` without separators into known words, such as `blen` into `bl` and `en`.
fn split_compound(run: &str) -> Option<Vec<Word>> {
    if run.is_empty() || run.len() > LONGEST_RUN {
        return run.is_empty().then(Vec::new);
    }
    (1..=run.len()).rev().find_map(|length| {
        let (first, rest) = run.split_at_checked(length)?;
        Some([vec![lookup(first)?], split_compound(rest)?].concat())
    })
}
