/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Mono sound in memory, which grows as needed, and in files. An empty one is all zeros. */
#ifndef DOV_LAB_SOUND_H
#define DOV_LAB_SOUND_H

#include <stddef.h>
#include <stdint.h>

#include "base/util.h"
#include "link/mode.h"

struct sound {
	int16_t *samples;
	size_t count;
	size_t capacity;
};

/* 112 s of speech, and 244 s of music from Debian's asterisk-moh-opsound-gsm. */
#define SOUND_SPEECH SPEECH_FOLDER "/woman.wav"
#define SOUND_MUSIC "/usr/share/asterisk/moh/macroform-cold_day.gsm"

/* Appends @count samples of silence, and returns the first. */
int16_t *sound_extend(struct sound *sound, size_t count);
void sound_append(struct sound *sound, const int16_t *samples, size_t count);
/* Removes the first @count samples. */
void sound_consume(struct sound *sound, size_t count);
void sound_free(struct sound *sound);
/*
 * At most @count samples from @start on. It shares their memory, so it must not grow or be freed.
 */
struct sound sound_part(const struct sound *sound, size_t start, size_t count);

/* The nearest sample to @value, clipped. */
int16_t sound_round(double value);

/* A new sound, which lags by at most RATE_DELAY_MS. */
struct sound sound_convert(const struct sound *sound, int from_hz, int to_hz);

/*
 * Files are read as mono at @hertz whatever they hold, and written as 16-bit WAV. "-" and a name
 * that ends in ".raw" mean S16_LE at @hertz with no header. An error ends the program.
 */
struct sound sound_load_at(const char *path, int hertz);
void sound_save(const struct sound *sound, int hertz, const char *path);

static inline struct sound sound_load(const char *path)
{
	return sound_load_at(path, NARROW_RATE);
}

#endif
