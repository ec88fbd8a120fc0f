%option kinds error="String"
%label Int "a number"
%x QUOTED
%%
[0-9]+      => Int(u8)
";"         => Semi
[-+]        => Sign
"'"[0-9]    => fail("no \"quotes\""), begin(QUOTED)
<QUOTED>";" => Semi
