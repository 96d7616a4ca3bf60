# SPDX-License-Identifier: GPL-2.0-or-later
# One row of the table, from its runs and its targets ($seconds, $rate, $lost; "" for none). Each
# figure is the median, and of two middle runs the worse.

def worse_high: sort | .[length / 2 | floor];
def worse_low_by(key): sort_by(key) | .[(length - 1) / 2 | floor];
def worse_low: worse_low_by(.);
def rate: capture("^(?<rate>[0-9]+)").rate // 0 | tonumber;

def fixed($places):
	pow(10; $places) as $unit | ([., 0] | max * $unit | round) as $all
	| "\($all / $unit | floor).\($all % $unit + $unit | tostring | .[1:])";

def verdict($target; held):
	if $target == "" or ($target | tonumber | held) then "" else " (**missed**)" end;

(map(.secure // infinite) | worse_high) as $secure
| (map(.mode // "none") | worse_low_by(rate)) as $mode
| (map(.lost) | worse_high) as $loss
| (map(select(.stayed)) | length) as $stayed
| [
	$title,
	length,
	(if $secure | isinfinite then "never" else "\($secure | fixed(1)) s" end)
		+ verdict($seconds; $secure <= .),
	"`\($mode)`" + verdict($rate; ($mode | rate) >= .),
	"\($loss | fixed(1)) %" + verdict($lost; $loss <= .),
	(map(.estoi) | worse_low | fixed(2)),
	"\(map(.control.secure) | worse_high | fixed(1)) s; \(map(.control.estoi) | worse_low | fixed(2))",
	if $seconds == "" then
		"stays secure: \($stayed) of \(length)" + verdict("\(length)"; $stayed == .)
	else
		["\($seconds) s", $rate, ($lost | select(. != "") + " %")] | map(select(. != ""))
		| join("; ")
	end
]
| "| " + (map(tostring) | join(" | ")) + " |"
