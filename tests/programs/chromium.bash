# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck disable=SC2154 # `call` sets $here

# shellcheck source=tests/programs/browser.bash
. "$here/browser.bash"

# In the namespace everyone is root, for whom Chromium has no sandbox.
browse() {
	as "$1" chromium --headless=new --no-sandbox --disable-gpu --no-first-run \
		--disable-background-networking --disable-component-update --disable-sync \
		--disable-dev-shm-usage --user-data-dir="/run/$1/profile" \
		--use-fake-ui-for-media-stream --autoplay-policy=no-user-gesture-required "$2"
}
