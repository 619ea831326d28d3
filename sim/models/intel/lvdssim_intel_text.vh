// Functions that read the parameters of Intel's cells, many of which are numbers in text.

// The text in upper case, without spaces.
function [255:0] upper(input [255:0] text);
    integer at;
    begin
        upper = 0;
        for (at = 31; at >= 0; at = at - 1)
            if (text[8*at+:8] > " ") upper = {upper[247:0], text[8*at+:8] - (text[8*at+:8] >= "a" ? 8'd32 : 8'd0)};
    end
endfunction

// The decimal number in the text, without its sign and unit.
function real number(input [255:0] text);
    integer at;
    real    scale;
    begin
        number = 0.0;
        scale  = 0.0;
        for (at = 31; at >= 0; at = at - 1) begin
            if (text[8*at+:8] == ".") scale = 1.0;
            if (text[8*at+:8] >= "0" && text[8*at+:8] <= "9") begin
                number = number * 10.0 + text[8*at+:4];
                scale  = scale * 10.0;
            end
        end
        if (scale > 0.0) number = number / scale;
    end
endfunction

// The simplest fraction that is within a relative `tolerance` of the ratio, or else the ratio.
function real fraction(input real ratio, input real tolerance);
    integer divide;
    real    near;
    begin
        fraction = ratio;
        for (divide = 1; divide <= 512; divide = divide + 1) begin
            near = $floor(ratio * divide + 0.5) / divide;
            if (near >= ratio * (1.0 - tolerance) && near <= ratio * (1.0 + tolerance)) begin
                fraction = near;
                divide   = 512;
            end
        end
    end
endfunction

function [31:0] int32(input integer value);
    int32 = value;
endfunction
