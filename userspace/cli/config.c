// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/config.h"
#include "sound/card.h"
#include "store/folders.h"
#include "store/outfile.h"
#include "store/settings.h"

#define FILE_NAME "settings"
#define NONE "none"
#define MAX_MARGIN_MS 150

/* "line" follows "card", so that it wins if both are given in the same place. */
enum setting_id {
	SET_MODE,
	SET_KEY,
	SET_TRUSTED_ONLY,
	SET_POST_QUANTUM_ONLY,
	SET_ECHO_CANCEL,
	SET_DENOISE,
	SET_GAIN_CONTROL,
	SET_SILENCE_EVERY,
	SET_CARD,
	SET_MIC,
	SET_SPEAKER,
	SET_LINE,
	SET_MARGIN,
	SET_NOTIFY,
	SET_ALLOW_USERS,
	SET_ALLOW_RECORDERS,
	SETTINGS
};

/* clang-format off */
static const struct {
	const char *name, *initial;
} settings[SETTINGS] = {
	[SET_MODE]		= { "mode", "auto" },
	[SET_KEY]		= { "key", NONE },
	[SET_TRUSTED_ONLY]	= { "trusted-only", "off" },
	[SET_POST_QUANTUM_ONLY]	= { "post-quantum-only", "off" },
	[SET_ECHO_CANCEL]	= { "echo-cancel", "on" },
	[SET_DENOISE]		= { "denoise", "on" },
	[SET_GAIN_CONTROL]	= { "gain-control", "on" },
	[SET_SILENCE_EVERY]	= { "silence", "0" },
	[SET_CARD]		= { "card", "0" },
	[SET_MIC]		= { "mic", "default" },
	[SET_SPEAKER]		= { "speaker", "default" },
	[SET_LINE]		= { "line", NONE },
	[SET_MARGIN]		= { "margin", "10" },
	[SET_NOTIFY]		= { "notify", "on" },
	[SET_ALLOW_USERS]	= { "allow-users", NONE },
	[SET_ALLOW_RECORDERS]	= { "allow-recorders", NONE },
};
/* clang-format on */

static int find_setting(const char *name)
{
	for (int id = 0; id < SETTINGS; id++)
		if (!strcasecmp(settings[id].name, name))
			return id;
	return -ENOENT;
}

static bool is_none(const char *value)
{
	return !strcasecmp(value, NONE);
}

static bool copy(const char *where, char *to, size_t size, const char *value)
{
	if (snprintf(to, size, "%s", is_none(value) ? "" : value) < (int)size)
		return true;
	cli_wrong_call("%s: the value is longer than %zu bytes", where, size - 1);
	return false;
}

static bool set_device(struct config *config, const char *where, enum stream_role role,
		       const char *value)
{
	/* A microphone or speaker of "none" is ALSA's null device. */
	if (!stream_is_line(role) && is_none(value))
		value = "null";
	return copy(where, config->devices[role], CONTROL_NAME_SIZE, value);
}

static bool set_silence_every(struct config *config, const char *where, const char *value)
{
	if (!cli_parse_number(where, value, 0, CLI_MAX_SILENCE_EVERY, &config->silence_every))
		return false;
	if (config->silence_every == 1)
		cli_wrong_call("%s: 1 would silence every frame; give 0, or 2 or more", where);
	return config->silence_every != 1;
}

static bool parse_user(const char *where, const char *word, uid_t *user)
{
	const struct passwd *entry = getpwnam(word);
	unsigned long long number = strtoull(word, NULL, 10);

	*user = entry ? entry->pw_uid : (uid_t)number;
	/* The highest number stands for no user. */
	if (entry || (!word[strspn(word, "0123456789")] && number < (uid_t)-1))
		return true;
	cli_wrong_call("%s: there is no user '%.100s'; give names or numbers, with commas between",
		       where, word);
	return false;
}

static bool set_allowed_users(struct config *config, const char *where, const char *value)
{
	char list[1024], *rest = list;

	config->allowed_user_count = 0;
	if (!copy(where, list, sizeof(list), value))
		return false;
	for (const char *word; (word = strsep(&rest, ", \t"));) {
		if (!*word)
			continue;
		if (config->allowed_user_count == CONFIG_MAX_USERS) {
			cli_wrong_call("%s: more than %d users", where, CONFIG_MAX_USERS);
			return false;
		}
		if (!parse_user(where, word, &config->allowed_users[config->allowed_user_count++]))
			return false;
	}
	return true;
}

