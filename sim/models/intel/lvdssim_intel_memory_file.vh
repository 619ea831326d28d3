// Fills `words` of altsyncram from its init_file. A word that the file does not have is 0.

// The numbers of a file are cut or extended to the width of a word.
/* verilator lint_off WIDTH */
localparam integer END = -1, VALUE_BITS = width_a + 32;

integer      file, letter;
reg [2047:0] path;  // Icarus cannot open a parameter that has leading zeros

task refuse(input [8*64-1:0] why);
    $fatal(1, "%m: the init_file %0s %0s", path, why);
endtask

task store(input integer address, input [width_a-1:0] word);
    if (address >= 0 && address < 2 ** widthad_a) words[address] = word;
endtask

// Reads a character, in upper case.
task next;
    begin
        letter = $fgetc(file);
        if (letter >= "a" && letter <= "z") letter = letter - 32;
    end
endtask

// The value of a digit or a letter, or else 36.
function integer digit(input integer code);
    digit = code >= "0" && code <= "9" ? code - "0" : code >= "A" && code <= "Z" ? code - "A" + 10 : 36;
endfunction

task read_bytes(input integer count, output [VALUE_BITS-1:0] value);
    begin
        value = 0;
        repeat (2 * count) begin
            next;
            if (digit(letter) > 15) refuse("has a record that is not hexadecimal");
            value = 16 * value + digit(letter);
        end
    end
endtask

// In Quartus's Intel HEX files, an address counts words.
task read_hex;
    reg [VALUE_BITS-1:0] value;
    integer              count, address, kind, base, bytes;
    begin
        base  = 0;
        bytes = (width_a + 7) / 8;
        kind  = 0;
        while (kind != 1) begin
            while (letter != ":" && letter != END) next;
            if (letter == END) refuse("has no final record");
            read_bytes(4, value);
            {count, address, kind} = {24'd0, value[31:24], 16'd0, value[23:8], 24'd0, value[7:0]};
            if (kind == 0 && count % bytes != 0) refuse("has a record with a part of a word");
            if (kind == 0) repeat (count / bytes) begin
                read_bytes(bytes, value);
                store(base + address, value);
                address = address + 1;
            end else if (kind == 2 || kind == 4) begin
                read_bytes(2, value);
                base = value << (kind == 2 ? 4 : 16);
            end
        end
    end
endtask

// The last token of a MIF file: a word, or one other character. `token` is 0 at the end of the file.
reg [8*16-1:0]       token;
reg [VALUE_BITS-1:0] number;
reg                  is_number;

task read_token(input integer radix);
    reg is_negative;
    begin
        is_negative = 1'b0;
        // Skips spaces and comments. One hyphen is a sign.
        while (letter != END && (letter <= " " || letter > "~" || letter == "%" || letter == "-")) begin
            if (letter == "%") begin
                next;
                while (letter != "%" && letter != END) next;
            end else if (letter == "-" && is_negative) begin
                while (letter != "\n" && letter != END) next;
            end
            is_negative = letter == "-";
            next;
        end
        {token, number, is_number} = digit(letter) < 36;
        while (digit(letter) < 36 || letter == "_") begin
            token     = {token, letter[7:0]};
            number    = number * radix + digit(letter);
            is_number = is_number && digit(letter) < radix;
            next;
        end
        if (is_negative) number = -number;
        if (token == 0 && letter != END) begin
            token = letter;
            next;
        end
    end
endtask

task read_radix(output integer radix);
    begin
        repeat (2) read_token(10);
        radix = token == "BIN" ? 2 : token == "OCT" ? 8 : token == "HEX" ? 16 : 10;
    end
endtask

// An entry is `address : words ;` or `[first..last] : words ;`. A range repeats its words.
task read_mif;
    integer address_radix, data_radix, first, last, at, count;
    begin
        {address_radix, data_radix} = {32'd16, 32'd16};
        token = 0;
        while (token != "BEGIN") begin
            read_token(10);
            if (token == 0) refuse("has no CONTENT BEGIN");
            if (token == "ADDRESS_RADIX") read_radix(address_radix);
            if (token == "DATA_RADIX") read_radix(data_radix);
        end
        read_token(address_radix);
        while (token != "END") begin
            if (token == "[") read_token(address_radix);
            if (!is_number) refuse("has an entry with no address, or has no END");
            {first, last} = {2{number[31:0]}};
            while (token != ":" && token != 0) begin
                read_token(address_radix);
                if (is_number) last = number;
            end
            read_token(data_radix);
            for (count = 0; is_number; count = count + 1) begin
                store(first + count, number);
                read_token(data_radix);
            end
            if (token != ";" || count == 0) refuse("has an entry that does not end with words and a semicolon");
            for (at = first + count; at <= last && at < 2 ** widthad_a; at = at + 1) store(at, words[at-count]);
            read_token(address_radix);
        end
    end
endtask

initial begin : model_load
    integer at;
    for (at = 0; at < 2 ** widthad_a; at = at + 1) words[at] = 0;
    if (init_file != "UNUSED" && init_file != 0) begin
        path = init_file;
        file = $fopen(path, "r");
        if (file == 0) refuse("is missing; run in the folder that its path starts from");
        next;
        if (init_file[23:0] == "hex" || init_file[23:0] == "HEX") read_hex;
        else read_mif;
        $fclose(file);
    end
end
/* verilator lint_on WIDTH */
