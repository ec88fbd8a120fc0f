//! C outside the actions that can change what a scanner does.

use crate::spec::c;

const BUFFERS: &str = "switches or resets the input: a lexer is a buffer, so keep a `Vec` of them";
const STEERS: &str = "is used outside an action: port the code that uses it, with `lex` as a parameter";

/// Where such code stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// Between `%%` and the first rule, where it runs at each call of `yylex`.
    Entry,
    Other,
}

/// What is wrong with leaving out this line. `later` is the code from its start on.
pub fn hazard(line: &str, later: &str, region: Region) -> Option<String> {
    let tokens = c::tokens(line).0;
    if let ["#", "define", name, ref body @ ..] = tokens[..] {
        let effect = match name {
            "YY_USER_ACTION" => "runs before every action: do it around `next()`, or in the rules' blocks",
            "YY_USER_INIT" => {
                "runs before the first token: do it to the new lexer, as with `lexer.begin(TokenMode::M)`"
            }
            "YY_BREAK" | "YY_RULE_SETUP" => "runs with every action, and can make one fall into the next",
            "YY_INPUT" => "supplies the input: give `Token::stream` a reader that does the same",
            "ECHO" if !body.is_empty() => "runs on unmatched text, which is an error item here",
            "yywrap" if !body.contains(&"1") => "may go on with more input: chain the readers",
            _ => return None,
        };
        return Some(format!("`{name}` {effect}"));
    }
    let is_word = |token: &&str| token.starts_with(|c: char| c.is_ascii_alphabetic());
    // A declaration does nothing that an understood action could see, unless it calls something.
    let names = tokens.iter().take_while(|token| is_word(token) || **token == "*").count();
    let is_declaration = names > 1 && tokens[0] != "*" && !tokens.contains(&"(");
    let acts = !is_declaration || matches!(tokens[0], "BEGIN" | "return" | "goto");
    if region == Region::Entry && tokens.iter().any(is_word) && acts {
        return Some(
            "code before the first rule runs at each call of `yylex`: do it before each `next()`".to_owned(),
        );
    }
    tokens.iter().enumerate().find_map(|(at, &name)| {
        let is_call = tokens.get(at + 1) == Some(&"(");
        let effect = match name {
            "yywrap" if is_call && goes_on(later) => "may go on with more input: chain the readers",
            "yy_switch_to_buffer"
            | "yypush_buffer_state"
            | "yypop_buffer_state"
            | "yyrestart"
            | "yy_flush_buffer"
            | "YY_FLUSH_BUFFER" => BUFFERS,
            "yy_push_state" | "yy_pop_state" | "unput" | "yyless" | "input" | "yyinput" | "yy_set_bol"
                if is_call =>
            {
                STEERS
            }
            "BEGIN" => STEERS,
            _ => return None,
        };
        Some(format!("`{name}` {effect}"))
    })
}

/// Whether `code` starts to define a `yywrap` that does more than end the input.
fn goes_on(code: &str) -> bool {
    let tokens = c::tokens(&code[..crate::source::floor(code, 2000)]).0;
    let rest =
        tokens.iter().skip_while(|token| **token != "yywrap").skip_while(|token| **token != ")").skip(1);
    let body: Vec<&str> = rest.copied().filter(|token| !matches!(*token, "(" | ")")).take(5).collect();
    body.first() == Some(&"{") && body != ["{", "return", "1", ";", "}"]
}
