// Intel's block memory, as a ROM, with one port, or with a write port A and a read port B. A read at
// the edge of a write through the other port gives the old word.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSED */
module altsyncram #(
    parameter integer  width_a = 1, widthad_a = 1, numwords_a = 0, width_byteena_a = 1,
                       width_b = 1, widthad_b = 1, numwords_b = 0, width_byteena_b = 1,
                       width_eccstatus = 3, byte_size = 0, maximum_depth = 0,
    parameter [255:0]  operation_mode = "BIDIR_DUAL_PORT",
    parameter [255:0]  address_reg_b = "CLOCK1",
    parameter [255:0]  outdata_reg_a = "UNREGISTERED",
    parameter [255:0]  outdata_reg_b = "UNREGISTERED",
    parameter [255:0]  clock_enable_input_a = "NORMAL",
    parameter [255:0]  clock_enable_output_a = "NORMAL",
    parameter [255:0]  clock_enable_input_b = "NORMAL",
    parameter [255:0]  clock_enable_output_b = "NORMAL",
    parameter [255:0]  clock_enable_core_a = "USE_INPUT_CLKEN",
    parameter [255:0]  clock_enable_core_b = "USE_INPUT_CLKEN",
    parameter [255:0]  read_during_write_mode_port_a = "NEW_DATA_NO_NBE_READ",
    parameter [255:0]  read_during_write_mode_mixed_ports = "DONT_CARE",
    parameter [255:0]  enable_ecc = "FALSE",
    parameter [2047:0] init_file = "UNUSED",  // a .mif or an Intel .hex file
    // These have no effect in what is modeled.
    parameter          address_aclr_a = "NONE", outdata_aclr_a = "NONE", indata_aclr_a = "NONE",
                       wrcontrol_aclr_a = "NONE", byteena_aclr_a = "NONE", rdcontrol_reg_b = "CLOCK1",
                       outdata_aclr_b = "NONE", rdcontrol_aclr_b = "NONE", indata_reg_b = "CLOCK1",
                       wrcontrol_wraddress_reg_b = "CLOCK1", byteena_reg_b = "CLOCK1", indata_aclr_b = "NONE",
                       wrcontrol_aclr_b = "NONE", address_aclr_b = "NONE", byteena_aclr_b = "NONE",
                       read_during_write_mode_port_b = "NEW_DATA_NO_NBE_READ",
                       ecc_pipeline_stage_enabled = "FALSE", ram_block_type = "AUTO", init_file_layout = "UNUSED",
                       intended_device_family = "Stratix", lpm_hint = "UNUSED", lpm_type = "altsyncram",
                       implement_in_les = "OFF", power_up_uninitialized = "FALSE"
) (
    input  wire                       wren_a, wren_b,
    input  wire                       rden_a, rden_b,
    input  wire [width_a-1:0]         data_a,
    input  wire [width_b-1:0]         data_b,
    input  wire [widthad_a-1:0]       address_a,
    input  wire [widthad_b-1:0]       address_b,
    input  wire                       clock0, clock1,
    input  wire                       clocken0, clocken1, clocken2, clocken3,
    input  wire                       aclr0, aclr1,
    input  wire [width_byteena_a-1:0] byteena_a,
    input  wire [width_byteena_b-1:0] byteena_b,
    input  wire                       addressstall_a, addressstall_b,
    output wire [width_a-1:0]         q_a,
    output wire [width_b-1:0]         q_b,
    output wire [width_eccstatus-1:0] eccstatus
);
/* verilator lint_on UNUSED */
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (rden_a);
    pullup (rden_b);
    pullup (clocken0);
    pullup (clocken1);
    pullup (clocken2);
    pullup (clocken3);
    pullup model_pull_byteena_a[width_byteena_a-1:0] (byteena_a);
    pullup model_pull_byteena_b[width_byteena_b-1:0] (byteena_b);
