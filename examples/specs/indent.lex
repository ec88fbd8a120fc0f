/* Python's blocks. The extras hold the widths of the open blocks. */
%option extras="Vec<usize>"
%token Indent Dedent Newline BadIndent
%%
[a-z_]+         => Name(&str)
":"             => Colon
" "+            => skip

// A line break takes the blank lines after it, and the next line's indentation.
(\r?\n" "*)+    {
    let is_last = lex.remainder().is_empty();
    let width = if is_last { 0 } else { lex.slice().bytes().rev().take_while(|&byte| byte == b' ').count() };
    lex.emit(Token::Newline);
    indent_to(lex, width);
}
<<EOF>>         { indent_to(lex, 0); }
%%
fn indent_to<'s>(lex: &mut token_lexer::Lexer<'s, Token<'s>>, width: usize) {
    let current = |open: &[usize]| open.last().copied().unwrap_or(0);
    if width > current(&lex.extras) {
        lex.extras.push(width);
        lex.emit(Token::Indent);
    }
    while width < current(&lex.extras) {
        lex.extras.pop();
        lex.emit(Token::Dedent);
    }
    if width != current(&lex.extras) {
        lex.emit(Token::BadIndent);
    }
}
