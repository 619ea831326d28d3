//! A device tree that is spread over files.

use lvdssim_link::Mapping;
use lvdssim_panel::{Error, ImportOptions, Imported, Panel};

use crate::assert_has;
use crate::devicetree::XGA;

/// Imports `source` as a file in the folder `board` of a temporary tree that contains `files`. The
/// folder `extra` is on the include path.
fn import(source: &str, files: &[(&str, &str)]) -> Result<Imported, Error> {
    let top = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain(&[("board/empty", "")]) {
        let path = top.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut options = ImportOptions::default();
    options.folder = Some(top.path().join("board"));
    options.include_folders = vec![top.path().join("extra")];
    Panel::import_with(source.as_bytes(), "unnamed", &options)
}

#[test]
fn includes_are_found_beside_the_file_in_named_folders_and_in_a_kernel_tree() {
    let panel = format!("/ {{ screen: panel {{ panel-timing {{ {XGA} }}; }}; }};");
    let files = [
        ("board/som.dtsi", "/include/ \"sub/panel.dtsi\"\n#include \"wide.dtsi\""),
        ("board/sub/panel.dtsi", &panel),
        ("extra/wide.dtsi", "&screen { data-mapping = \"vesa-24\"; };"),
        ("include/dt-bindings/size.h", "#define WIDTH 304"),
    ];
    let source = "/dts-v1/;\n#include <dt-bindings/size.h>\n#include \"som.dtsi\"
        &screen { width-mm = <WIDTH>; height-mm = <228>; };";
    let read = import(source, &files).unwrap();
    assert_eq!(read.panel.mapping(), Mapping::VESA_24);
    assert_eq!(read.panel.active_area_mm, Some([304.0, 228.0]));
    assert_eq!(read.warnings, [""; 0]);
}

#[test]
fn an_include_that_is_not_found_is_named() {
    let start = "/dts-v1/;\n#include \"som.dtsi\"\n";
    let error = import(start, &[]).unwrap_err();
    assert!(matches!(&error, Error::NeedsIncludes { missing, .. } if missing == &["som.dtsi"]));
    let read =
        import(&format!("{start}/ {{ panel {{ compatible = \"auo,g101evn010\"; }}; }};"), &[]);
    assert_has(&read.unwrap().warnings[0], "may contain more about the panel: som.dtsi");
}

#[test]
fn an_error_names_the_line_of_the_file_that_has_it() {
    let panel =
        format!("/ {{ panel {{\ndata-mapping = \"vesa-25\";\npanel-timing {{ {XGA} }}; }}; }};");
    let source = "/dts-v1/;\n\n\n\n#include \"panel.dtsi\"";
    let error = import(source, &[("board/panel.dtsi", &panel)]).unwrap_err().to_string();
    assert_has(&error, "line 2 of ");
    assert_has(&error, "panel.dtsi");
}

#[test]
fn files_that_include_each_other_without_end_are_refused() {
    let again = "#include \"a.dtsi\"\n#include \"a.dtsi\"\n";
    let error = import(&format!("/dts-v1/;\n{again}"), &[("board/a.dtsi", again)]).unwrap_err();
    assert_has(error.to_string(), "limit");
}