`endif

    localparam ROM = operation_mode == "ROM", DUAL = operation_mode == "DUAL_PORT";

    // The settings of the port that reads.
    localparam [255:0] READ_CLOCK    = DUAL ? address_reg_b : "CLOCK0";
    localparam [255:0] READ_ENABLE   = DUAL ? clock_enable_input_b : clock_enable_input_a;
    localparam [255:0] OUTPUT_CLOCK  = DUAL ? outdata_reg_b : outdata_reg_a;
    localparam [255:0] OUTPUT_ENABLE = DUAL ? clock_enable_output_b : clock_enable_output_a;
    localparam         REGISTERED    = OUTPUT_CLOCK == "CLOCK0" || OUTPUT_CLOCK == "CLOCK1";

    lvdssim_unmodeled #("an operation_mode other than ROM, SINGLE_PORT and DUAL_PORT")
        model_mode (!ROM && !DUAL && operation_mode != "SINGLE_PORT");
    lvdssim_unmodeled #("a port B of another size than port A")
        model_sizes (DUAL && (width_b != width_a || widthad_b != widthad_a));
    lvdssim_unmodeled #("an outdata_reg other than CLOCK0, CLOCK1 and UNREGISTERED")
        model_output (!REGISTERED && OUTPUT_CLOCK != "UNREGISTERED" && OUTPUT_CLOCK != "UNUSED");
    lvdssim_unmodeled #("a clock_enable_core setting, or a low clocken2 or clocken3") model_core_enable (
        clock_enable_core_a != "USE_INPUT_CLKEN" || clock_enable_core_b != "USE_INPUT_CLKEN" ||
        clock_enable_input_a == "ALTERNATE" || READ_ENABLE == "ALTERNATE" || clocken2 === 1'b0 || clocken3 === 1'b0
    );
    lvdssim_unmodeled #("read_during_write_mode_mixed_ports NEW_DATA")
        model_mixed (DUAL && read_during_write_mode_mixed_ports == "NEW_DATA");
    lvdssim_unmodeled #("enable_ecc") model_ecc (enable_ecc != "FALSE");
    lvdssim_unmodeled #("clearing with aclr0 or aclr1") model_clear (aclr0 === 1'b1 || aclr1 === 1'b1);
    lvdssim_unmodeled #("addressstall") model_stall (addressstall_a === 1'b1 || addressstall_b === 1'b1);
    lvdssim_unmodeled #("a write of some bytes (byteena_a)") model_bytes (!ROM && wren_a && &byteena_a === 1'b0);

    reg [width_a-1:0] words [0:2**widthad_a-1];
    reg [width_a-1:0] latched = 0, registered = 0;

    `include "lvdssim_intel_memory_file.vh"

    // `setting` tells whether the enable of `clock` has an effect.
    function is_enabled(input [255:0] setting, clock, input enable_0, enable_1);
        is_enabled = setting == "BYPASS" || (clock == "CLOCK1" ? enable_1 : enable_0) !== 1'b0;
    endfunction

    wire read_clk   = READ_CLOCK == "CLOCK1" ? clock1 : clock0;
    wire output_clk = OUTPUT_CLOCK == "CLOCK1" ? clock1 : clock0;
    wire writes     = !ROM && wren_a === 1'b1 && is_enabled(clock_enable_input_a, "CLOCK0", clocken0, clocken1);
    wire reads      = (DUAL ? rden_b : rden_a) !== 1'b0 && is_enabled(READ_ENABLE, READ_CLOCK, clocken0, clocken1);
    wire advances   = is_enabled(OUTPUT_ENABLE, OUTPUT_CLOCK, clocken0, clocken1);
    wire passes     = writes && !DUAL && read_during_write_mode_port_a != "OLD_DATA";

    // A port B that is not used has other widths.
    /* verilator lint_off WIDTH */
    wire [widthad_a-1:0] read_at = DUAL ? address_b : address_a;
    wire [width_a-1:0]   q = REGISTERED ? registered : latched;

    assign q_a = DUAL ? 0 : q, q_b = DUAL ? q : 0, eccstatus = 0;
    /* verilator lint_on WIDTH */

    always @(posedge clock0) if (writes) words[address_a] <= data_a;
    always @(posedge read_clk) if (reads) latched <= passes ? data_a : words[read_at];
    always @(posedge output_clk) if (advances) registered <= latched;
endmodule

`default_nettype wire
