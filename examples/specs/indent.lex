/* Python's blocks. */
%option extras="Blocks"
%token Indent Dedent BadIndent
%x LINE
%%
// At a line's start, blank lines go by, and what follows the blanks opens or closes blocks.
" "*\r?\n       => skip
" "+/\z         => skip
" "*/[^ \r\n]   => begin(LINE) { indent_to(lex, lex.slice().len()) }
<<EOF>>         { indent_to(lex, 0); }

<LINE>{
    [a-z_]+     => Name(&str)
    ":"         => Colon
    " "+        => skip
    \r?\n       => Newline, begin(INITIAL)
    // The last line has no line break.
    <<EOF>>     { lex.emit(Token::Newline); indent_to(lex, 0); }
}
%%
/// The widths of the open blocks.
pub type Blocks = Vec<usize>;

fn indent_to<'s>(lex: &mut token_lexer::Lexer<'s, Token<'s>>, width: usize) {
    let (current, end) = (|open: &Blocks| open.last().copied().unwrap_or(0), lex.span().end);
    if width > current(&lex.extras) {
        lex.extras.push(width);
        lex.emit(Token::Indent);
    }
    while width < current(&lex.extras) {
        lex.extras.pop();
        lex.emit_at(Token::Dedent, end..end);
    }
    if width != current(&lex.extras) {
        lex.emit(Token::BadIndent);
    }
}
