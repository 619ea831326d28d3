//! Every inferred choice is reported, and the rule that depends on it does not count as checked.

mod common;

use common::damage::cases;
use common::*;
use lvdssim_receive::{Assumption, Code, Options, Sink, compare, decode};
use proptest::prelude::*;

/// Names that do not number the lanes. The list is in alphabetical order.
const NEUTRAL: [&str; 10] =
    ["alfa", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "india", "juliet"];

fn listed(assumptions: &[Assumption]) -> Vec<[&str; 3]> {
    assumptions.iter().map(|one| [one.what, one.from, one.option]).collect()
}

fn is_unchecked(not_checked: &[String], code: Code) -> bool {
    not_checked.iter().any(|name| name == code.name())
}

fn with_neutral_lanes(dump: Dump) -> Dump {
    dump.with(|dump| {
        let lanes = dump.wires.iter_mut().filter(|wire| !wire.path.contains("clk"));
        for (wire, name) in lanes.zip(NEUTRAL) {
            wire.path = format!("tb.tx_{name}");
        }
    })
}

fn with_channel_names(dump: Dump, [first, second]: [&str; 2]) -> Dump {
    dump.with(|dump| {
        for wire in &mut dump.wires {
            wire.path = wire.path.replace("odd", first).replace("even", second);
        }
    })
}

#[test]
fn a_link_with_clear_names_and_stated_options_has_no_assumption() {
    let design = Design { mapping: "vesa-24", ..Design::dual() };
    let mut options = design.options();
    options.no_guess = true;
    options.strict = true;
    let report = check(&design.dump(), &options, Some(design.pixel));
    assert_eq!(listed(&report.assumptions), [[""; 3]; 0]);
    assert!(report.passes());
    for code in [Code::LaneOrder, Code::ChannelSwap, Code::Mapping] {
        assert!(!is_unchecked(&report.judged.not_checked, code), "{code}");
    }
}

#[test]
fn the_only_mapping_for_three_lanes_is_not_an_assumption() {
    let report = check(&Design::default().dump(), &Options::default(), Some(noise));
    assert_eq!(listed(&report.assumptions), [[""; 3]; 0]);
}

#[test]
fn syncs_with_neutral_names_are_an_assumption() {
    let design = Design::default();
    let is_assumed = |[de, hs, vs]: [&str; 3]| {
        let path = |role: &str| match role {
            "de" => format!("tb.{de}"),
            "hs" => format!("tb.{hs}"),
            "vs" => format!("tb.{vs}"),
            color => format!("tb.{color}"),
        };
        let report = design.check(&design.bench().with(|bench| bench.add_pixels(&design, path)));
        let is_listed = report.assumptions.iter().any(|one| one.what == "sync-swap");
        assert_eq!(is_unchecked(&report.judged.not_checked, Code::SyncSwap), is_listed);
        is_listed
    };
    assert!(is_assumed(["alfa", "bravo", "charlie"]));
    assert!(!is_assumed(["de", "hs", "vs"]));
}

#[test]
fn each_choice_from_the_picture_is_listed_and_not_checked() {
    let single = Design { mapping: "jeida-24", ..Design::default() };
    let dual = Design::dual();
    let swapped = single.dump().with(|dump| dump.exchange("d0", "d1"));
    for (dump, options, code, flag) in [
        (with_neutral_lanes(swapped), single.options(), Code::LaneOrder, "lanes"),
        (
            with_channel_names(dual.dump(), ["right", "left"]),
            dual.options(),
            Code::ChannelSwap,
            "lanes",
        ),
        (single.dump(), Options::default(), Code::Mapping, "mapping"),
    ] {
        let report = check(&dump, &options, Some(noise));
        assert!(report.passes(), "{:?}", messages(&report));
        assert_eq!(listed(&report.assumptions), [[code.name(), "expected picture", flag]]);
        assert!(is_unchecked(&report.judged.not_checked, code), "{code}");

        let mut no_guess = options.clone();
        no_guess.no_guess = true;
        let report = check(&dump, &no_guess, Some(noise));
        finds(&report, &["assumption"], flag);
        assert!(!report.passes());
    }
}

#[test]
fn a_choice_between_two_links_is_an_assumption() {
    let design = Design::default();
    let mut dump = design.dump();
    for wire in (Design { pixel: bars, ..design.clone() }).dump().wires {
        dump.add(&wire.path.replace("tb.", "tb.model."), &wire.slots);
    }
    let report = design.check(&dump);
    assert_eq!(codes(&report), ["several-links?"]);
    assert_eq!(listed(&report.assumptions), [["signals", "signal names and activity", "lanes"]]);
}

