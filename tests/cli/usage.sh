#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The command line itself, and the settings file behind it.
# shellcheck source=tests/cli/common.bash
. "$(dirname "$0")/common.bash"

commands() {
	dov --help | sed -n 's/^  \([a-z]*\) .*/\1/p'
}

# settings TEXT: with printf's escapes.
settings() {
	mkdir -p .config/dov
	printf %b "$1" >.config/dov/settings
}

test_each_command_has_help_and_all_its_options_in_the_manual() {
	sed 's/\\-/-/g' "$ROOT/Documentation/dov.1" >manual
	[ "$(commands | wc -l)" = 22 ]
	for command in $(commands); do
		"$DOV_FAST" "$command" --help >help
		grep -q "^Usage: dov $command" help
		grep -qE "^\.(SS|B|BI|BR) .*\b$command\b" manual || fail "no $command in the manual"
		sed -n 's/^  --\(\[no-\]\)\?\([a-z-]*\).*/\2/p' help >>options
	done
	grep -x denoise options
	while read -r option; do
		grep -qE -- "--(\[no-\])?$option\b" manual || fail "no --$option in the manual"
	done <options
}

test_the_manual_pages_are_well_formed() {
	groff -man -ww -z "$ROOT"/Documentation/*.[15] 2>warnings
	[ ! -s warnings ] || fail "$(cat warnings)"
}

test_a_mistyped_command_option_or_mode_is_named_with_the_choices() {
	expect 2 "unknown command 'stauts'.*status, id, trust" dov stauts
	expect 2 "unknown option '--jsno'.*--json" dov status --jsno
	expect 2 "unknown option '--no-json'" dov status --no-json
	expect 2 "unknown option '-x'" dov status -x
	expect 2 "unknown mode '1300'.*auto, 700, 1200, 2400, 3200, paper-low, paper-high" \
		dov run --mode 1300
}

test_a_wrong_call_exits_2_and_says_what_is_wrong() {
	expect 2 Usage dov
	expect 2 '--mode needs a value' dov pipe --mode
	expect 2 '--json takes no value' dov status --json=yes
	expect 2 'trust needs NAME' dov trust
	expect 2 "'Smith' is one argument too many" dov trust Ann Smith
	expect 2 "'1x' is not a whole number from 0 to 31" dov run --card 1x
	expect 2 'would silence every frame' dov pipe --silence 1
}

test_a_result_that_cannot_be_written_is_a_failure() {
	expect 1 'No space left' dov genkey >/dev/full
	expect 1 'No space left' dov --help >/dev/full
}

test_settings_saved_on_windows_apply_and_flags_override_them() {
	settings '\xef\xbb\xbf\r\n# mine\r\nkey = absent.key\r\n\r\n'
	expect 1 'dov/absent.key: No such file' dov pipe </dev/null
	expect 0 ended dov pipe --key none </dev/null
	dov genkey >.config/dov/absent.key
	expect 0 ended dov pipe </dev/null
}

test_case_does_not_matter_in_the_words_of_settings_and_options() {
	settings 'Mode = AUTO\nKEY = None\nDenoise = OFF\n'
	expect 0 ended dov pipe </dev/null
	expect 0 ended dov pipe --mode Paper-Low </dev/null
}

test_the_version_has_a_short_option() {
	dov -V | grep -x "$(dov --version | grep -E '^dov [0-9]')"
}

test_allowed_users_are_names_or_numbers_that_can_be_a_user() {
	settings 'allow-users = root, 1234 nobody\n'
	expect 0 ended dov pipe </dev/null
	for user in nobody-at-all -1 4294967295 12x; do
		settings "allow-users = root,$user\n"
		expect 2 "settings:1: there is no user '$user'" dov run
	done
	settings "allow-users = $(seq -s, 17)\n"
	expect 2 'more than 16 users' dov run
}

test_a_mistyped_setting_is_named_with_its_line_and_the_choices() {
	settings '\nmoed = auto\n'
	expect 2 "settings:2: unknown setting 'moed'.*mode, key" dov run
	settings 'mode = fast\n'
	expect 2 "settings:1: unknown mode 'fast'.*auto" dov run
	settings 'denoise = maybe\n'
	expect 2 "settings:1: unknown value 'maybe'.*on, off" dov run
	settings 'mode = 700\nmode = 1200\n'
	expect 2 'settings:2: .*second time' dov run
	settings 'mode auto\n'
	expect 2 "settings:1: expected 'name = value'" dov run
	settings 'version = 2\n'
	expect 2 'settings:1: .*another version' dov run
}

test_the_first_run_leaves_settings_that_are_valid_and_in_the_manual() {
	trap stop_all EXIT
	dov run --line null --mic null --speaker null --no-notify 2>log &
	eventually grep ready log
	sed -i 's/^#\([a-z]\)/\1/' .config/dov/settings
	[ "$(grep -c '^[a-z]' .config/dov/settings)" = 17 ]
	expect 0 ended dov pipe </dev/null
	sed -n 's/^\([a-z-]*\) = .*/\1/p' .config/dov/settings | while read -r name; do
		sed 's/\\-/-/g' "$ROOT/Documentation/dov-settings.5" | grep -E "^\.B[IR]? \"?$name\b"
	done
}

tap_run "$@"
