// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The delay that ALSA states, through the helper's own threads to the echo canceller. The devices
 * are ALSA's null, and the linker puts the functions below between them and the helper.
 */
#include <alsa/asoundlib.h>
#include <stdatomic.h>

#include "base/clock.h"
#include "helper/audio.h"
#include "unit/home.h"
#include "unit/unit.h"

#define ROOM "plug:null"
/* A block, and what the helper holds beside the devices. */
#define MOST_OWN_MS 40
/* It is only there to end a test that has failed. */
#define PATIENCE (60 * NS_PER_S)

static atomic_int mic_ms, speaker_ms, canceller_ms;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names. */
snd_pcm_sframes_t __real_snd_pcm_avail(snd_pcm_t *pcm);
snd_pcm_sframes_t __wrap_snd_pcm_avail(snd_pcm_t *pcm);
int __wrap_snd_pcm_delay(snd_pcm_t *pcm, snd_pcm_sframes_t *frames);
void __wrap_echo_set_delay(void *echo, int ms);

/* With less than a whole buffer available, a device counts as having a clock. */
snd_pcm_sframes_t __wrap_snd_pcm_avail(snd_pcm_t *pcm)
{
	if (strcmp(snd_pcm_name(pcm), ROOM) != 0)
		return __real_snd_pcm_avail(pcm);
	return CALL_BLOCK(CALL_VOICE_RATE);
}

int __wrap_snd_pcm_delay(snd_pcm_t *pcm, snd_pcm_sframes_t *frames)
{
	const int ms = snd_pcm_stream(pcm) == SND_PCM_STREAM_CAPTURE ? mic_ms : speaker_ms;

	*frames = ms * CALL_VOICE_RATE / 1000;
	return 0;
}

void __wrap_echo_set_delay(void *echo, int ms)
{
	(void)echo;
	canceller_ms = ms;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static bool canceller_comes_to(int ms)
{
	const int64_t until = clock_now() + PATIENCE;

	while (canceller_ms < ms || canceller_ms > ms + MOST_OWN_MS) {
		if (clock_now() > until) {
			print_error("the canceller has %d ms, not %d\n", canceller_ms, ms);
			return false;
		}
		clock_sleep_until(clock_now() + CALL_BLOCK_MS * NS_PER_MS);
	}
	return true;
}

static void the_canceller_is_told_the_sum_of_both_delays_and_its_changes(void **state)
{
	const struct config config = {
		.mode = MODE_3200,
		.echo_cancel = true,
		.voice_rate = CALL_VOICE_RATE,
		.card = CONTROL_LINE_PCM,
		.devices = { ROOM, ROOM, "null", "null" },
		.margin_ms = 15,
	};
	struct announcer announcer = { 0 };
	struct helper *helper = helper_create(&config, &announcer);
	struct watch *watch = watch_start(helper, &config);
	struct audio *audio;
	bool told;

	(void)state;
	mic_ms = 100;
	speaker_ms = 250;
	audio = audio_start(helper, watch, &config, NULL);
	assert_non_null(audio);
	told = canceller_comes_to(350);
	speaker_ms = 400;
	told = told && canceller_comes_to(500);
	audio_stop(audio);
	watch_stop(watch);
	helper_destroy(helper);
	assert_true(told);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_canceller_is_told_the_sum_of_both_delays_and_its_changes),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, home_enter, home_leave);
}
