%top{
#include <stdint.h>
}
%option noyywrap stack outfile="scan.c" header-file="scan.h"
%x str tag
DIGIT   [0-9]
EOL     ;$
%%
    int depth = 0;
{DIGIT}+        return NUMBER; /* decimal */
\d{DIGIT}*?     |
"one"           { return (yy::parser::token::type); }
x{EOL}          return ';';
"+"             return yytext[0];
\"              BEGIN(str);
<str>{
    /* The body. */
    [^"]+       yymore();
    \"          { BEGIN INITIAL; return TEXT; }
    <<EOF>>     yyterminate();
}
"<"             yy_push_state(tag);
<tag>">"        yy_pop_state();
[ \t\n]         /* nothing */
.               { printf("}%s */", yytext);
                  depth++; }
<<EOF>>         return END;
%%
int main(void) { return yylex(); }
