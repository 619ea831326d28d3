//! Compares the generated folders with the files in `sim/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use lvdssim_fpga::{Design, Target};
use lvdssim_panel::Panel;

fn verilog_under(sim: &Path, folder: &str, found: &mut BTreeSet<(String, Vec<u8>)>) {
    for entry in fs::read_dir(sim.join(folder)).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let path = format!("{folder}/{name}");
        if sim.join(&path).is_dir() {
            verilog_under(sim, &path, found);
        } else if !name.starts_with("tb_") && folder != "bench/cells" {
            found.insert((path.clone(), fs::read(sim.join(path)).unwrap()));
        }
    }
}

#[test]
fn every_model_is_embedded_and_every_core_is_in_some_target_s_folder() {
    let sim = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../sim");
    let mut missing = BTreeSet::new();
    verilog_under(&sim, "models", &mut missing);
    for (path, text) in lvdssim_rtl::FILES {
        missing.remove(&(path.to_string(), text.as_bytes().to_vec()));
    }
    for folder in ["rtl", "bench"] {
        verilog_under(&sim, folder, &mut missing);
    }
    assert!(!missing.is_empty());

    let panel = Panel::built_in("B140RTN02").unwrap();
    for target in Target::all() {
        let design = Design::new(&panel, target, target.usual_reference(), 0.01).unwrap();
        for file in design.files().unwrap() {
            missing.remove(&(file.path, file.bytes));
        }
    }
    let missing: Vec<_> = missing.into_iter().map(|(path, _)| path).collect();
    assert!(missing.is_empty(), "add them to sim/lib.rs: {missing:?}");
}
