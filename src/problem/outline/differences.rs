//! How two outlines of one problem differ.

use std::collections::{BTreeMap, BTreeSet};

/// What a line is about, and what it says of that.
fn parts(line: &str) -> (&str, &str) {
    let is_list = ["start ", "ball ", "correlation of ", "observed "]
        .iter()
        .any(|kind| line.starts_with(kind));
    line.split_once(", ").filter(|_| !is_list).unwrap_or((line, ""))
}

fn only_in<'a>(lines: &'a [String], others: &[String]) -> Vec<&'a str> {
    let others: BTreeSet<&String> = others.iter().collect();
    lines.iter().filter(|line| !others.contains(line)).map(String::as_str).collect()
}

/// A field as it is said, not as it is stored; of a long list, the start.
fn spoken(field: &str) -> String {
    const MOST_WORDS: usize = 12;
    let limit = match (field.strip_prefix("-inf to "), field.strip_suffix(" to inf")) {
        (Some(_), Some(_)) => "no limit".into(),
        (Some(upper), None) => format!("at most {upper}"),
        (None, Some(lower)) => format!("at least {lower}"),
        (None, None) => field.to_owned(),
    };
    let mut words: Vec<&str> = limit
        .split(' ')
        .map(|word| word.strip_suffix(".0").unwrap_or(word))
        .take(MOST_WORDS + 1)
        .collect();
    words.iter_mut().skip(MOST_WORDS).for_each(|rest| *rest = "...");
    words.join(" ")
}

/// Each difference in words; none if only the order of the lines is another.
pub fn differences(old: &[String], new: &[String]) -> Vec<String> {
    let mut gone: BTreeMap<&str, &str> = only_in(old, new).into_iter().map(parts).collect();
    let mut said = Vec::new();
    for line in only_in(new, old) {
        let (subject, now) = parts(line);
        let Some(was) = gone.remove(subject) else {
            let mut fields =
                Vec::from_iter(now.splitn(2, ", ").filter(|own| !own.is_empty()).map(spoken));
            fields.insert(0, spoken(subject));
            said.push(format!("added: {}", fields.join(", ")));
            continue;
        };
        let has_fields =
            ["design ", "constraint array "].iter().any(|kind| subject.starts_with(kind));
        let fields = |text| str::splitn(text, if has_fields { 2 } else { 1 }, ", ");
        let changed = fields(was).zip(fields(now)).filter(|(was, now)| was != now);
        said.extend(
            changed
                .map(|(was, now)| format!("{subject}: was {}, now {}", spoken(was), spoken(now))),
        );
    }
    said.extend(gone.into_keys().map(|subject| format!("removed: {subject}")));
    said
}

/// Whether every design has the same scenarios under both, so that a check of one still covers them.
pub fn has_same_scenarios(old: &[String], new: &[String]) -> bool {
    let uncertain = |lines: &[String]| {
        let kinds = [
            "environment ",
            "error ",
            "relative error ",
            "ball ",
            "normal ",
            "random ",
            "scatter of ",
            "tolerance of ",
            "tolerance formula of ",
            "known to ",
            "step of ",
            "values of ",
            "labels of ",
        ];
        let said = |line: &String| match line
            .rsplit_once(", tolerance ")
            .filter(|_| line.starts_with("design "))
        {
            Some((_, "0.0 below and 0.0 above")) => None,
            Some((_, tolerance)) => Some(format!("{} {tolerance}", parts(line).0)),
            None => kinds.iter().any(|kind| line.starts_with(kind)).then(|| line.clone()),
        };
        lines.iter().filter_map(said).collect::<BTreeSet<_>>()
    };
    uncertain(old) == uncertain(new)
}

/// Whether both have the same variables and responses in the same order, so that a sample's numbers keep their places.
pub fn has_same_layout(old: &[String], new: &[String]) -> bool {
    fn layout(lines: &[String]) -> impl Iterator<Item = (&str, Option<&str>)> {
        let kinds = [
            "design ",
            "auxiliary ",
            "environment ",
            "random ",
            "tuning ",
            "minimize ",
            "maximize ",
            "yield objective ",
            "constraint ",
            "output ",
            "formula of ",
        ];
        let own = lines.iter().filter(move |line| kinds.iter().any(|kind| line.starts_with(kind)));
        own.map(|line| match parts(line) {
            (subject, rest) if subject.starts_with("output ") => (subject, Some(rest)),
            (subject, rest) => (subject, rest.split_once(" members, ").map(|own| own.0)),
        })
    }
    layout(old).eq(layout(new))
}

/// Whether more differs than the order of lines whose order means nothing.
pub fn differs(old: &[String], new: &[String]) -> bool {
    !has_same_layout(old, new) || !differences(old, new).is_empty()
}
