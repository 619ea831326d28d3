//! Compares `explain` with the slot table and with the waveform that `render` writes.

mod common;

use common::Folder;

#[test]
fn a_pixel_is_shown_slot_by_slot() {
    let folder = Folder::new();
    folder.write("in.ppm", "P3 2 1 255 0 0 0 176 76 224\n");
    let run =
        folder.run("explain in.ppm --modeline '70 2 3 4 5 1 2 3 4 +hsync -vsync' --pixel 1,0");
    let wanted = "\
pixel  1,0: R 101100 (44), G 010011 (19), B 111000 (56)
link   jeida-18
time   185714 ps to 200000 ps
word   1b84ec, line 14 of the word file

slot    0     1     2     3     4     5      6
+ps     0     2041  4082  6123  8164  10204  12245
clock   1     1     0     0     0     1      1
lane 0  1 G0  1 R5  0 R4  1 R3  1 R2  0 R1   0 R0
lane 1  0 B1  0 B0  0 G5  1 G4  0 G3  0 G2   1 G1
lane 2  1 DE  1 VS  0 HS  1 B5  1 B4  1 B3   0 B2
";
    assert_eq!(run.exits(0).stdout, wanted);
}

#[test]
fn the_explained_levels_and_times_match_the_waveform() {
    let folder = Folder::new();
    let flags = "--pattern noise --panel B140RTN02 --mapping vesa-24-mirrored";
    let json = folder.run(&format!("explain {flags} --pixel 801,450 --json")).exits(0).json();
    assert_eq!(json["channel"], "even");
    assert_eq!(json["lanes"][0]["bits"][6], "G0");
    let vcd = folder.run(&format!("render {flags} --lines 450 -o -")).exits(0).stdout;

    for lane in 0..4 {
        let mut parser = vcd::Parser::new(vcd.as_bytes());
        let header = parser.parse_header().unwrap();
        let code = header.find_var(&["lvds", &format!("even_d{lane}")]).unwrap().code;
        let (mut now, mut changes) = (0, Vec::new());
        for command in parser {
            match command.unwrap() {
                vcd::Command::Timestamp(time) => now = time,
                vcd::Command::ChangeScalar(id, value) if id == code => changes.push((now, value)),
                _ => {}
            }
        }
        for slot in 0..7 {
            let time = json["slot_times_ps"][slot].as_u64().unwrap();
            let (_, level) = changes.iter().rfind(|(at, _)| *at <= time).unwrap();
            assert_eq!(level.to_string(), json["lanes"][lane]["levels"][slot].to_string());
        }
    }
}

#[test]
fn a_pixel_outside_the_mode_is_refused() {
    let run = Folder::new().run("explain bars --panel B140RTN02 --pixel 1600,0");
    run.exits(2).says("the last is 1599,899");
}
