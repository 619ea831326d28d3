//! A synthesizable 7:1 LVDS transmitter in Verilog-2005, embedded so that a program can write it out.
//!
//! `rtl/` holds the portable cores and, in a folder for each family, the vendor wrappers. `bench/`
//! holds test benches and their parts, and `models/` behavioral models of the vendors' cells.
//! `live/` holds what joins a user's bench to lvdssim.
//!
//! ```
//! let (_, text) = lvdssim_rtl::FILES.iter().find(|(path, _)| *path == "rtl/lvds_tx.v").unwrap();
//! assert!(text.contains("module lvds_tx"));
//! ```

macro_rules! embed {
    ($($path:literal,)*) => { &[$(($path, include_str!($path))),*] };
}

/// The module `lvdssim_probe`, which sends a link to lvdssim while a simulation runs.
pub const PROBE: &str = include_str!("live/lvdssim_probe.v");

/// The module `lvdssim_player`, which plays what cocotb's `LvdsDriver` sends.
pub const PLAYER: &str = include_str!("live/lvdssim_player.v");

/// Each file's path, with `/` between its parts, and its text. A file holds the module of its name.
pub const FILES: &[(&str, &str)] = embed![
    "rtl/lvds_encoder.v",
    "rtl/lvds_gearbox.v",
    "rtl/lvds_packer.v",
    "rtl/lvds_pattern.v",
    "rtl/lvds_power.v",
    "rtl/lvds_pwm.v",
    "rtl/lvds_reset.v",
    "rtl/lvds_serializer.v",
    "rtl/lvds_start.v",
    "rtl/lvds_timing.v",
    "rtl/lvds_tx.v",
    "rtl/ecp5/lvds_clocks.v",
    "rtl/ecp5/lvds_lane.v",
    "rtl/ecp5/lvds_lane_ddr.v",
    "rtl/gowin/lvds_clocks.v",
    "rtl/gowin/lvds_clocks_oser4.v",
    "rtl/gowin/lvds_lane.v",
    "rtl/gowin/lvds_lane_oser4.v",
    "rtl/xilinx7/lvds_clocks.v",
    "rtl/xilinx7/lvds_clocks_ddr.v",
    "rtl/xilinx7/lvds_lane.v",
    "bench/lvds_checker.v",
    "bench/lvds_clock.v",
    "bench/lvds_picture.v",
    "bench/tb_cells.v",
    "bench/tb_gearbox.v",
    "bench/tb_phase.v",
    "bench/tb_tx.v",
    "models/lvdssim_ddr.v",
    "models/lvdssim_divider.v",
    "models/lvdssim_flip_flop.v",
    "models/lvdssim_gate.v",
    "models/lvdssim_pll.v",
    "models/lvdssim_pll_output.v",
    "models/lvdssim_range.v",
    "models/lvdssim_rate.v",
    "models/lvdssim_route.v",
    "models/lvdssim_rule.v",
    "models/lvdssim_serializer.v",
    "models/lvdssim_unmodeled.v",
    "models/ecp5/CLKDIVF.v",
    "models/ecp5/ECLKSYNCB.v",
    "models/ecp5/EHXPLLL.v",
    "models/ecp5/OBZ.v",
    "models/ecp5/ODDR71B.v",
    "models/ecp5/ODDRX1F.v",
    "models/gowin/CLKDIV.v",
    "models/gowin/DHCEN.v",
    "models/gowin/ELVDS_TBUF.v",
    "models/gowin/OSER4.v",
    "models/gowin/OVIDEO.v",
    "models/gowin/TBUF.v",
    "models/gowin/TLVDS_TBUF.v",
    "models/gowin/rPLL.v",
    "models/xilinx7/BUFG.v",
    "models/xilinx7/BUFIO.v",
    "models/xilinx7/BUFR.v",
    "models/xilinx7/MMCME2_BASE.v",
    "models/xilinx7/OBUFT.v",
    "models/xilinx7/OBUFTDS.v",
    "models/xilinx7/OSERDESE2.v",
];
