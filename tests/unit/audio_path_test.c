// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole calls at the rates of `dov run`: what they allocate, and the echo behind slow devices. */
#include <gcrypt.h>
#include <stdlib.h>
#include <string.h>

#include "call/call.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define MS(ms) MS_TO_SAMPLES(ms, CALL_VOICE_RATE)
#define BLOCK MS(CALL_BLOCK_MS)
#define LENGTH MS(30000)
#define NO_ECHO 0

/* End 0 talks. End 1 is silent, but its microphone may hear its speaker. */
static struct {
	struct call *calls[2];
	int16_t line[2][CALL_BLOCK(LINE_MAX_RATE)];
	int16_t *said, heard[2][LENGTH];
	int now, echo_ms;
	bool cut;
} rig;

static bool counting;
static int from_heap, from_pool;

/* ASan's, for which gcc has no header. */
int __sanitizer_install_malloc_and_free_hooks(void (*on_malloc)(const volatile void *, size_t),
					      void (*on_free)(const volatile void *));

static void on_malloc(const volatile void *memory, size_t size)
{
	(void)memory, (void)size;
	from_heap += counting;
}

static void on_free(const volatile void *memory)
{
	(void)memory;
}

static void *take_from_pool(size_t size)
{
	from_pool += counting;
	return gcry_malloc_secure(size);
}

static void start(int mode)
{
	memset(&rig, 0, sizeof(rig));
	rig.said = recording_load_wide(LENGTH);
	for (int end = 0; end < 2; end++) {
		const struct key identity = { { 0, end + 1 } };

		rig.calls[end] = call_create(&(struct call_config){ .mode = mode,
								    .voice_rate = CALL_VOICE_RATE,
								    .identity = &identity,
								    .echo_cancel = true,
								    .denoise = true,
								    .gain_control = true });
		call_set_line_rates(rig.calls[end], LINE_MAX_RATE, LINE_MAX_RATE);
		call_set_running(rig.calls[end], true);
	}
	from_heap = from_pool = 0;
}

static void stop(void)
{
	call_destroy(rig.calls[0]);
	call_destroy(rig.calls[1]);
	free(rig.said);
}

static void run(int ms)
{
	static const int16_t silence[CALL_BLOCK(LINE_MAX_RATE)];

	for (const int end = rig.now + MS(ms); rig.now < end; rig.now += BLOCK) {
		const int echo = rig.now - MS(rig.echo_ms);
		int16_t mic[BLOCK] = { 0 };

		assert_true(rig.now < LENGTH);
		for (int i = 0; rig.echo_ms != NO_ECHO && i < BLOCK; i++)
			mic[i] = (int16_t)(rig.heard[1][echo + i] / 3 + (int)unit_below(21) - 10);
		counting = true;
		call_process(rig.calls[0], rig.said + rig.now, rig.line[1], rig.heard[0] + rig.now,
			     rig.line[0]);
		call_process(rig.calls[1], mic, rig.cut ? silence : rig.line[0],
			     rig.heard[1] + rig.now, rig.line[1]);
		counting = false;
	}
}

static struct call_status status(void)
{
	struct call_status status;

	call_get_status(rig.calls[1], &status);
	return status;
}

static void run_until_heard_in(int mode)
{
	while (status().state != CALL_SECURE || status().rx_mode != mode)
		run(CALL_BLOCK_MS);
}

/* libcodec2 takes small blocks from the heap as it encodes at 700 b/s, and has no way not to. */
static void no_mode_allocates_in_speech_loss_or_mute(void **state)
{
	(void)state;
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		start((int)mode);
		run_until_heard_in((int)mode);
		from_heap = from_pool = 0;
		run(400);
		rig.cut = true;
		call_mute(rig.calls[0], true);
		run(200);
		rig.cut = false;
		run(400);
		if (from_pool || (from_heap && mode_get(mode)->speech_rate != 700))
			fail_msg("%s: %d from the heap, %d from the pool", mode_get(mode)->name,
				 from_heap, from_pool);
		stop();
	}
}

/* The handshake's arithmetic draws on libgcrypt's pool, which was set aside at the start. */
static void nor_do_the_handshake_and_the_climb_use_the_heap(void **state)
{
	(void)state;
	start(CALL_MODE_AUTO);
	run_until_heard_in(MODE_16000);
	assert_int_equal(from_heap, 0);
	assert_true(from_pool > 0);
	stop();
}

static double level(int end, int ms)
{
	return recording_level(rig.heard[end] + rig.now - MS(ms), MS(ms));
}

static void the_talker_hears_no_echo_from_devices_half_a_second_slow(void **state)
{
	static const int delays[] = { 500, 240 };

	(void)state;
	start(MODE_9600);
	run_until_heard_in(MODE_9600);
	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		rig.echo_ms = delays[i];
		call_set_echo_delay(rig.calls[1], rig.echo_ms);
		run(7000);
		print_message("# the echo after %d ms comes back %.0f dB down\n", rig.echo_ms,
			      level(1, 2000) - level(0, 2000));
		/* The room itself takes 10 dB. */
		assert_true(level(0, 2000) < level(1, 2000) - 30);
	}
	stop();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_mode_allocates_in_speech_loss_or_mute),
		cmocka_unit_test(nor_do_the_handshake_and_the_climb_use_the_heap),
		cmocka_unit_test(the_talker_hears_no_echo_from_devices_half_a_second_slow),
	};

	crypto_init();
	gcry_set_allocation_handler(take_from_pool, NULL, NULL, NULL, NULL);
	__sanitizer_install_malloc_and_free_hooks(on_malloc, on_free);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
