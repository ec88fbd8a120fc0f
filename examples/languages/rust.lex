/* Rust, with an item for each token of rustc_lexer, of the same extent. Blanks and comments are tokens.
 *
 * Where it differs on purpose:
 * - What rustc_lexer marks as unterminated, invalid or unknown is an error here, with a message.
 * - Byte and C literals have the variant of their plain form. Doc comments are comments.
 * - A shebang and front matter are for the caller to strip.
 * - The classes are those of lexgen's version of Unicode.
 */
%option extras="usize"
%x COMMENT RAW

NAME        [\p{XID_Start}_]\p{XID_Continue}*
EMOJI       \p{Emoji}{-}[\0-\x7f]
DECIMAL     [0-9][0-9_]*|0[bo]_*[0-9][0-9_]*
DIGITS      {DECIMAL}|0x_*[[:xdigit:]][[:xdigit:]_]*
EXPONENT    [eE][+-]?[0-9_]*
ESCAPE      \\(?s:.)
STRING      [bc]?\"([^"\\]|{ESCAPE})*
LABEL       [\p{XID_Start}_0-9]
INSIDE      [^'/\n\\]
// A quote and what follows it, if that cannot be a lifetime.
CHAR        (b'|'({INSIDE}{-}{LABEL}|{ESCAPE}))({INSIDE}|{ESCAPE})*|'
%%
\p{Pattern_White_Space}+                            => Whitespace
"//".*                                              => LineComment

// The extras count the comments that are open.
<INITIAL,COMMENT>"/*"                               => begin(COMMENT) { lex.extras += 1; lex.more() }
<COMMENT>{
    "*/"                                            => BlockComment { close_comment(lex) }
    [^*/]+|[*/]                                     => more
    <<EOF>>                                         => fail("this comment is never closed")
}

{NAME}(?=[#"'])                                     => UnknownPrefix
{NAME}                                              => Ident
"r#"{NAME}                                          => RawIdent
{NAME}?{EMOJI}(\p{XID_Continue}|{EMOJI}|\u{200d})*  => fail("a name cannot have an emoji")

{DIGITS}"."(?![.\p{XID_Start}_])                    => Float
{DIGITS}"."[0-9][0-9_]*{EXPONENT}?{NAME}?           => Float
{DECIMAL}{EXPONENT}{NAME}?                          => Float
{DIGITS}{NAME}?                                     => Int

(b?'[^\\]|{CHAR}\n?)'{NAME}?                        => Char
'{LABEL}\p{XID_Continue}*'                          => Char
'({LABEL}\p{XID_Continue}*|"r#"{NAME})              => Lifetime
{CHAR}\\?                                           => fail("this character is never closed")

{STRING}\"{NAME}?                                   => Str
{STRING}\\?                                         => fail("this string is never closed")

[bc]?r#*\"                                          => more, begin(RAW)
[bc]?r#+[^"#]?                                      => fail("a raw string needs a quote after its `#`")
<RAW>{
    \"#*{NAME}?                                     => RawStr { close_raw(lex) }
    [^"]+                                           => more
    <<EOF>>                                         => fail("this raw string is never closed")
}

#[#"]   => GuardedStrPrefix
";"     => Semi
","     => Comma
"."     => Dot
"("     => OpenParen
")"     => CloseParen
"{"     => OpenBrace
"}"     => CloseBrace
"["     => OpenBracket
"]"     => CloseBracket
"@"     => At
"#"     => Pound
"~"     => Tilde
"?"     => Question
":"     => Colon
"$"     => Dollar
"="     => Eq
"!"     => Bang
"<"     => Lt
">"     => Gt
"-"     => Minus
"&"     => And
"|"     => Or
"+"     => Plus
"*"     => Star
"/"     => Slash
"^"     => Caret
"%"     => Percent
.       => fail("no token starts with this character")
%%
type Lexer<'s> = token_lexer::Lexer<'s, Token>;

/// Yields the token if it `is_whole`, and else keeps its text.
fn finish(lex: &mut Lexer<'_>, is_whole: bool) -> token_lexer::Filter<()> {
    if is_whole {
        lex.begin(TokenMode::Initial);
        return token_lexer::Filter::Emit(());
    }
    lex.more();
    token_lexer::Filter::Skip
}

fn close_comment(lex: &mut Lexer<'_>) -> token_lexer::Filter<()> {
    lex.extras -= 1;
    finish(lex, lex.extras == 0)
}

/// A quote closes the string if as many `#` follow it as opened it.
fn close_raw(lex: &mut Lexer<'_>) -> token_lexer::Filter<()> {
    let hashes = |text: &str| text.bytes().take_while(|&byte| byte == b'#').count();
    let (text, after) = (lex.slice(), lex.slice().rfind('"').map_or(0, |quote| quote + 1));
    let (opened, closed) = (hashes(text.trim_start_matches(['b', 'c', 'r'])), hashes(&text[after..]));
    if closed > opened {
        lex.less(after + opened);
    }
    finish(lex, closed >= opened)
}
