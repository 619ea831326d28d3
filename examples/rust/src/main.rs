//! Renders `frame.png` from the working folder, and checks the result.

fn main() -> Result<(), lvdssim::Error> {
    lvdssim::Render::new().panel("B140RTN02")?.image_file("frame.png").write("frame.vcd")?;
    let report =
        lvdssim::Check::new().panel("B140RTN02")?.expect_file("frame.png").run("frame.vcd")?;
    print!("{report}");
    assert!(report.passes());
    Ok(())
}
