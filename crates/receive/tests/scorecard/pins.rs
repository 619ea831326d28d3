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

#[test]
fn lettered_lanes_beside_their_shift_registers() {
    score(|design, _| {
        design.pixel = bars;
        let dump = design.dump().named("tb.TCLK tb.TA tb.TB tb.TC tb.TD");
        let mut bench = with_pins(design, dump);
        bench.add_pixels(design, |name| format!("tb.dut.{name}"));
        add_shift_registers(&mut bench, design, "tb.dut.S", ["A", "B", "C", "D"]);
        correct(bench, "tb.TA")
    });
}

#[test]
fn two_channels_with_unknown_letters_and_de_on_only_one() {
    score(|design, dice| {
        (design.channels, design.mapping, design.pixel) = (2, "jeida-18", noise);
        let mut dump = design.dump();
        each_word(&mut dump.wire("even_d2").slots, |word| word[..3].fill(b'0'));
        let [odd, even] = dice.pick(&[["L", "U"], ["J", "W"]]);
        let paths = |mark| ["CK", "0", "1", "2"].map(|end| format!("tb.TX{mark}{end}")).join(" ");
        correct(with_pins(design, dump.named(&format!("{} {}", paths(odd), paths(even)))), "tb.TX")
    });
}

#[test]
fn a_link_on_some_of_the_numbered_pins_of_a_board() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.gpio7 tb.gpio4 tb.gpio5 tb.gpio6");
        let length = dump.wires[0].slots.len();
        dump.add("tb.gpio0", &Vec::from_iter((0..length).map(|slot| b"01"[slot / 700 % 2])));
        dump.add("tb.gpio1", b"1");
        dump.add("tb.dut.clkout", &b"1111000".repeat(length / 7));
        correct(with_pins(design, dump), "tb.gpio4")
    });
}

#[test]
fn delayed_pads_after_a_bus_that_has_lanes_and_clock() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = pins(design, "tb.lvds");
        let delay = 0.45 * dump.slot_ps;
        dump.wires.iter_mut().for_each(|wire| wire.delay_ps = [delay; 2]);
        dump.wires.extend(design.dump().named("tb.u.q[3] tb.u.q[0] tb.u.q[1] tb.u.q[2]").wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.lvds_d0")
    });
}

#[test]
fn a_spare_clock_beside_a_broken_clock_lane() {
    let design = Design::default();
    let with_spare = |fault: &dyn Fn(&mut Dump)| {
        let mut dump = design.dump().named("tb.TCLK tb.TA tb.TB tb.TC");
        dump.add("tb.CLK_SPARE", &dump.wires[0].slots.clone());
        design.check(&dump.with(fault))
    };
    finds(&with_spare(&|_| {}), &[], "");
    finds(&with_spare(&|dump| dump.wires[0].slots.fill(b'0')), &["clock-shape"], "tb.TCLK");
    let square = with_spare(&|dump| dump.wires[0].delay_ps[0] = -dump.slot_ps / 2.0);
    assert!(square.notes.concat().contains("instead of tb.TCLK, is a guess"), "{:?}", square.notes);
}

#[test]
fn a_low_bit_of_a_gradient_in_the_slot_of_de_does_not_pass() {
    let pixel: Pixel = |x, _| [0, x as u16 * 16, 0];
    for (syncs, frame) in [(Some([true, true]), 0), (Some([true, false]), 1), (None, 1)] {
        let design = Design { pixel, syncs, ..Design::default() };
        let mut dump = design.dump().with(|dump| dump.exchange("d0", "d2"));
        dump.each(|slots| slots.truncate(design.slot_of(frame, 0, 10)));
        let report = check_with_defaults(&dump);
        assert!(fails(&report), "{syncs:?} {frame}");
    }
}

#[test]
fn a_debug_clock_beside_a_bus_that_has_the_clock_lane() {
    score(|design, _| {
        (design.channels, design.mapping) = (2, "jeida-18");
        let paths = [6, 0, 1, 2, 9, 3, 4, 5].map(|bit| format!("tb.o_q[{bit}]")).join(" ");
        let mut dump = design.dump().named(&paths);
        dump.wires[4].path = "tb.o_clk".into();
        dump.wires[4].slots.rotate_left(2);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.o_q[0]")
    });
}
