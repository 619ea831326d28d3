-- A transmitter in plain logic, on a clock at the bit rate of 350 MHz. It sends the picture of
-- picture.v while mode(1) is high.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity plain is
  generic (LINE : natural := 48);
  port (
    clk, rst_n : in  std_logic;
    mode       : in  unsigned(1 downto 0);
    lvds_clk   : out std_logic;
    lvds_data  : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of plain is
  signal slot  : natural range 0 to 6;
  signal x, y  : natural range 0 to 63;
  signal shift : unsigned(27 downto 0) := (others => '0');

  function level(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;
begin
  process (clk) is
    variable colors : unsigned(17 downto 0);
    variable de     : boolean;
  begin
    if rising_edge(clk) then
      if rst_n = '0' or mode(1) = '0' then
        slot <= 0;
      elsif slot < 6 then
        slot  <= slot + 1;
        shift <= shift_left(shift, 1);
      else
        slot   <= 0;
        de     := x < 32 and y < 8;
        colors := (others => '0');
        if de then
          colors := to_unsigned((9 * y - x) mod 64, 6) & (to_unsigned(x, 6) xor to_unsigned(9 * y, 6))
                    & to_unsigned((2 * x + y) mod 64, 6);
        end if;
        shift <= "1100011" & level(de) & level(y = 10 or y = 11) & level(x >= 36 and x < 40) & colors;
        x     <= (x + 1) mod LINE;
        if x = LINE - 1 then
          y <= (y + 1) mod 14;
        end if;
      end if;
    end if;
  end process;

  lvds_clk  <= shift(27);
  lvds_data <= shift(20) & shift(13) & shift(6);
end architecture;
