//! Designs whose pins may be broken, while an earlier stage or an inner copy is good.

use super::*;

/// Good lanes inside `tb.dut`, and the `outer` pins one slot after them.
fn behind_output_registers(design: &Design, outer: &str, fault: impl Fn(&mut Dump)) -> Bench {
    let inner = "tb.dut.ck tb.dut.q[0] tb.dut.q[1] tb.dut.q[2] tb.dut.q[3]";
    let mut dump = design.dump().named(outer).with(|dump| dump.each(|slots| slots.rotate_right(1)));
    fault(&mut dump);
    dump.wires.extend(design.dump().named(inner).wires);
    dump.buses = true;
    with_pins(design, dump)
}

const OUTER_PINS: &str = "tb.lvds_clk tb.lvds_tx[0] tb.lvds_tx[1] tb.lvds_tx[2] tb.lvds_tx[3]";

#[test]
fn pins_behind_output_registers() {
    score(|design, _| correct(behind_output_registers(design, OUTER_PINS, |_| {}), "tb.lvds_tx"));
}

#[test]
fn broken_pins_and_a_good_inner_copy_with_other_names() {
    let faults: [fn(&mut Dump); 6] = [
        |dump| dump.each_lane(|slots| slots.fill(b'0')),
        |dump| dump.each_lane(|slots| slots.fill(b'x')),
        |dump| dump.each(|slots| slots.fill(b'0')),
        |dump| dump.each(|slots| slots.fill(b'x')),
        |dump| dump.each_lane(|slots| slots[70..].fill(b'z')),
        |dump| dump.each_lane(|slots| *slots = b"1010000".repeat(slots.len() / 7)),
    ];
    for fault in faults {
        score(|design, _| broken(behind_output_registers(design, OUTER_PINS, fault), "tb.lvds_tx"));
    }
}

const PIN_BUS: &str = "tb.lvds_p[4] tb.lvds_p[0] tb.lvds_p[1] tb.lvds_p[2] tb.lvds_p[3]";

#[test]
fn one_dead_bus_of_pins_beside_a_good_copy_in_an_inner_scope() {
    score(|design, dice| {
        let level = dice.pick(b"01x");
        let fault = |dump: &mut Dump| dump.each(|slots| slots.fill(level));
        ambiguous(behind_output_registers(design, PIN_BUS, fault))
    });
}