static bool set(struct config *config, const char *where, enum setting_id id, const char *value)
{
	switch (id) {
	case SET_MODE:
		return cli_parse_mode(where, value, true, &config->mode);
	case SET_KEY:
		return copy(where, config->key, sizeof(config->key), value);
	case SET_TRUSTED_ONLY:
		return cli_parse_switch(where, value, &config->trusted_only);
	case SET_POST_QUANTUM_ONLY:
		return cli_parse_switch(where, value, &config->post_quantum_only);
	case SET_ECHO_CANCEL:
		return cli_parse_switch(where, value, &config->echo_cancel);
	case SET_DENOISE:
		return cli_parse_switch(where, value, &config->denoise);
	case SET_GAIN_CONTROL:
		return cli_parse_switch(where, value, &config->gain_control);
	case SET_SILENCE_EVERY:
		return set_silence_every(config, where, value);
	case SET_CARD:
		return cli_parse_number(where, value, 0, CARD_MAX_NUMBER, &config->card);
	case SET_MIC:
		return set_device(config, where, STREAM_MIC, value);
	case SET_SPEAKER:
		return set_device(config, where, STREAM_SPEAKER, value);
	case SET_LINE:
		return set_device(config, where, STREAM_LINE_IN, value) &&
		       set_device(config, where, STREAM_LINE_OUT, value);
	case SET_MARGIN:
		return cli_parse_number(where, value, 1, MAX_MARGIN_MS, &config->margin_ms);
	case SET_ALLOW_RECORDERS:
		return copy(where, config->allowed_recorders, sizeof(config->allowed_recorders),
			    value);
	case SET_ALLOW_USERS:
		return set_allowed_users(config, where, value);
	default:
		return cli_parse_switch(where, value, &config->notify);
	}
}

/* A service has no working folder to speak of, and no shell has expanded "~". */
static const char *locate_key(const char *value, char path[PATH_MAX])
{
	const char *home = getenv("HOME");

	if (value[0] == '/' || is_none(value))
		return value;
	if (home && !strncmp(value, "~/", 2))
		snprintf(path, PATH_MAX, "%s%s", home, value + 1);
	else
		folder_config_path(path, value);
	return path;
}

static bool apply_line(struct config *config, const char *where, const struct setting *setting,
		       bool seen[SETTINGS])
{
	const char *value = setting->value, *names[SETTINGS];
	int id = find_setting(setting->name);
	char path[PATH_MAX];

	if (id < 0) {
		for (int i = 0; i < SETTINGS; i++)
			names[i] = settings[i].name;
		cli_unknown(where, "setting", setting->name, names, SETTINGS);
		return false;
	}
	if (seen[id] || !*value) {
		cli_wrong_call("%s: '%s' %s; mend or remove the line", where, setting->name,
			       seen[id] ? "is set a second time" : "has no value");
		return false;
	}
	seen[id] = true;
	return set(config, where, id, id == SET_KEY ? locate_key(value, path) : value);
}

static const char *describe(int err)
{
	switch (err) {
	case -EPROTONOSUPPORT:
		return "these settings are for another version of dov; this one reads version " SETTINGS_VERSION;
	case -EILSEQ:
		return "this is not UTF-8 text, or it holds a control code; save the file as plain UTF-8";
	case -E2BIG:
		return "the line is too long; mend or remove it";
	default:
		return "expected 'name = value'; mend the line, or put '#' before it";
	}
}

static bool apply_text(struct config *config, const char *path, const char *bytes, size_t size)
{
	bool seen[SETTINGS] = { false };
	char where[PATH_MAX + 16];
	struct setting setting;
	struct text text;
	int got;

	text_open(&text, bytes, size);
	while ((got = settings_next(&text, &setting))) {
		snprintf(where, sizeof(where), "%s:%d", path, text.line);
		if (got < 0)
			cli_wrong_call("%s: %s", where, describe(got));
		if (got < 0 || !apply_line(config, where, &setting, seen))
			return false;
	}
	return true;
}

static enum cli_status apply_file(struct config *config)
{
	enum cli_status status = CLI_DONE;
	char path[PATH_MAX], *bytes;
	ssize_t size;

