/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A link_tx and a link_rx, with a line between them whose faults are made of arithmetic. */
#ifndef DOV_UNIT_LINK_RIG_H
#define DOV_UNIT_LINK_RIG_H

#include "link/rx.h"
#include "link/tx.h"

#define MAX_FRAMES 256
#define MAX_SAMPLES (12 * NARROW_RATE)
#define ALL_MODES (MODES_NARROW | MODES_VOICED)

struct link_rig {
	struct link_tx *tx;
	int frames, samples, pushed;
	struct sent {
		enum mode_id mode;
		int start;
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		bool accepted;
		int found_start, found_at;
	} sent[MAX_FRAMES];
	int16_t line[MAX_SAMPLES];

	bool raised; /* is listened for too */
	enum link_verdict verdict;
	int latest, right_offers, offers, first_guesses, guesses_to_lock, paper_offers;
	uint32_t offers_hash;
	struct link_quality quality;
};

extern struct link_rig rig;

void rig_begin(int silence);
void rig_send(enum mode_id mode, int count);
/* Adds uniform noise of @rms to the line from @first up to @end. */
void rig_add_noise(int first, int end, int rms);
/* Repeats @count samples before @at, or cuts out as many after it if @count is negative. */
void rig_splice(int at, int count);
/* Reads the line at @shift + n * @step, through a windowed sinc. */
void rig_resample(double shift, double step, double gain);
/* Pushes the line in pieces of at most @piece samples, and returns the number of frames lost. */
int rig_receive_in(int piece, unsigned int modes);
int rig_receive(void);
/* A suppressor's gain, which takes 30 ms to go after each step of the envelope of mode 3200. */
void rig_suppress(double by_db);
int rig_finish(void **state);

#endif
