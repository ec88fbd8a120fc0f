%option bytes small reject
%include "head.lex"
%%
%include "rules.lex"