#[test]
fn decode_and_compare_report_their_assumptions_too() {
    let design = Design::dual();
    let dump = with_channel_names(design.dump(), ["right", "left"]);
    for no_guess in [false, true] {
        let mut options = Options::default();
        options.no_guess = no_guess;
        let decoded =
            decode(capture(&dump), &options, None, Sink::Pictures(&mut |_, _| Ok(()))).unwrap();
        assert_eq!(
            listed(&decoded.assumptions),
            [["channel-swap", "smoothness of the picture", "lanes"]]
        );
        assert_eq!(decoded.findings.len(), usize::from(no_guess));

        let golden = (capture(&design.dump()), &options);
        let compared = compare(golden, (capture(&dump), &options), false).unwrap();
        assert_eq!(listed(&compared.assumptions), [["channel-swap", "other file", "lanes"]]);
        assert!(is_unchecked(&compared.judged.not_checked, Code::ChannelSwap));
        assert_eq!(compared.is_equal(), !no_guess);
    }
}

#[test]
fn a_comparison_keeps_one_channel_order_across_a_reset() {
    let design = Design::dual();
    let mut dump = with_channel_names(design.dump(), ["left", "right"]);
    let mut exchanged = dump.clone();
    for lane in 0..3 {
        exchanged.exchange(&format!("left_d{lane}"), &format!("right_d{lane}"));
    }
    for (wire, later) in dump.wires.iter_mut().zip(exchanged.wires) {
        wire.slots.extend([b'0'; 7 * 200]);
        wire.slots.extend(later.slots);
    }
    let options = Options::default();
    let compared = compare((capture(&design.dump()), &options), (capture(&dump), &options), false);
    let compared = compared.unwrap();
    assert!(compared.difference.is_some());
    assert_eq!(compared.frames, 2);
}

/// Wires that are connected wrongly.
#[derive(Debug, Clone)]
enum Miswiring {
    /// Two lanes are exchanged. The indexes count the lanes of both channels.
    Lanes(usize, usize),
    Channels,
}

/// Renames the wires in one of five ways. A higher `kind` says less about their order.
fn renamed(dump: Dump, kind: usize) -> Dump {
    match kind {
        0 => with_channel_names(dump, ["ch0", "ch1"]),
        1 => with_channel_names(dump, ["left", "right"]),
        2 => with_channel_names(dump, ["right", "left"]),
        3 => with_neutral_lanes(dump),
        _ => dump.with(|dump| {
            for (number, letter) in ["a", "b", "c", "d", "e"].into_iter().enumerate() {
                for wire in &mut dump.wires {
                    wire.path = wire.path.replace(&format!("d{number}"), &format!("tx_{letter}"));
                }
            }
        }),
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn renaming_wires_never_hides_a_failure_behind_a_checked_rule(
        design in random::designs_within(
            ([8..24u32, 0..3, 1..3, 0..3], [4..10u32, 1..3, 1..3, 0..3]),
            vec![noise, smooth, bars],
            1..3,
        ),
        miswiring in prop_oneof![
            3 => (0..10usize, 0..10usize).prop_map(|(a, b)| Miswiring::Lanes(a, b)),
            1 => Just(Miswiring::Channels),
        ],
        names in 0..5usize,
        has_picture: bool,
    ) {
        let mut dump = design.dump();
        let lanes = dump.wires.iter().map(|wire| wire.path["tb.".len()..].to_owned());
        let lanes: Vec<String> = lanes.filter(|name| !name.contains("clk")).collect();
        match miswiring {
            Miswiring::Lanes(a, b) => dump.exchange(&lanes[a % lanes.len()], &lanes[b % lanes.len()]),
            Miswiring::Channels if design.channels == 2 => {
                let (odd, even) = lanes.split_at(lanes.len() / 2);
                odd.iter().zip(even).for_each(|(odd, even)| dump.exchange(odd, even));
            }
            Miswiring::Channels => {}
        }
        let expect = has_picture.then_some(design.pixel);
        let original = check(&dump, &design.options(), expect);
        let report = check(&renamed(dump, names), &design.options(), expect);
        if !original.passes() && report.passes() {
            let rule = match miswiring {
                Miswiring::Lanes(..) if original.findings[0].code != Code::ChannelSwap => Code::LaneOrder,
                _ => Code::ChannelSwap,
            };
            // An exchange of lanes between the channels can also be hidden by the channel order.
            let is_excused = is_unchecked(&report.judged.not_checked, rule)
                || is_unchecked(&report.judged.not_checked, Code::ChannelSwap) && names < 3;
            prop_assert!(is_excused, "{:?} became {:?}", messages(&original), report.judged);
            prop_assert!(!report.assumptions.is_empty());
        }
    }
}
