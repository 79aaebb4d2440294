use super::{exported, mangled, scratch, simulate, spacer};
use egro::{Error, ErrorKind, Sense, Study};

const PLAIN: &str = "size,load,cost,\"peak stress\"\n1.5,1500.0,1.5e-105,-2.0\n0.5,2.0,NaN,NaN\n";

fn import(mut study: Study, bytes: &[u8]) -> Result<String, Error> {
    let (_folder, path) = scratch();
    std::fs::write(&path, bytes).unwrap();
    let result = study.import_csv(path);
    assert!(result.is_ok() || exported(&mut study).lines().count() == 1);
    result.map(|()| exported(&mut study))
}

fn named(names: [&str; 3]) -> Study {
    let mut study = Study::new();
    study.add_design(names[0], 0.0, 1.0).unwrap();
    study.add_design(names[1], 0.0, 1.0).unwrap();
    study.add_objective(names[2], Sense::Minimize).unwrap();
    study
}

#[test]
fn an_export_comes_back_exactly() {
    let mut study = spacer(15);
    study.run(simulate).unwrap();
    let text = exported(&mut study);
    assert!(text.contains("NaN"));
    assert_eq!(import(spacer(15), text.as_bytes()).unwrap(), text);
}

#[test]
fn names_stay_text_and_come_back() {
    let cases = [
        (["=1+1", "'=1+1", "@a;b"], "\"'=1+1\",\"''=1+1\",\"'@a;b\""),
        (["#n", "-5", "µ \"m\""], "\u{feff}\"'#n\",\"'-5\",\"µ \"\"m\"\"\""),
        (["t", "T", "1e3"], "t,T,'1e3"),
    ];
    for (names, header) in cases {
        let mut study = named(names);
        study.add_sample(&[0.1, 0.2], &[0.3]).unwrap();
        let text = exported(&mut study);
        assert_eq!(text, format!("{header}\n0.1,0.2,0.3\n"));
        assert_eq!(import(named(names), text.as_bytes()).unwrap(), text);
    }
}

#[test]
fn tables_are_read_as_engineers_have_them() {
    let texts = [
        "Run 7, Tuesday\r\n\r\nnote,PEAK STRESS,Cost,load,size\r\n\"a\r\nb\",-2,1.5e-105,1500,1.5\r\n,,,,\r\n5\" tube,,,2,.5",
        "\u{feff}size;load;cost;peak stress;\n1,5;1500;1,5E-105;-2;\n% again\n0,5;2;#DIV/0!;1;\n",
        "size\tload\tcost\tpeak stress\r1.5\t1.5D+03\t1.5-105\t\u{2212}2\r0.5\t2\t\t\r",
        "Study of size load cost peak stress\n size  load  cost   peak stress\n ---- ----\n 1.5 1.5d3 1.5-105 -2.\n\n 0.5 2 **** 1\n",
        "# made by a script\n# size load cost peak stress\n1.5 1500 1.5e-105 -2\n# 1 1 1 1\n0.5 2 -nan inf\n",
    ];
    for text in texts {
        let wide = |to_bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()
        };
        for bytes in [text.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            assert_eq!(
                import(spacer(9), &bytes).map_err(|error| error.to_string()).as_deref(),
                Ok(PLAIN),
                "{text}"
            );
        }
    }
    for (name, bytes) in
        [("größe", &b"GR\xd6\xdfE"[..]), ("вес", b"\xe2\xe5\xf1"), ("幅", b"\x95\x9d")]
    {
        let text = import(named([name, "b", "y"]), &[bytes, b",b,y\n0.5,1,2"].concat()).unwrap();
        assert!(text.ends_with("\n0.5,1.0,2.0\n"));
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("size,load,cost\n1,1,1", "line 1: the header has no column \"peak stress\""),
        ("size,load,cost,peak stress,load\n", "line 1: it is unclear which column is \"load\""),
        ("size,load,cost,peak stress\n1,1,1,1\n1,5,1,1,1", "line 3: it has 5 cells"),
        ("size load cost peak stress\n1 1 1", "line 2: it has 3 cells"),
        ("size\tload\tcost\tpeak stress\n1\t1,500\t1\t1", "line 2: the comma in \"1,500\""),
        ("size;load;cost;peak stress\n1,5;1.500;1;1", "line 2: \"1,5\" has a comma"),
        (
            "size,load,cost,peak stress\n1,1,1,1\n\n1,1,3 kg,1",
            "line 4: \"3 kg\" in column \"cost\"",
        ),
        ("size,load,cost,peak stress\n,1,1,1", "line 2: input \"size\" has no value"),
        ("size,load,cost,peak stress\n1500,1,1,1", "line 2: inputs: \"size\" is 1500.0"),
        ("size,load,cost,peak stress,note\n1,1,1,1,\"open\n1,1,1,1,", "line 2: a quote"),
        ("", "no line names the columns"),
    ];
    for (text, naming) in cases {
        let error = import(spacer(9), text.as_bytes()).unwrap_err();
        assert!(error.kind() == ErrorKind::File && error.to_string().contains(naming), "{error}");
    }
}

#[test]
fn oversized_files_are_refused_unread() {
    let (_folder, path) = scratch();
    std::fs::File::create(&path).unwrap().set_len(9 << 30).unwrap();
    assert_eq!(spacer(9).import_csv(&path).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(spacer(9).open_journal(&path).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn mangled_files_are_read_or_add_nothing() {
    let read = mangled(PLAIN.as_bytes(), 1500).filter(|bytes| import(spacer(9), bytes).is_ok());
    assert!((10..1000).contains(&read.count()));
}
