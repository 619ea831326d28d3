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
    "models/gowin/BUFG.v",
    "models/gowin/CLKDIV.v",
    "models/gowin/DFF.v",
    "models/gowin/DFFC.v",
    "models/gowin/DFFCE.v",
    "models/gowin/DFFE.v",
    "models/gowin/DFFP.v",
    "models/gowin/DFFPE.v",
    "models/gowin/DFFR.v",
    "models/gowin/DFFRE.v",
    "models/gowin/DFFS.v",
    "models/gowin/DFFSE.v",
    "models/gowin/DHCEN.v",
    "models/gowin/ELVDS_OBUF.v",
    "models/gowin/ELVDS_TBUF.v",
    "models/gowin/GND.v",
    "models/gowin/GSR.v",
    "models/gowin/IBUF.v",
    "models/gowin/INV.v",
    "models/gowin/OBUF.v",
    "models/gowin/ODDR.v",
    "models/gowin/ODDRC.v",
    "models/gowin/OSER10.v",
    "models/gowin/OSER4.v",
    "models/gowin/OSER8.v",
    "models/gowin/OVIDEO.v",
    "models/gowin/PLL.v",
    "models/gowin/PLLVR.v",
    "models/gowin/TBUF.v",
    "models/gowin/TLVDS_OBUF.v",
    "models/gowin/TLVDS_TBUF.v",
    "models/gowin/VCC.v",
    "models/gowin/lvdssim_gowin_pll.v",
    "models/gowin/lvdssim_gowin_serializer.v",
    "models/gowin/rPLL.v",
    "models/intel/ALT_OUTBUF_DIFF.v",
    "models/intel/altclkctrl.v",
    "models/intel/altddio_out.v",
    "models/intel/altera_pll.v",
    "models/intel/altlvds_tx.v",
    "models/intel/altpll.v",
    "models/intel/dffeas.v",
    "models/intel/lvdssim_intel_lane.v",
    "models/intel/lvdssim_intel_output.v",
    "models/xilinx7/BUFG.v",
    "models/xilinx7/BUFIO.v",
    "models/xilinx7/BUFR.v",
    "models/xilinx7/MMCME2_BASE.v",
    "models/xilinx7/OBUFT.v",
    "models/xilinx7/OBUFTDS.v",
    "models/xilinx7/OSERDESE2.v",
];
