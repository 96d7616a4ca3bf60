# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# One Linphone calls another directly. Both reach PulseAudio through ALSA's plugin.

# start_phone END SIP-PORT RTP-PORT CANCELLER
start_phone() {
	local home=/run/$1
	mkdir -p "$home/.local/share/linphone"
	mkfifo "$home/keys"
	echo 'pcm.!default { type pulse }' >"$home/.asoundrc"
	cat >"$home/linphonerc" <<-EOC
		[sip]
		sip_port=$2
		sip_tcp_port=0
		sip_tls_port=0
		[rtp]
		audio_rtp_port=$3
		[sound]
		playback_dev_id=ALSA Unknown: default
		capture_dev_id=ALSA Unknown: default
	EOC
	[ "$4" = on ] || echo echocancellation=0 >>"$home/linphonerc"
	as "$1" stdbuf -oL linphonec -a -c "$home/linphonerc" -d 3 -l "$1-details.log" \
		<>"$home/keys" >"$1-linphone.log" 2>&1 &
}

is_listening() {
	ss -Hlun "sport = $1" | grep -q .
}

# connect CANCELLER
connect() {
	local end
	start_phone a 5060 7078 "$1"
	start_phone b 5062 7080 "$1"
	await 'Linphone a' is_listening 5060
	await 'Linphone b' is_listening 5062
	echo 'call sip:b@127.0.0.1:5062' >/run/a/keys
	for end in a b; do
		await "sound in Linphone $end" grep -q 'Media streams established' "$end-linphone.log"
	done
}
