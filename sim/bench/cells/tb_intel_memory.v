// Checks the model of Intel's altsyncram with random inputs. The signature is what Intel's model
// gives. Run it in a folder that has rom.mif and rom.hex.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
module tb_intel_memory;
    localparam integer OUTPUTS   = 7 * 12;
    localparam [31:0]  SIGNATURE = 32'h8f1b_96ca;

    `include "memory_bench.vh"

    `define SIZE .width_a(12), .widthad_a(4), .numwords_a(16), .intended_device_family("Cyclone IV E")
    `define PORT_A .clock0(clk), .address_a(noise[3:0]), .data_a(noise[15:4]), .wren_a(noise[16])

    altsyncram #(`SIZE, .operation_mode("ROM"), .init_file("rom.mif"))
        mif (.clock0(clk), .address_a(noise[3:0]), .q_a(outputs[0+:12]));
    altsyncram #(`SIZE, .operation_mode("ROM"), .init_file("rom.hex"), .outdata_reg_a("CLOCK0"))
        hex (.clock0(clk), .clocken0(noise[17]), .rden_a(noise[18]), .address_a(noise[3:0]), .q_a(outputs[12+:12]));

    altsyncram #(`SIZE, .operation_mode("SINGLE_PORT"), .outdata_reg_a("CLOCK1"))
        new_data (`PORT_A, .clock1(other_clk), .clocken1(noise[19]), .rden_a(noise[18]), .q_a(outputs[24+:12]));
    altsyncram #(`SIZE, .operation_mode("SINGLE_PORT"), .read_during_write_mode_port_a("OLD_DATA"))
        old_data (`PORT_A, .clocken0(noise[17]), .q_a(outputs[36+:12]));

    genvar n;
    generate
        for (n = 0; n < 3; n = n + 1) begin : dual
            localparam [255:0] CLOCK = n == 0 ? "CLOCK0" : "CLOCK1", ENABLE = n == 2 ? "BYPASS" : "NORMAL";

            altsyncram #(
                `SIZE, .width_b(12), .widthad_b(4), .numwords_b(16), .operation_mode("DUAL_PORT"),
                .address_reg_b(CLOCK), .outdata_reg_b(n == 1 ? "UNREGISTERED" : CLOCK),
                .clock_enable_input_a(ENABLE), .clock_enable_input_b(ENABLE), .clock_enable_output_b(ENABLE),
                .read_during_write_mode_mixed_ports("OLD_DATA")
            ) ram (
                `PORT_A, .clock1(other_clk), .clocken0(noise[17]), .clocken1(noise[19]), .rden_b(noise[18]),
                .address_b(noise[23:20]), .q_b(outputs[48+12*n+:12])
            );
        end
    endgenerate
endmodule

`default_nettype wire
