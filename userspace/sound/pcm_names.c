// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "dov_abi.h"
#include "sound/graph.h"
#include "sound/pcm_names.h"

static void print_nothing(const char *file, int line, const char *function, int err,
			  const char *format, ...)
{
	(void)file, (void)line, (void)function, (void)err, (void)format;
}

void pcm_init(void)
{
	snd_lib_error_set_handler(print_nothing);
}

static bool control_is_ours(const char *name)
{
	snd_ctl_card_info_t *info;
	snd_ctl_t *control;
	bool ours;

	if (snd_ctl_open(&control, name, 0))
		return false;
	snd_ctl_card_info_alloca(&info);
	ours = !snd_ctl_card_info(control, info) &&
	       !strcmp(snd_ctl_card_info_get_driver(info), DOV_DRIVER_NAME);
	snd_ctl_close(control);
	return ours;
}

static bool card_is_ours(int card)
{
	char name[16];

	snprintf(name, sizeof(name), "hw:%d", card);
	return card >= 0 && control_is_ours(name);
}

/* Whether a name such as "plughw:CARD=Secure,DEV=0" or "pulse:NODE" says so by itself. */
static bool name_is_ours(const char *name)
{
	const char *card = strstr(name, "CARD="), *hw = strstr(name, "hw:");
	char id[32];

	if (graph_name_is_ours(name))
		return true;
	if (card)
		card += strlen("CARD=");
	else if (hw)
		card = hw + strlen("hw:");
	return card && sscanf(card, "%31[^,'\"]", id) == 1 && card_is_ours(snd_card_get_index(id));
}

/* ALSA names each card a dozen ways, and lists plugins that are no device at all. */
static bool is_worth_listing(const char *name)
{
	static const char *const plugins[] = { "null",	"lavrate",    "samplerate", "speexrate",
					       "speex", "upmix",      "vdownmix",   "jack",
					       "oss",	"sysdefault", "default" };

	for (size_t i = 0; i < ARRAY_SIZE(plugins); i++)
		if (!strcmp(name, plugins[i]))
			return false;
	return !strchr(name, ':') || !strncmp(name, "plughw:", strlen("plughw:"));
}

void pcm_list(device_found_fn found, void *owner)
{
	void **hints;

	if (snd_device_name_hint(-1, "pcm", &hints))
		return;
	for (void **hint = hints; *hint; hint++) {
		char *name = snd_device_name_get_hint(*hint, "NAME");
		char *description = snd_device_name_get_hint(*hint, "DESC");

		if (description)
			description[strcspn(description, "\n")] = '\0';
		if (name && is_worth_listing(name))
			found(owner, name, description ? description : "");
		free(name);
		free(description);
	}
	snd_device_name_free_hint(hints);
}

/* Only the dump shows which plugins a name stands for. */
static enum sound_server server_behind(snd_pcm_t *alsa)
{
	enum sound_server server = SERVER_NONE;
	snd_output_t *dump;
	char *text;

	if (snd_output_buffer_open(&dump))
		return SERVER_NONE;
	snd_pcm_dump(alsa, dump);
	if (snd_output_putc(dump, '\0') >= 0 && snd_output_buffer_string(dump, &text))
		server = server_of_plugin(text);
	snd_output_close(dump);
	return server;
}

int pcm_open_name(snd_pcm_t **alsa, const char *name, enum stream_role role,
		  enum sound_server *server)
{
	bool voice = !stream_is_line(role);
	snd_pcm_info_t *info;
	int err;

	*server = SERVER_NONE;
	/* While the calling program keeps the card busy, only the name or its mixer can tell. */
	if (voice && name_is_ours(name))
		return SOUND_OWN_CARD;
	err = snd_pcm_open(alsa, name,
			   stream_is_input(role) ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
			   SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_RESAMPLE);
	if (err)
		return voice && err == -EBUSY && control_is_ours(name) ? SOUND_OWN_CARD : err;
	snd_pcm_info_alloca(&info);
	if (voice && !snd_pcm_info(*alsa, info) && card_is_ours(snd_pcm_info_get_card(info))) {
		snd_pcm_close(*alsa);
		return SOUND_OWN_CARD;
	}
	*server = server_behind(*alsa);
	return 0;
}

static int open_and_close(struct server_device *device)
{
	snd_pcm_t *alsa;
	int err = pcm_open_name(&alsa, device->name, device->role, &device->server);

	if (!err)
		snd_pcm_close(alsa);
	return err;
}

int pcm_probe(const char *name, enum stream_role role)
{
	struct server_device device = { .name = name, .role = role };
	int err = open_and_close(&device);

	return err ? err : server_check(&device);
}

bool pcm_is_our_card(const char *name, enum stream_role role)
{
	return open_and_close(&(struct server_device){ .name = name, .role = role }) ==
	       SOUND_OWN_CARD;
}
