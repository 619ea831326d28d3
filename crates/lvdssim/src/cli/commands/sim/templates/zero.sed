# Gives VHDL signals, variables and outputs the initial value 0 if they have none, as an FPGA does.
# GHDL would start them as U. Every line keeps its number.

# The parameters of a subprogram cannot have such a value, so its header is skipped.
/^[[:space:]]*((im)?pure[[:space:]]+)?(procedure|function)[[:space:]]/I {
    :header
    s/[[:space:]]--[^"]*$//
    /[[:space:])]is([[:space:]]|$)|^[^(]*(\(([^()]|\([^()]*\))*\)[^()]*)?;/I b
    $ b
    N
    b header
}

s/^([[:space:]]*(signal|variable)[[:space:]][^:]*:[[:space:]]*std_u?logic)[[:space:]]*;/\1 := '0';/I
s/^([[:space:]]*(signal|variable)[[:space:]][^:]*:[[:space:]]*integer)[[:space:]]*;/\1 := 0;/I
s/^([[:space:]]*(signal|variable)[[:space:]][^:]*:[[:space:]]*(std_u?logic_vector|(un)?signed)[[:space:]]*\([^:;]*\))[[:space:]]*;/\1 := (others => '0');/I

# An output ends at a semicolon or at the end of the list. That, or its value, may be on the next line.
/:[[:space:]]*(out|buffer)[[:space:]][^;]*$/I {
    $! N
}
s/(:[[:space:]]*(out|buffer)[[:space:]]+std_u?logic)([[:space:]]*([;)]|--|$))/\1 := '0'\3/Ig
s/(:[[:space:]]*(out|buffer)[[:space:]]+(std_u?logic_vector|(un)?signed)[[:space:]]*\(([^()]|\([^()]*\))*\))([[:space:]]*([;)]|--|$))/\1 := (others => '0')\6/Ig
