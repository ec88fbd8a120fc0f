%option bytes
%include "head.lex"
%%
%include "rules.lex"
