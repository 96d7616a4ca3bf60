# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck disable=SC2154 # `call` sets $here

# shellcheck source=tests/programs/browser.bash
. "$here/browser.bash"

# None of these preferences touches the sound.
browse() {
	mkdir "/run/$1/profile"
	cat >"/run/$1/profile/user.js" <<-EOC
		user_pref("media.navigator.permission.disabled", true);
		user_pref("media.autoplay.default", 0);
		user_pref("media.peerconnection.ice.obfuscate_host_addresses", false);
		user_pref("network.manage-offline-status", false);
		user_pref("datareporting.policy.dataSubmissionEnabled", false);
		user_pref("browser.newtabpage.enabled", false);
		user_pref("browser.newtab.preload", false);
		user_pref("dom.ipc.processPrelaunch.enabled", false);
	EOC
	as "$1" firefox-esr --headless --no-remote --profile "/run/$1/profile" "$2"
}
