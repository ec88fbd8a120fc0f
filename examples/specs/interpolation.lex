/* Strings that hold code, which holds strings, and comments that nest: a job for the mode stack. */
%x STRING COMMENT
%%
[ \t\r\n]+              => skip
[a-z_]+                 => Name(&str)
"+"                     => Plus
"{"                     => Open, push(INITIAL)
"}"                     => Close, pop
\"                      => Quote, push(STRING)
<INITIAL,COMMENT>"/*"   => push(COMMENT)

<STRING>{
    [^"\\$]+|"$"        => Text(&str)
    \\.                 => Escape(char) { lex.slice().chars().last() }
    "${"                => Open, push(INITIAL)
    \"                  => Quote, pop
}

<COMMENT>{
    "*/"                => pop
    [^*/]+|[*/]         => skip
}

<STRING,COMMENT><<EOF>> => Unclosed
