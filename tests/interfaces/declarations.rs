//! What the generated C header declares.

pub const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/egro.h"));

pub struct Function {
    pub name: String,
    pub returns: String,
    /// Type and name.
    pub parameters: Vec<(String, String)>,
}

fn type_and_name(text: &str) -> (String, String) {
    let (kind, name) = text.trim().split_at(text.trim().rfind([' ', '*']).unwrap() + 1);
    (kind.trim().into(), name.into())
}

impl Function {
    pub fn parse(text: &str) -> Self {
        let (head, list) = text.trim_end_matches(')').split_once('(').unwrap();
        let (returns, name) = type_and_name(head);
        let parameters =
            list.split(',').filter(|&text| text != "void").map(type_and_name).collect();
        Self { name, returns, parameters }
    }

    pub fn short_name(&self) -> &str {
        self.name.trim_start_matches("egro_")
    }

    pub fn signature(&self) -> String {
        let types: Vec<&str> = self.parameters.iter().map(|(kind, _)| kind.as_str()).collect();
        format!("{} {}({})", self.returns, self.name, types.join(", "))
    }
}

fn statements() -> Vec<String> {
    let is_code =
        |line: &&str| !["/*", " *", "#", "extern", "}"].iter().any(|start| line.starts_with(start));
    let words: Vec<&str> = HEADER.lines().filter(is_code).flat_map(str::split_whitespace).collect();
    words
        .join(" ")
        .split(';')
        .filter(|text| text.contains('('))
        .map(|text| text.trim().into())
        .collect()
}

pub fn functions() -> Vec<Function> {
    statements()
        .iter()
        .filter(|text| !text.starts_with("typedef"))
        .map(|text| Function::parse(text))
        .collect()
}

pub fn callbacks() -> Vec<Function> {
    let as_function = |text: &str| Function::parse(&text.replace("(*", "").replace(")(", "("));
    statements()
        .iter()
        .filter(|text| text.starts_with("typedef"))
        .map(|text| as_function(text))
        .collect()
}

pub fn constants() -> Vec<(&'static str, &'static str)> {
    HEADER.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')).collect()
}
