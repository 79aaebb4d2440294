//! Text with `{{placeholders}}` for the inputs.

use super::format::Format;
use super::variable::Variable;
use crate::text;
use crate::text::regex;
use anyhow::Result;
use regex::Regex;
use std::sync::LazyLock;

/// In `{{{x}}}` the outer braces are the deck's own. One brace is enough to end a mistyped one.
static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| regex(r"\{\{([^{}\r\n]*)(\}\}|\}|[\r\n]|$)"));

#[derive(Debug)]
pub struct Template {
    /// Each placeholder with the text before it.
    fields: Vec<(String, usize, Format)>,
    end: String,
}

fn field(inside: &str, variables: &[Variable]) -> Result<(usize, Format), String> {
    let names = || variables.iter().map(|variable| variable.name.as_str());
    let find = |name: &str| names().position(|known| known == name.trim());
    if let Some(input) = find(inside) {
        return Ok((input, Format::default()));
    }
    let (name, format) = inside.rsplit_once(':').unwrap_or((inside, ""));
    let input = find(name)
        .ok_or_else(|| format!("it names no input; {}", text::suggest(name.trim(), names())))?;
    let format =
        Format::parse(format.trim()).ok_or("give a format such as 10, 10.3f, 12.4e or 8n")?;
    Ok((input, format))
}

impl Template {
    /// A fault comes with its line.
    pub fn parse(source: &str, variables: &[Variable]) -> Result<Self, (usize, String)> {
        let (mut fields, mut before, mut done) = (Vec::new(), String::new(), 0);
        for found in PLACEHOLDER.captures_iter(source) {
            let whole = found.get_match();
            let fault = |cause: &str| {
                let line = text::line_of(source, whole.start());
                (line, format!("placeholder {}: {cause}", whole.as_str().trim_end()))
            };
            before += &source[done..whole.start()];
            done = whole.end();
            if &found[2] != "}}" {
                return Err(fault(
                    "end it with }}, or write {{}} for two braces of the deck's own",
                ));
            } else if found[1].is_empty() {
                before += "{{";
            } else {
                let (input, format) = field(&found[1], variables).map_err(|cause| fault(&cause))?;
                fields.push((std::mem::take(&mut before), input, format));
            }
        }
        Ok(Self { fields, end: before + &source[done..] })
    }

    pub fn fields(&self) -> impl Iterator<Item = (usize, Format)> {
        self.fields.iter().map(|&(_, input, format)| (input, format))
    }

    pub fn fill(&self, variables: &[Variable], values: &[f64]) -> Result<String> {
        let mut filled = String::new();
        for (before, input, format) in &self.fields {
            filled += before;
            filled += &format.write(&variables[*input], values[*input])?;
        }
        Ok(filled + &self.end)
    }
}

#[test]
fn braces_of_the_deck_are_kept_and_mistakes_are_placed() {
    let variables = [Variable { name: "web a:b".into(), ..Variable::default() }];
    let fill =
        |source| Template::parse(source, &variables).unwrap().fill(&variables, &[0.5]).unwrap();
    assert_eq!(fill("{{{web a:b}}} {{ web a:b : 4 }}\r\n{{}}1}, {2}}"), "{0.5}  0.5\r\n{{1}, {2}}");
    for (source, words) in [
        ("\n{{wbe a:b:4}}", "\"web a:b\""),
        ("\n{{web a:b}\n", "end it"),
        ("\r{{web a:b:x}}", "format"),
    ] {
        let (line, cause) = Template::parse(source, &variables).unwrap_err();
        assert!(line == 2 && cause.contains(words), "{cause}");
    }
}
