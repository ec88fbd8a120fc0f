%option name="Act" extras="Vec<String>" derive="Eq, Hash"
%x STRING IN_TAG
%token Left Right Text(String)
%top{
use std::fmt::Write as _;
}
%{
const BRACE: char = '}';
%}
DIGIT   [0-9]   // a comment
%%
[ \n]+              ;
/* Braces that do not count. */
"braces"            { let _: [&'static str; 2] = ["{", r#"}"#]; /* /* } */ { */ lex.emit(Act::Char('{')); // }
                      lex.emit(Act::Char(BRACE)); lex.emit(Act::Char('\'')) }
"<>"                |
"><"                { lex.emit(Act::Left); lex.emit(Act::Right); }
{DIGIT}+            => Small(u8)
"0x"[[:xdigit:]]+   => Small(u8) { u8::from_str_radix(&lex.slice()[2..], 16) }
"#"{DIGIT}+         { let n: u8 = lex.slice()[1..].parse()?; lex.emit(Act::Small(n)); }
"no"                { return Err("refused"); }
"quiet"             { if lex.extras.is_empty() { return; } lex.emit(Act::Left); }
"'"."'"             => Char(char) { lex.slice().chars().nth(1) }
"--"[a-z]+          { lex.less(1); lex.emit(Act::Left); }
"-"[a-z]+           => Text
\"                  => more, begin(STRING)
<STRING>[^"]+       => more
<STRING>\"          => Quoted(&str), begin(INITIAL)
"@"                 { lex.push(ActMode::InTag); }
<IN_TAG>[a-z]       { lex.less(0); lex.pop(); }
^"x"                => First
"x"                 => Later
"frob"/"s"?         { let mut note = String::new(); write!(note, "{:?}", lex.span())?; lex.extras.push(note); lex.reject(); }
"fro"|"frob"        => Word(&str) { lex.extras.push(shout(lex.slice())); if lex.slice().len() == 4 { lex.reject(); } lex.slice() }
"spin"              { lex.less(0); }
%%
fn shout(text: &str) -> String {
    text.to_uppercase()
}
