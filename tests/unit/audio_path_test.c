// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole calls at the rates of `dov run`: what they allocate, and the echo behind slow devices. */
#include <gcrypt.h>
#include <stdlib.h>
#include <string.h>

#include "lab/rig.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define MS(ms) MS_TO_SAMPLES(ms, CALL_VOICE_RATE)
#define BLOCK MS(CALL_BLOCK_MS)
#define LENGTH MS(30000)
#define NO_ECHO 0

/* The listener is silent, but its microphone may hear its speaker. */
static struct rig rig;
static struct party *const talker = &rig.party[0], *const listener = &rig.party[1];
static int16_t heard[2][LENGTH], room[BLOCK];
static struct sound said, echo = { .samples = room, .count = (size_t)BLOCK };
static int now, echo_ms;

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
	rig_init(&rig,
		 &(struct rig_settings){ .mode = mode, .clean_up = true, .rate = LINE_MAX_RATE });
	said = (struct sound){ .samples = recording_load_wide(LENGTH), .count = (size_t)LENGTH };
	talker->speech = &said;
	listener->speech = &echo;
	listener->position = 0;
	memset(room, 0, sizeof(room));
	rig_start(&rig, 0);
	now = from_heap = from_pool = 0;
	echo_ms = NO_ECHO;
}

static void stop(void)
{
	rig_release(&rig);
	sound_free(&said);
}

static void run(int ms)
{
	for (const int end = now + MS(ms); now < end; now += BLOCK) {
		assert_true(now < LENGTH);
		for (int i = 0; echo_ms != NO_ECHO && i < BLOCK; i++)
			room[i] = (int16_t)(heard[1][now - MS(echo_ms) + i] / 3 +
					    (int)unit_below(21) - 10);
		counting = true;
		party_process(talker);
		party_process(listener);
		counting = false;
		rig_carry(&rig);
		for (int side = 0; side < 2; side++)
			memcpy(heard[side] + now, rig.party[side].speaker, sizeof(room));
	}
}

static void run_until_heard_in(int mode)
{
	while (listener->status.state != CALL_SECURE || listener->status.rx_mode != mode)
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
		talker->cut = true;
		call_mute(talker->call, true);
		run(200);
		talker->cut = false;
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
	return recording_level(heard[end] + now - MS(ms), MS(ms));
}

static void the_talker_hears_no_echo_from_devices_half_a_second_slow(void **state)
{
	static const int delays[] = { 500, 240 };

	(void)state;
	start(MODE_9600);
	run_until_heard_in(MODE_9600);
	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		echo_ms = delays[i];
		call_set_echo_delay(listener->call, echo_ms);
		run(7000);
		print_message("# the echo after %d ms comes back %.0f dB down\n", echo_ms,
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
