# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Two Mumble clients in one channel of a server. Every question that a client would ask in a window
# is answered beforehand.

MUMBLE_PORT=64738

# certify NAME
certify() {
	openssl req -x509 -newkey rsa:2048 -nodes -days 400 -subj "/CN=$1" -keyout "/run/$1/key.pem" \
		-out "/run/$1/certificate.pem" 2>>openssl.log
}

start_server() {
	certify server
	cat >/run/server/server.ini <<-EOC
		database=/run/server/server.sqlite
		host=127.0.0.1
		port=$MUMBLE_PORT
		sslCert=/run/server/certificate.pem
		sslKey=/run/server/key.pem
		bonjour=false
	EOC
	# As root it would change to an account of its own, which may not read these files.
	as server unshare --map-user=1 --map-group=1 \
		"$(command -v mumble-server || command -v murmurd)" -fg \
		-ini /run/server/server.ini >server.log 2>&1 &
	await "Mumble's server" grep -q 'Server listening' server.log
}

# start_client END RNNOISE
start_client() {
	local home=/run/$1 digest
	mkdir -p "$home"/{Documents,.config/Mumble,.local/share/Mumble/Mumble}
	certify "$1"
	openssl pkcs12 -export -passout pass: -inkey "$home/key.pem" -in "$home/certificate.pem" \
		-out "$home/Documents/MumbleAutomaticCertificateBackup.p12"
	digest=$(openssl x509 -in /run/server/certificate.pem -outform DER | sha1sum)
	sqlite3 "$home/.local/share/Mumble/Mumble/mumble.sqlite" "
		CREATE TABLE cert (id INTEGER PRIMARY KEY, hostname TEXT, port INTEGER, digest TEXT);
		INSERT INTO cert VALUES (1, '127.0.0.1', $MUMBLE_PORT, '${digest%% *}');"
	cat >"$home/.config/Mumble/Mumble.conf" <<-EOC
		[General]
		lastupdate=2
		[audio]
		input=PulseAudio
		output=PulseAudio
		transmit=0
		denoise=$2
		[pulseaudio]
		input=$1-mic
		output=$1-speaker
		[tts]
		enable=false
	EOC
	QT_QPA_PLATFORM=offscreen as "$1" mumble -m "mumble://$1@127.0.0.1:$MUMBLE_PORT" \
		>"$1-mumble.log" 2>&1 &
}

# A client that starts slowly can miss its cue to open a stream, but looks again when a sink comes.
has_streams() {
	grep -q 'Starting output' "$1-mumble.log" && grep -q 'Starting input' "$1-mumble.log" && return
	as server pactl unload-module "$(as server pactl load-module module-null-sink)"
	return 1
}

# connect RNNOISE
connect() {
	local end rnnoise=false
	[ "$1" = off ] || rnnoise=true
	start_server
	for end in a b; do
		start_client "$end" "$rnnoise"
	done
	for end in a b; do
		await "Mumble $end" grep -qE ":$end\(-?[0-9]+\)> Authenticated" server.log
		await "sound in Mumble $end" has_streams "$end"
	done
	# Each chimes as it joins, and as the other does.
	sleep 2
}
