//! The committed header is the one that the build generates.

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/egro.h"));
const COMMITTED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include/egro.h");

#[test]
fn the_committed_header_is_current() {
    if std::env::var_os("EGRO_UPDATE_HEADER").is_some() {
        std::fs::write(COMMITTED, GENERATED).unwrap();
    }
    let committed = std::fs::read_to_string(COMMITTED).unwrap().replace("\r\n", "\n");
    assert!(committed == GENERATED, "include/egro.h is stale; run `make header`");
}

#[test]
fn every_function_is_documented() {
    let lines: Vec<&str> = GENERATED.lines().collect();
    let is_function = |line: &str| {
        !line.starts_with([' ', '/', '#']) && line.contains("egro_") && line.contains('(')
    };
    let starts: Vec<usize> = (1..lines.len()).filter(|&i| is_function(lines[i])).collect();
    assert!(starts.len() > 30);
    for i in starts {
        assert_eq!(lines[i - 1], " */", "{} has no comment", lines[i]);
    }
}
