//! Finds the frequency of a port in a constraints file: XDC, SDC, LPF, PCF or UCF.

use lvdssim_link::Hertz;

use super::sources::without_comment;
use crate::ui;

/// The frequency that `text` states for `port`.
pub fn frequency(text: &str, port: &str) -> Option<Hertz> {
    let text = text.to_lowercase().replace("\\\n", " ");
    let lines = text.lines().map(without_comment).flat_map(|line| line.split(';'));
    let statements: Vec<Vec<&str>> = lines.map(words).collect();
    let port = port.to_lowercase();
    // A UCF file puts the port in a group, and gives the period of the group.
    let mut names = vec![port.as_str()];
    for statement in statements.iter().filter(|words| words.contains(&port.as_str())) {
        names.extend(after(statement, &["tnm_net", "tnm"]).and_then(<[_]>::first));
    }
    statements.iter().find_map(|statement| {
        if statement.contains(&"create_generated_clock") {
            return None;
        }
        // In Tcl, the name of a clock may be that of another port.
        let targets = after(statement, &["get_ports", "get_nets"]).unwrap_or(statement);
        let is_about_port = targets.iter().take_while(|&&word| word != "name");
        is_about_port.copied().find(|word| names.contains(word))?;
        match after(statement, &["period"]) {
            Some(rest) => quantity(rest, "ns"),
            None => quantity(after(statement, &["frequency", "set_frequency"])?, "mhz"),
        }
    })
}

fn words(statement: &str) -> Vec<&str> {
    let is_separator = |c: char| !c.is_alphanumeric() && !"._".contains(c);
    statement.split(is_separator).filter(|word| !word.is_empty()).collect()
}

/// The words after the first of `keywords`.
fn after<'a>(words: &'a [&'a str], keywords: &[&str]) -> Option<&'a [&'a str]> {
    Some(&words[words.iter().position(|word| keywords.contains(word))? + 1..])
}

/// The first number in `words`, as a frequency. Its unit may be attached, or be the next word.
fn quantity(words: &[&str], default_unit: &str) -> Option<Hertz> {
    let at = words.iter().position(|word| word.starts_with(|c: char| c.is_ascii_digit()))?;
    let digits = words[at].trim_end_matches(char::is_alphabetic);
    let number: f64 = digits.parse().ok()?;
    let units = [&words[at][digits.len()..], words.get(at + 1).unwrap_or(&""), default_unit];
    let mhz = units.into_iter().find_map(|unit| match unit {
        "mhz" => Some(number),
        "khz" => Some(number / 1e3),
        "ns" => Some(rounded_mhz(1e3 / number)),
        "ps" => Some(rounded_mhz(1e6 / number)),
        _ => None,
    })?;
    (mhz.is_finite() && mhz > 0.0).then(|| Hertz::from_mhz(mhz))
}

/// People round a period, so 37.04 ns means 27 MHz and not 26.998.
pub fn rounded_mhz(mhz: f64) -> f64 {
    ui::significant(mhz, 4).parse().unwrap_or(mhz)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vendor_s_syntax_gives_the_frequency() {
        for (text, mhz) in [
            ("create_clock -add -name sys -period 10.00 -waveform {0 5} [get_ports { clk }];", 100),
            ("create_clock -name {c} \\\n -period \"50.0 MHz\" [get_ports {CLK}]", 50),
            ("create_clock -period 37.04 -name clk [get_ports clk] // 27", 27),
            ("create_clock -period 20.000ns clk", 50),
            ("LOCATE COMP \"clk\" SITE \"G2\";\nFREQUENCY PORT \"clk\" 25 MHZ;", 25),
            ("set_io clk 35\nset_frequency clk 12", 12),
            ("NET \"clk\" LOC = P56 | PERIOD = 31.25 ns;", 32),
            ("NET clk TNM_NET = \"sys\";\nTIMESPEC TS_sys = PERIOD sys 50000 kHz HIGH 50%;", 50),
        ] {
            assert_eq!(frequency(text, "clk"), Some(Hertz(mhz * 1_000_000)), "{text}");
        }
    }

    #[test]
    fn comments_and_other_ports_give_none() {
        for text in [
            "#create_clock -period 10 [get_ports clk]",
            "create_clock -name clk -period 10 [get_ports other]",
            "create_clock -period 10 [get_ports other] -name clk",
            "create_clock -period 10 [get_ports clk_2]",
            "create_clock -period 0 [get_ports clk]",
            "set_io clk 35",
        ] {
            assert_eq!(frequency(text, "clk"), None, "{text}");
        }
    }
}
