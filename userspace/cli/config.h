/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a helper's set-up comes from: the defaults, then the settings file, then the flags. */
#ifndef DOV_CLI_CONFIG_H
#define DOV_CLI_CONFIG_H

#include "cli/cli.h"
#include "helper/config.h"

/* Each option of `dov run` is a setting of the same name. These are the ones of `dov pipe` too. */
/* clang-format off */
#define CONFIG_CALL_OPTIONS \
	{ "mode", "MODE", "auto, or one to keep to, such as 9600, 3200 or 700-voiced", false, false }, \
	{ "key", "FILE", "a shared key that the far end must have too, or none", false, false }, \
	{ "trusted-only", NULL, "open the microphone to trusted peers only", false, true }, \
	{ "post-quantum-only", NULL, "keep the microphone shut until the call is post-quantum", false, true }, \
	{ "echo-cancel", NULL, "remove the speaker's echo from the microphone", false, true }, \
	{ "denoise", NULL, "suppress steady noise", false, true }, \
	{ "gain-control", NULL, "bring speech to a steady level", false, true }, \
	{ "silence", "N", "paper modes: silence for every Nth frame; 0 for never", false, false }
/* clang-format on */

/* Takes those of @command's options that are settings. Anything but CLI_DONE has been explained. */
enum cli_status config_load(struct config *config, const struct cli_command *command,
			    const struct cli_args *args);

/* Unless there is one, leaves a settings file that explains each setting and changes none. */
void config_write_template(void);

/* Changes that one line of the settings file. Anything but CLI_DONE has been explained. */
enum cli_status config_save_device(enum stream_role role, const char *name);

#endif
