//! Designs whose last stage is, or should be, their serial pins.

use super::*;

#[test]
fn three_stages() {
    score(|design, _| correct(transmitter(design), "tb.lvds_d0"));
}

#[test]
fn copies_of_the_pins_in_an_inner_scope_and_in_another_order() {
    score(|design, _| {
        let inner = design
            .dump()
            .named("tb.dut.io.ck tb.dut.io.q[3] tb.dut.io.q[2] tb.dut.io.q[1] tb.dut.io.q[0]");
        let bench = transmitter(design)
            .with(|bench| bench.pins.as_mut().unwrap().wires.extend(inner.wires));
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn pins_that_are_one_bit_of_two() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.o_clock[0] tb.o_red[0] tb.o_green[0] tb.o_blue[0]");
        for wire in dump.wires.clone() {
            dump.add(&wire.path.replace("[0]", "[1]"), &wire.slots[1..]);
        }
        dump.buses = true;
        correct(with_pins(design, dump), "tb.o_red[")
    });
}

#[test]
fn pins_that_are_one_bit_of_two_whose_other_bit_is_unused() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.ck[0] tb.rx0[0] tb.rx1[0] tb.rx2[0]");
        for wire in dump.wires.clone() {
            dump.add(&wire.path.replace("[0]", "[1]"), b"0");
        }
        dump.buses = true;
        correct(with_pins(design, dump), "tb.rx0[0]")
    });
}

#[test]
fn a_slot_counter_beside_the_lanes() {
    score(|design, _| {
        (design.mapping, design.pixel) = ("jeida-18", bars);
        let mut dump = design.dump().named("tb.ck tb.rx0 tb.rx1 tb.rx2");
        let words = dump.wires[0].slots.len() / 7;
        for (bit, slots) in [b"0101010", b"0011001", b"0000111"].into_iter().enumerate() {
            dump.add(&format!("tb.slot[{bit}]"), &slots.repeat(words));
        }
        correct(with_pins(design, dump), "tb.rx0")
    });
}

#[test]
fn a_gearbox_for_ddr_outputs() {
    score(|design, _| {
        let mut dump = pins(design, "tb.lvds");
        let length = dump.wires[0].slots.len();
        for (lane, wire) in dump.wires.clone().iter().skip(1).enumerate() {
            for bit in 0..2 {
                let held: Vec<u8> =
                    (0..length - 2).map(|slot| wire.slots[slot / 2 * 2 + bit]).collect();
                dump.add(&format!("tb.dut.lvds_tx{lane}_r[{bit}]"), &held);
            }
        }
        dump.add("tb.dut.lvds_tx_req", &b"11111111000000".repeat(length / 14));
        correct(with_pins(design, dump), "tb.lvds_d0")
    });
}

#[test]
fn serializers_with_no_model() {
    score(|design, dice| {
        let mut bench = transmitter(design);
        bench.pins.as_mut().unwrap().each(|slots| slots.fill(b'z'));
        // A pattern generator's flags toggle at the pixel clock, and the settings are constant.
        for flag in 0..6 {
            let seed = dice.below(1000) as u64;
            let flicker = |(word, de): (u64, u128)| de & u128::from(hash(seed << 20 | word) & 1);
            let values = (0..).zip(design.bit(0, "DE")).map(flicker).collect();
            bench.add(&format!("tb.dut.pattern.flicker_s{flag}"), 1, values);
        }
        bench.add("tb.dut.u_lvds.cfg_data_pol", 4, vec![0; bench.len()]);
        bench.add("tb.dut.u_lvds.cfg_clk_pol", 1, vec![0; bench.len()]);
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn a_divide_by_seven_clock_beside_the_words() {
    score(|design, _| {
        let mut bench = transmitter(design);
        let divided = &mut bench.pins.as_mut().unwrap().wires;
        divided.truncate(1);
        divided[0].path = "tb.dut.clk_div".into();
        correct(bench, "tb.dut.word0")
    });
}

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
fn a_gearbox_whose_ddr_cells_have_no_model() {
    score(|design, _| {
        let mut bench = transmitter(design);
        let dump = bench.pins.as_mut().unwrap();
        let serial = dump.wires.clone();
        let length = serial[0].slots.len();
        dump.each(|slots| slots.fill(b'z'));
        for (bit, name) in ["d_rise", "d_fall"].into_iter().enumerate() {
            for (lane, wire) in serial.iter().skip(1).enumerate() {
                let held = (0..length - 2).map(|slot| wire.slots[slot / 2 * 2 + bit]);
                dump.add(&format!("tb.dut.{name}[{lane}]"), &Vec::from_iter(held));
            }
        }
        for bit in 0..3 {
            let count = (0..length).map(|slot| b'0' + ((slot / 2 % 7) >> bit & 1) as u8);
            dump.add(&format!("tb.dut.phase[{bit}]"), &Vec::from_iter(count));
        }
        dump.buses = true;
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn a_copy_in_an_inner_scope_of_a_bus_that_has_lanes_and_clock() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.j1[3] tb.j1[0] tb.j1[1] tb.j1[2]");
        let inner = design.dump().named("tb.dut.j1[3] tb.dut.j1[0] tb.dut.j1[1] tb.dut.j1[2]");
        dump.add("tb.dut.oddr3.q", &inner.wires[0].slots);
        dump.wires.extend(inner.wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.j1[0]")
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
fn a_gradient_is_not_mistaken_for_a_de_that_is_tied_low() {
    each_seed(SEEDS, |dice| {
        let design = Design { channels: 1, syncs: None, pixel: smooth, ..decoys::design(dice) };
        let mut dump = design.dump();
        each_word(&mut dump.wire("d2").slots, |word| word[0] = b'0');
        let report = check_with_defaults(&dump);
        let has_invented_cause = codes(&report).iter().any(|code| code.ends_with("-order"));
        (!fails(&report) || has_invented_cause).then(|| format!("{:?}", messages(&report)))
    });
}

#[test]
fn slipped_lanes_with_no_syncs_and_color_in_blanking() {
    let design =
        Design { syncs: None, color_in_blanking: true, pixel: smooth, ..Design::default() };
    let dump = design.dump().with(|dump| dump.each_lane(|slots| slots.rotate_left(1)));
    assert_eq!(codes(&check_with_defaults(&dump))[0], "bit-slip");
}
