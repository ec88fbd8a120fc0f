%option reject
%include "head.lex"
%%
%include "rules.lex"
