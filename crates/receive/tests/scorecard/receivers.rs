//! Receivers, bridges, and transmitters that could be mistaken for them.

use super::*;
use crate::common::bench::Signal;

/// The output pixel bus of a [`receiver`].
fn outputs(bench: &mut Bench) -> impl Iterator<Item = &mut Signal> {
    bench.signals.iter_mut().filter(|signal| signal.path.contains("out_"))
}

#[test]
fn a_receiver() {
    score(|design, dice| correct(receiver(design, dice), "tb.dut.out_r"));
}

#[test]
fn a_receiver_with_two_pixels_in_one_bus() {
    score(|design, _| {
        design.channels = 2;
        let mut bench = with_pins(design, pins(design, "tb.rx"));
        let mut colors = design.colors();
        colors.chunks_mut(3).for_each(<[_]>::reverse);
        bench.add_delayed(4, |bench| {
            bench.add("tb.v_de", 1, design.bit(0, "DE"));
            bench.add("tb.v_pixel", 48, joined(&colors, 8));
        });
        correct(bench, "tb.v_pixel")
    });
}

#[test]
fn a_receiver_that_starts_a_frame_late() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        outputs(&mut bench)
            .for_each(|signal| signal.values[..design.frame_words() + design.line_words()].fill(0));
        correct(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_receiver_with_wrong_colors() {
    score(|design, dice| {
        let bench = receiver(design, dice).with(|bench| bench.map("out_r", |red| red ^ 0x3f));
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_receiver_that_uses_the_wrong_slot_as_de() {
    score(|design, dice| {
        let wrong = design.bit(0, dice.pick(&["B2", "VS", "HS"]));
        broken(
            receiver(design, dice).with(|bench| bench.signal("out_de").values = wrong),
            "tb.dut.out_r",
        )
    });
}

#[test]
fn a_broken_receiver_with_numbered_buses_for_two_pixels() {
    score(|design, _| {
        design.channels = 2;
        let mut bench = with_pins(design, pins(design, "tb.lvds"));
        bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.source.{name}")));
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.o_{name}")));
        bench.signal("o_de").values = design.bit(0, "B2");
        broken(bench, "tb.dut.o_r")
    });
}

#[test]
fn a_receiver_that_never_locks() {
    score(|design, dice| {
        let (mut bench, level) = (receiver(design, dice), dice.pick(&[0, X]));
        outputs(&mut bench).for_each(|signal| signal.values.fill(level));
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_transmitter_with_a_monitor_in_its_bench() {
    score(|design, dice| {
        let mut bench = transmitter(design);
        let scope = dice.pick(&["mon", "panel_model", "u2"]);
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.{scope}.{name}")));
        bench.pins.as_mut().unwrap().invert("lvds_d1");
        broken(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_transmitter_with_another_video_input() {
    score(|design, _| {
        let mut bench = transmitter(design);
        bench.add_delayed(5, |bench| {
            bench.add_pixels(&other_picture(design), |name| format!("tb.cam_{name}"))
        });
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_transmitter_with_a_second_output_of_fewer_bits() {
    score(|design, _| {
        let mut bench = transmitter(design);
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.vga_{name}")));
        for color in ["vga_r", "vga_g", "vga_b"] {
            bench.map(color, |value| value & 0xf0);
        }
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_broken_transmitter_whose_only_pixel_bus_is_a_second_output() {
    score(|design, _| {
        let mut bench =
            with_pins(design, pins(design, "tb.lvds").with(|dump| dump.invert("lvds_d0")));
        bench.add_delayed(-2, |bench| bench.add_pixels(design, |name| format!("tb.{name}")));
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.vga_{name}")));
        broken(bench, "tb.")
    });
}

#[test]
fn a_receiver_whose_port_is_dead_beside_a_good_inner_bus() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        outputs(&mut bench).for_each(|signal| signal.values.fill(0));
        bench.add_delayed(2, |bench| {
            bench.add_pixels(design, |name| format!("tb.dut.unpack.{name}"))
        });
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_bridge_whose_output_stays_inside_the_design() {
    score(|design, _| {
        let mut bench = bridge(design, |dump| dump.wire("out_d1").slots.fill(b'0'));
        let wires = &mut bench.pins.as_mut().unwrap().wires;
        for wire in wires.iter_mut() {
            wire.path = wire.path.replace("tb.out", "tb.dut.out");
        }
        broken(bench, "tb.dut.out_d0")
    });
}

#[test]
fn a_bridge_whose_words_are_wrong() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        bench.add_delayed(9, |bench| bench.add_words(design, "tb.dut.tx_word"));
        bench.map("tx_word0", |word| word ^ 0x7f);
        broken(bench, "tb.dut.tx_word0")
    });
}

#[test]
fn a_bridge() {
    score(|design, _| correct(bridge(design, |_| {}), "tb."));
}

#[test]
fn a_bridge_whose_output_is_broken() {
    score(|design, _| {
        broken(bridge(design, |dump| dump.wire("out_d1").slots.fill(b'0')), "tb.out_d0")
    });
}

#[test]
fn a_bridge_whose_output_is_dead_and_named_unlike_its_input() {
    score(|design, dice| {
        let mut output = design.dump().named("tb.txc tb.txd[0] tb.txd[1] tb.txd[2] tb.txd[3]");
        let level = dice.pick(b"01x");
        output.wires[1..].iter_mut().for_each(|wire| wire.slots.fill(level));
        output.wires[0].slots.rotate_right(7 * 6 + 3);
        let mut bench = receiver(design, dice);
        bench.pins.as_mut().unwrap().wires.extend(output.wires);
        broken(bench, "tb.")
    });
}

#[test]
fn a_receiver_with_a_second_input_that_is_idle() {
    score(|design, dice| {
        let spare = pins(design, "tb.lvds_rx2").with(|dump| dump.each(|slots| slots.fill(b'0')));
        let mut bench = receiver(design, dice);
        bench.pins.as_mut().unwrap().wires.extend(spare.wires);
        correct(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_dead_receiver_whose_de_is_called_valid() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        outputs(&mut bench).for_each(|signal| signal.values.fill(0));
        bench.signal("out_de").path = "tb.dut.out_valid".into();
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_receiver_whose_de_is_called_active() {
    for mask in [0, 0x3f] {
        score(|design, _| {
            let mut bench = with_pins(design, pins(design, "tb.lvds"));
            bench.add_pixels(design, |name| format!("tb.src_{name}"));
            bench.add_delayed(2, |bench| bench.add("tb.dut.de", 1, design.bit(0, "DE")));
            bench.add_delayed(3, |bench| add_packed_port(bench, design, "tb.dut.vid", "active"));
            bench.map("vid_data", |pixel| pixel ^ mask);
            if mask == 0 { correct(bench, "tb.dut.vid") } else { broken(bench, "tb.dut.vid") }
        });
    }
}

#[test]
fn a_bridge_that_changes_the_mapping() {
    score(|design, _| {
        let source = Design { mapping: "jeida-24", ..design.clone() };
        let mut dump = pins(design, "tb.lvds_tx");
        dump.each(|slots| slots.rotate_right(7 * 6));
        dump.wires.extend(pins(&source, "tb.lvds_rx").wires);
        correct(with_pins(design, dump), "tb.lvds_tx_d0")
    });
}

#[test]
fn a_cable_whose_far_end_is_broken() {
    score(|design, _| {
        let mut dump = pins(design, "tb.lvds_tx");
        dump.wires.extend(pins(design, "tb.lvds_rx").with(|far| far.invert("lvds_rx_d1")).wires);
        ambiguous(with_pins(design, dump))
    });
}

#[test]
fn a_receiver_whose_dead_port_is_in_the_scope_of_a_good_bus() {
    for dead in [&["tft_de"][..], &["tft_de", "tft_r", "tft_g", "tft_b"]] {
        score(|design, _| {
            let mut bench = with_pins(design, pins(design, "tb.rx"));
            bench.add_delayed(2, |bench| add_packed_port(bench, design, "tb.dut.pix", "de"));
            bench.add_delayed(3, |bench| {
                bench.add_pixels(design, |name| format!("tb.dut.tft_{name}"))
            });
            for name in dead.iter() {
                bench.map(name, |_| 0);
            }
            broken(bench, "tb.dut.tft_r")
        });
    }
}

#[test]
fn a_receiver_that_cuts_its_words_a_slot_late() {
    score(|design, _| {
        let mut bench = with_pins(design, pins(design, "tb.rx"));
        bench.delay_ps = (bench.period_ps / 4.0) as u64;
        for (lane, words) in design.words().iter().enumerate() {
            let slipped = words.windows(2).map(|pair| (pair[0] << 1 | pair[1] >> 6) & 0x7f);
            bench.add(&format!("tb.dut.word{lane}"), 7, [0].into_iter().chain(slipped).collect());
        }
        bench.add_delayed(2, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")));
        bench.signal("de").values = design.bit(0, "VS");
        broken(bench, "tb.dut.r")
    });
}

#[test]
fn a_receiver_beside_a_counter_that_looks_like_a_slow_clock_lane() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        bench.add("tb.tick", 1, (0..bench.len()).map(|word| u128::from(word % 7 < 4)).collect());
        correct(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_dead_receiver_whose_shift_registers_run() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        outputs(&mut bench).for_each(|signal| signal.values.fill(0));
        add_shift_registers(&mut bench, design, "tb.dut.s", ["0", "1", "2", "3"]);
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_dead_pixel_bus_in_a_module_that_has_the_link_and_no_source() {
    let design = Design { mapping: "vesa-24", ..Design::default() };
    let mut bench = with_pins(&design, pins(&design, "tb.lvds"));
    bench.add_pixels(&design, |name| format!("tb.u2.q_{name}"));
    bench.signals.iter_mut().for_each(|signal| signal.values.fill(0));
    bench.add_delayed(-1, |bench| bench.add_pixels(&design, |name| format!("tb.u1.{name}")));
    finds(&design.check(&bench), &[], "");

    bench.pins.as_mut().unwrap().wires.extend(pins(&design, "tb.u2.port").wires);
    finds(&design.check(&bench), &["unclear-stage?"], "tb.u2.q_r");
}
