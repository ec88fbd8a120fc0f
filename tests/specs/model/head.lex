%option stream stack emit incremental extras="Script"
%token Emitted(u64)
%s B
%x C