#[test]
fn an_inner_copy_that_has_the_clock_on_the_bus_of_its_lanes() {
    score(|design, dice| {
        design.pixel = dice.pick(&[bars, smooth, noise]);
        let inner = "tb.dut.q[4] tb.dut.q[0] tb.dut.q[1] tb.dut.q[2] tb.dut.q[3]";
        let mut dump = design.dump().named(dice.pick(&[PIN_BUS, OUTER_PINS]));
        dump.each(|slots| slots.rotate_right(1));
        dump.wires.extend(design.dump().named(inner).wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.lvds_")
    });
}

#[test]
fn pads_with_no_model_after_good_serial_lanes() {
    score(|design, _| {
        let floating = |dump: &mut Dump| dump.each(|slots| slots.fill(b'z'));
        correct(behind_output_registers(design, OUTER_PINS, floating), "tb.dut.q")
    });
}

#[test]
fn data_pins_that_are_switched_off_while_their_clock_runs() {
    score(|design, _| {
        let pins = "tb.panel_clk tb.panel_d[0] tb.panel_d[1] tb.panel_d[2] tb.panel_d[3]";
        let off = |dump: &mut Dump| dump.each_lane(|slots| slots.fill(b'z'));
        broken(behind_output_registers(design, pins, off), "tb.panel_d")
    });
}

/// Serial pins with `fault` applied, a divided clock, words and a clock word, all with meaningless
/// names.
fn with_short_names(design: &mut Design, fault: fn(&mut Dump)) -> Bench {
    design.mapping = "jeida-18";
    let mut dump = design.dump().named("tb.ck tb.y0 tb.y1 tb.y2").with(fault);
    dump.add("tb.u.divided", &b"1110000".repeat(dump.wires[0].slots.len() / 7));
    let mut bench = with_pins(design, dump);
    bench.add_delayed(-1, |bench| {
        for (name, words) in ["a", "bb", "c"].into_iter().zip(design.words()) {
            bench.add(&format!("tb.u.{name}"), 7, words);
        }
        bench.add("tb.u.k", 7, vec![0b110_0011; bench.len()]);
    });
    bench
}

#[test]
fn a_clock_word_whose_name_is_similar_to_two_lane_names() {
    score(|design, _| correct(with_short_names(design, |_| {}), "tb.y0"));
}

#[test]
fn dead_pins_with_neutral_names_beside_their_clock_lane() {
    let dead = |dump: &mut Dump| dump.wires[1..].iter_mut().for_each(|wire| wire.slots.fill(b'0'));
    score(|design, _| ambiguous(with_short_names(design, dead)));
}

#[test]
fn pins_with_neutral_names_that_are_dead_together_with_their_clock() {
    for level in [b'0', b'x'] {
        score(|design, _| {
            let mut bench = with_short_names(design, |_| {});
            bench.pins.as_mut().unwrap().wires[..4]
                .iter_mut()
                .for_each(|pin| pin.slots.fill(level));
            ambiguous(bench)
        });
    }
}

#[test]
fn dead_pairs_with_foreign_names_after_good_serial_lanes() {
    score(|design, dice| {
        let level = dice.pick(b"0x");
        let pins = "tb.takt_p tb.daten_p[0] tb.daten_p[1] tb.daten_p[2] tb.daten_p[3]";
        ambiguous(behind_output_registers(design, pins, |dump| {
            dump.pair(|path| path.replace("_p", "_n"));
            let data = dump.wires.iter_mut().filter(|wire| wire.path.contains("daten"));
            data.for_each(|wire| wire.slots.fill(level));
        }))
    });
}

/// Good words and a serializer's clock, with `fault` applied to a bus that has lanes and clock.
fn with_one_bus_of_pins(design: &mut Design, bus: &str, fault: impl Fn(&mut Dump)) -> Bench {
    design.mapping = "jeida-18";
    let paths = [3, 0, 1, 2].map(|bit| format!("tb.{bus}[{bit}]")).join(" ");
    let mut dump = design.dump().named(&paths).with(fault);
    dump.buses = true;
    let mut bench = with_pins(design, dump);
    bench.clocks.push(("tb.dut.fast".into(), 2.0 / 7.0));
    bench.add_delayed(-1, |bench| bench.add_words(design, "tb.dut.p"));
    bench
}

#[test]
fn dead_lanes_on_a_bus_with_a_meaningless_name_and_a_running_clock_lane() {
    let dead = |dump: &mut Dump| dump.wires[1..].iter_mut().for_each(|wire| wire.slots.fill(b'0'));
    score(|design, _| ambiguous(with_one_bus_of_pins(design, "zwq", dead)));
}

#[test]
fn a_dead_connector_of_a_design_that_has_a_bit_clock() {
    let dead = |dump: &mut Dump| dump.each(|slots| slots.fill(b'0'));
    score(|design, dice| {
        ambiguous(with_one_bus_of_pins(design, dice.pick(&["pmod", "link", "gpio"]), dead))
    });
    score(|design, dice| {
        let setting = dice.pick(&["sw", "mode", "led"]);
        correct(with_one_bus_of_pins(design, setting, dead), "tb.dut.p0")
    });
}

#[test]
fn ddr_outputs_that_send_only_every_second_slot() {
    let halved = |dump: &mut Dump| {
        dump.each(|slots| slots.chunks_mut(2).for_each(|both| both.fill(both[0])));
    };
    score(|design, _| ambiguous(with_one_bus_of_pins(design, "pmod", halved)));
}

#[test]
fn pins_that_float_are_named_in_a_note() {
    let design = Design { mapping: "vesa-24", ..Design::default() };
    let mut bench = transmitter(&design);
    bench.pins.as_mut().unwrap().each(|slots| slots.fill(b'z'));
    let report = design.check(&bench);
    finds(&report, &[], "");
    assert!(report.notes.concat().contains("tb.lvds_d3 float"), "{:?}", report.notes);
}

#[test]
fn a_square_clock_at_the_pins_and_a_good_clock_inside() {
    score(|design, _| {
        let mut dump = design.dump().named("tb.TCLK tb.TA tb.TB tb.TC tb.TD");
        dump.wires[0].delay_ps[0] = -dump.slot_ps / 2.0;
        dump.wires.extend(design.dump().named("tb.u.LCK tb.u.TA tb.u.TB tb.u.TC tb.u.TD").wires);
        ambiguous(with_pins(design, dump))
    });
}

#[test]
fn an_idle_header_and_idle_pairs_beside_pins_that_float() {
    score(|design, _| {
        let mut bench = transmitter(design);
        let mut pins = design.dump().named("tb.TxClk tb.Tx[0] tb.Tx[1] tb.Tx[2] tb.Tx[3]");
        pins.each(|slots| slots.fill(b'z'));
        bench.pins = Some(pins);
        bench.clocks.push(("tb.dut.fast".into(), 2.0 / 7.0));
        for (name, value) in [("hdr", 0), ("la_p", 0), ("la_n", 0xf)] {
            bench.add(&format!("tb.{name}"), 4, vec![value; bench.len()]);
        }
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn an_inner_copy_in_which_a_lane_of_flat_color_looks_like_a_clock() {
    score(|design, _| {
        // Lane 3 has the two high bits of each color.
        design.pixel = |x, y| {
            let [red, green, blue] = noise(x, y).map(|color| color & 0xff);
            [red | 0x200, green | 0x300, blue | 0x100]
        };
        let mut dump = design.dump();
        dump.wires[4].slots = b"0011110".repeat(dump.wires[4].slots.len() / 7);
        let inner = "tb.dut.clkout tb.dut.q[0] tb.dut.q[1] tb.dut.q[2] tb.dut.q[3]";
        let inner = dump.clone().named(inner);
        let mut dump = dump.named(OUTER_PINS);
        dump.wires.extend(inner.wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.lvds_")
    });
}
