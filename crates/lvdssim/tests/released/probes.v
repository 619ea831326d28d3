// Sends words.hex (two frames of small.toml) to a probe on each tap. make.py stores the streams.
`timescale 1ps / 1ps
module probes;
  localparam integer WORDS = 196, SLOT_PS = 2857;
  localparam [6:0] CLOCK_WORD = 7'b1100011;

  reg [20:0] words[0:WORDS-1];
  reg [20:0] word = 0;
  reg [2:0] lanes = 0;
  reg clock = 0, word_clock = 0;

  initial begin
    $readmemh("words.hex", words);
    for (integer index = 0; index < WORDS; index = index + 1) begin
      word = words[index];
      for (integer slot = 6; slot >= 0; slot = slot - 1) begin
        {clock, lanes} = {CLOCK_WORD[slot], word[14+slot], word[7+slot], word[slot]};
        word_clock = slot < 4;
        #SLOT_PS;
      end
    end
    $finish;
  end

  // In jeida-18, a word is {de, vs, hs, blue, green, red}.
  wire [20:0] pixel = {word[19:18], word[20], word[5:0], word[11:6], word[17:12]};

  lvdssim_probe #(.TAP("pins"), .PLUSARG("pins")) pins_probe (.clock(clock), .data(lanes));
  lvdssim_probe #(.TAP("pairs"), .PLUSARG("pairs"), .CLOCK_BITS(2), .DATA_BITS(6)) pairs_probe (
      .clock({~clock, clock}), .data({~lanes, lanes})
  );
  lvdssim_probe #(.TAP("words"), .PLUSARG("words"), .DATA_BITS(21)) words_probe (
      .clock(word_clock), .data(word)
  );
  lvdssim_probe #(.TAP("pixels"), .PLUSARG("pixels"), .DATA_BITS(21)) pixels_probe (
      .clock(word_clock), .data(pixel)
  );
endmodule
