//! The pieces of HTML that sections share.

use super::chart::Chart;

/// The cells are markup already.
pub fn table(
    headings: impl IntoIterator<Item = String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let headings: String =
        headings.into_iter().map(|heading| format!("<th>{heading}</th>")).collect();
    let rows: String =
        rows.map(|row| format!("<tr><td>{}</td></tr>", row.join("</td><td>"))).collect();
    format!("<div class=\"scroll\"><table><thead><tr>{headings}</tr></thead>{rows}</table></div>")
}

pub fn section(title: &str, note: &str, body: &str) -> String {
    match (note, body) {
        (_, "") => String::new(),
        ("", _) => format!("<h2>{title}</h2>{body}"),
        _ => format!("<h2>{title}</h2><p class=\"note lead\">{note}</p>{body}"),
    }
}

/// What a reader opens only on demand, and a print leaves out.
pub fn folded(title: &str, body: &str) -> String {
    if body.is_empty() {
        String::new()
    } else {
        format!("<details><summary>{title}</summary>{body}</details>")
    }
}

pub fn charts(figures: impl IntoIterator<Item = Chart>) -> String {
    let figures: String = figures.into_iter().map(|own| own.markup()).collect();
    if figures.is_empty() { figures } else { format!("<div class=\"charts\">{figures}</div>") }
}

/// A bar whose length is a share of its cell.
pub fn bar(share: f64) -> String {
    format!("<div class=\"bar\" style=\"width:{:.0}%\"></div>", 100.0 * share)
}

/// Small tables, in as many columns as fit.
pub fn side_by_side(tables: impl IntoIterator<Item = String>) -> String {
    let tables = String::from_iter(tables);
    if tables.is_empty() { tables } else { format!("<div class=\"columns\">{tables}</div>") }
}
