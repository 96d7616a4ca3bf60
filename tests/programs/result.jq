# SPDX-License-Identifier: GPL-2.0-or-later
# The result of a call, from the statuses of its ends ($a, $b). Each figure is the worse direction's.
#
#   secure   seconds from the helpers' start; null if never
#   digits   each end's
#   settled  the time from which mode and ESTOI count
#   stayed   whether both were secure from then on, with the same digits
#   mode     the one that was received for longest
#   lost     percent of all frames
#   estoi
#   in_opus  for each direction, its share of the time from 15 s on; none in a shorter call
#   steady   false if the program itself saw that the host starved it

def rate: capture("^(?<rate>[0-9]+)").rate | tonumber;

def stretches:
	[range(1; length) as $i | {mode: .[$i - 1].rx_mode, for: (.[$i].time - .[$i - 1].time)}];

def longest_mode:
	stretches | map(select(.mode)) | group_by(.mode) | max_by(map(.for) | add) | .[0].mode // empty;

def in_opus:
	select(last.time > 15) | map(.time |= ([., 15] | max)) | stretches
	| (map(select(.mode // "0" | rate >= 6000).for) | add // 0) / (map(.for) | add);

[$a, $b] as $ends
| ($ends | map(map(select(.state == "secure"))[0])) as $first
| if $first | all then
	($first | map(.time) | max) as $secure
	| ($ends | map(map(select(.time >= $secure + $climb)))) as $later
	| {
		secure: $secure,
		digits: ($first | map(.sas)),
		settled: ($secure + $climb),
		stayed: ($later | add | all(.state == "secure" and .sas == $first[0].sas)),
		mode: ($later | map(longest_mode) | min_by(rate)),
		lost: ($ends | map(last | 100 * .frames_lost / ([.frames_ok + .frames_lost, 1] | max))
			| max),
		estoi: ($scores | split(" ") | map(tonumber) | min),
		in_opus: ($ends | map(in_opus)),
	}
else
	{secure: null, stayed: false, lost: 100, estoi: 0}
end
| .steady = $steady