	if (folder_config_path(path, FILE_NAME))
		return CLI_DONE;
	size = text_load(path, SETTINGS_MAX_FILE_BYTES, &bytes);
	if (size >= 0)
		status = apply_text(config, path, bytes, size) ? CLI_DONE : CLI_WRONG_CALL;
	else if (size != -ENOENT && size != -ENOTDIR)
		status = cli_fail("cannot read %s: %s", path, strerror((int)-size));
	free(bytes);
	return status;
}

static bool apply_flag(struct config *config, const char *name, const char *value)
{
	int id = find_setting(name);
	char where[32];

	if (id < 0)
		return true;
	if (id == SET_CARD)
		set(config, name, SET_LINE, NONE);
	config->device_by_flag[STREAM_MIC] |= id == SET_MIC;
	config->device_by_flag[STREAM_SPEAKER] |= id == SET_SPEAKER;
	config->device_by_flag[STREAM_LINE_IN] |= id == SET_LINE;
	config->device_by_flag[STREAM_LINE_OUT] |= id == SET_LINE;
	snprintf(where, sizeof(where), "--%s", name);
	return set(config, where, id, value);
}

enum cli_status config_load(struct config *config, const struct cli_command *command,
			    const struct cli_args *args)
{
	enum cli_status status;

	*config = (struct config){ 0 };
	for (int id = 0; id < SETTINGS; id++)
		set(config, settings[id].name, id, settings[id].initial);
	status = apply_file(config);
	for (int i = 0; !status && i < CLI_MAX_OPTIONS; i++)
		if (args->option[i] &&
		    !apply_flag(config, command->options[i].name, args->option[i]))
			status = CLI_WRONG_CALL;
	if (config->devices[STREAM_LINE_IN][0])
		config->card = CONTROL_LINE_PCM;
	return status;
}

void config_write_template(void)
{
	int lock = folder_lock_config(), used;
	char path[PATH_MAX], text[4096];
	struct stat info;

	if (lock < 0)
		return;
	used = snprintf(
		text, sizeof(text),
		"# dov's settings, with their defaults. To change one, remove its '#', and\n"
		"# restart the helper. Flags override them. See 'man 5 dov-settings'.\n"
		"version = " SETTINGS_VERSION "\n");
	for (const struct cli_option *option = cli_run.options; option->name; option++)
		if (find_setting(option->name) >= 0)
			used += snprintf(text + used, sizeof(text) - used, "\n## %s\n#%s = %s\n",
					 option->help, option->name,
					 settings[find_setting(option->name)].initial);
	/* A failure does no harm: the file is a convenience. */
	if (!folder_config_path(path, FILE_NAME) && lstat(path, &info) && errno == ENOENT)
		outfile_save(path, FOLDER_FILE_MODE, text, used);
	close(lock);
}

static int save_setting(const char *path, const char *name, const char *value)
{
	char *old, *new = NULL;
	const ssize_t size = text_load(path, SETTINGS_MAX_FILE_BYTES, &old);
	size_t new_size = 0;
	FILE *to = open_memstream(&new, &new_size);
	int err = size < 0 ? (int)size : -ENOMEM;

	if (to && size >= 0)
		err = settings_rewrite(to, old, size, name, value);
	if (to && fclose(to))
		err = -ENOMEM;
	if (!err && new_size >= SETTINGS_MAX_FILE_BYTES)
		err = -EFBIG;
	if (!err)
		err = outfile_save(path, FOLDER_FILE_MODE, new, new_size);
	free(old);
	free(new);
	return err;
}

enum cli_status config_save_device(enum stream_role role, const char *name)
{
	const char *setting = settings[role == STREAM_MIC ? SET_MIC : SET_SPEAKER].name;
	char path[PATH_MAX];
	int lock, err;

	if (folder_config_path(path, FILE_NAME))
		return cli_fail("there is no folder for the settings; set HOME");
	config_write_template();
	lock = folder_lock_config();
	err = lock < 0 ? lock : save_setting(path, setting, name);
	if (lock >= 0)
		close(lock);
	if (err)
		return cli_fail("cannot set %s in %s: %s", setting, path,
				err == -E2BIG ? "one of its comments is too long" : strerror(-err));
	return CLI_DONE;
}
