%x TAG
%%
"{{"            => begin(TAG)
<<UNMATCHED>>   => Text(&str)
<TAG>{
    "}}"        => begin(INITIAL)
    " "         => skip
    if          => If
    [a-z]+(?=\() => Call(&str)
    (?<w>[0-9]+)"x"(?<h>[0-9]+) => Size(u32, u32)
    (?<sign>-)?(?<digits>[0-9]+) => Signed(i32) { digits.parse::<i32>().map(|n| if sign.is_some() { -n } else { n }) }
}
