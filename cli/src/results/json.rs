//! The members of a JSON object, read as it streams by.
//!
//! Bare words are taken as they come, since solvers write `NaN`, `.5` and `1.0D+03` into JSON too.

/// A longer name is none that a study has.
const LONGEST_NAME: usize = 1 << 12;
/// Room for the gradients of the largest array.
const LONGEST_VALUE: usize = 1 << 26;

/// A name with its value as text, and the line on which that begins. An array is its members with spaces.
pub struct Member {
    pub name: String,
    pub text: String,
    pub line: usize,
}

#[derive(Default)]
pub struct Scanner {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    name: String,
    /// Once its name is complete, the member; and whether its value is kept.
    member: Option<(Member, bool)>,
    pub is_complete: bool,
}

impl Scanner {
    fn push(&mut self, c: char) {
        match &mut self.member {
            Some((member, true)) if member.text.len() < LONGEST_VALUE => member.text.push(c),
            None if self.name.len() < LONGEST_NAME => self.name.push(c),
            _ => {}
        }
    }

    /// Reads on to the object's end at most, and gives each member that it passes to `take`.
    pub fn read(
        &mut self,
        text: &str,
        line: usize,
        is_wanted: impl Fn(&str) -> bool,
        mut take: impl FnMut(Member),
    ) {
        for c in text.chars() {
            match c {
                _ if self.is_complete => return,
                '"' if !self.is_escaped => self.is_in_string ^= true,
                _ if self.is_in_string => {
                    self.is_escaped = c == '\\' && !self.is_escaped;
                    self.push(c);
                }
                ':' if self.depth == 1 && self.member.is_none() => {
                    let raw = std::mem::take(&mut self.name);
                    let name = serde_json::from_str(&format!("\"{raw}\"")).unwrap_or(raw);
                    let is_kept = is_wanted(&name);
                    self.member = Some((Member { name, text: String::new(), line }, is_kept));
                }
                ',' | '}' if self.depth == 1 => {
                    self.member.take().into_iter().for_each(|(member, _)| take(member));
                    self.is_complete = c == '}';
                }
                '{' | '[' => {
                    self.depth += 1;
                    // An object is no number, and its brace keeps it from being read as one.
                    if c == '{' && self.depth > 1 {
                        self.push(c);
                    }
                }
                '}' | ']' => self.depth = self.depth.saturating_sub(1),
                _ if c.is_whitespace() && self.member.is_none() => {}
                _ if c == ',' || c.is_whitespace() => self.push(' '),
                _ => self.push(c),
            }
        }
    }
}
