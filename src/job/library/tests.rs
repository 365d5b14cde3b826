use std::io::Write;

use super::*;

const FUSION: &str = r#"{"data": [
    {"type": "holder", "unit": "inches"},
    {"type": "bull nose end mill", "unit": "inches", "post-process": {"number": 4},
     "geometry": {"DC": 0.5, "RE": 0.1, "LCF": 1, "NOF": 3, "SFDM": 0.5, "LB": 2},
     "holder": {"unit": "millimeters", "segments": [{"lower-diameter": 30}, {"lower-diameter": 60}]}},
    {"type": "chamfer mill", "unit": "millimeters", "post-process": {"number": 5},
     "geometry": {"DC": 6, "TA": 30, "tip-diameter": 0.2}},
    {"type": "tapered mill", "unit": "millimeters", "post-process": {"number": 6},
     "geometry": {"DC": 1, "RE": 0.5, "TA": 5, "LCF": 30, "SFDM": 4}},
    {"type": "drill", "unit": "millimeters", "post-process": {"number": 7}, "geometry": {"DC": 5, "SIG": 140}},
    {"type": "drill", "unit": "millimeters", "post-process": {"number": 7}, "geometry": {"DC": 6, "SIG": 140}}
]}"#;

fn cutters(library: &Library) -> Vec<String> {
    let describe = |listing: &Listing| match listing.sheet.clone().and_then(|sheet| sheet.cutter()) {
        Ok((cutter, _)) => cutter.to_string(),
        Err(error) => error.to_string(),
    };
    library.tools.iter().map(|(number, listing)| format!("{number}={}", describe(listing))).collect()
}

fn parsed(bytes: impl Into<Vec<u8>>) -> Vec<String> {
    cutters(&Library::parse("tools", bytes.into(), None, None, false).unwrap())
}

#[test]
fn fusion_library_reads_the_same_zipped_or_not() {
    let want = [
        "4=bull:12.7,r=2.54,flutes=3,length=25.4,shank=12.7,stickout=50.8,holder=30",
        "5=vee:6,angle=60,tip=0.2",
        "6=taper:4,r=0.5,angle=10,length=30,shank=4",
        "7=several tools have that number",
    ];
    assert_eq!(parsed(FUSION), want);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("tools.json", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(FUSION.as_bytes()).unwrap();
    assert_eq!(parsed(zip.finish().unwrap().into_inner()), want);
}

#[test]
fn freecad_bits_are_found_in_the_bit_folder_with_any_decimal_mark() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(&path, text)).unwrap();
        path
    };
    write("Bit/a.fctb", r#"{"shape": "bullnose.fcstd", "parameter": {"Diameter": "6,00 mm", "FlatRadius": "2 mm"}}"#);
    write(
        "Library/v.fctb",
        r#"{"shape": "v-bit.fcstd", "parameter": {"Diameter": "0.5 \"", "CuttingEdgeAngle": "60,00 °", "TipDiameter": "100,00 µm"}}"#,
    );
    let list =
        r#"{"tools": [{"nr": 1, "path": "C:\\x\\a.fctb"}, {"nr": 2, "path": "v.fctb"}, {"nr": 3, "path": "b"}]}"#;
    let library = Library::read(&write("Library/all.fctl", list).into(), false).unwrap();
    let want = ["1=bull:6,r=1", "2=vee:12.7,angle=60,tip=0.1", "3=`b` is neither beside the library nor in ../Bit"];
    assert_eq!(cutters(&library), want);
}

#[test]
fn linuxcnc_table_takes_shapes_from_remarks_and_units_from_sizes() {
    assert_eq!(parsed("T1 P1 D6 Z+31.2 ;ball nose\nt2 p2 d10\n"), ["1=ball:6", "2=flat:10"]);
    assert_eq!(parsed("T1 P1 D0.125000\n"), ["1=flat:3.175"]);
    assert_eq!(parsed("T1 P1 D0.125 ;0.125mm drill\n"), ["1=drill:0.125,angle=118"]);
}

#[test]
fn camotics_table_reads_the_same_as_json_and_xml() {
    let json = r#"{"3": {"units": "imperial", "shape": "snubnose", "length": 1, "diameter": 3, "snub_diameter": 1}}"#;
    let xml = "<camotics><tool_table><tool length='1' number='3' radius='1.5' snub_diameter='1' shape='SNUBNOSE' \
        units='INCH'/></tool_table></camotics>";
    assert_eq!(parsed(json), ["3=vee:76.2,angle=90,tip=25.4,length=25.4"]);
    assert_eq!(parsed(xml), parsed(json));
}
