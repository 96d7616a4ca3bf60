// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "cli/listen.h"
#include "message/scout.h"

#define PIECE_MS 100
/* A take that has lost frames is made again if the clock is off by more, so many times at most. */
#define HARMLESS_PPM 150
#define CORRECTIONS 2
/* Speech that lacks more than one frame in so many is worth a look for another sending. */
#define BAD_SHARE 10

struct listener {
	struct transfer *transfer;
	enum message_kind kind;
	struct take *best;
	int read_err, write_err;
};

static bool has_failed(const struct listener *listener)
{
	return listener->read_err || listener->write_err;
}

int64_t take_ms(const struct take *take, int64_t ticks)
{
	return take->view.from_ms + TICKS_TO_MS(ticks + ticks * take->view.clock_ppm / 1000000);
}

static void play(void *owner, int rate, const int16_t *samples, size_t count)
{
	struct listener *listener = owner;
	struct transfer *transfer = listener->transfer;

	if (!listener->write_err && !transfer->encoder)
		listener->write_err = transfer_start_sound(transfer, rate, 0);
	if (!listener->write_err)
		listener->write_err = encoder_write(transfer->encoder, samples, count);
}

/* A wide mode gets all that the recording has, since a converter would blunt its top. */
static int rate_for(const struct listener *listener, enum mode_id id)
{
	const int recorded = soundfile_rate(listener->transfer->in);
	const struct mode *mode = mode_get(id);

	if (mode->family != FAMILY_WIDE || recorded <= mode->least_rate)
		return mode->least_rate;
	return recorded <= LINE_MID_RATE ? LINE_MID_RATE : LINE_MAX_RATE;
}

static bool needs_other_rate(const struct listener *listener, const struct take *take)
{
	const struct message_info *info = message_rx_info(take->rx);

	return info && rate_for(listener, info->mode) > take->view.rate;
}

/* Gives the next piece, and moves @at_ms on. */
static size_t read_piece(struct listener *listener, int rate, int64_t *at_ms, int16_t *samples)
{
	struct transfer *transfer = listener->transfer;

	transfer_progress(transfer, "listening", *at_ms, soundfile_length_ms(transfer->in));
	*at_ms += PIECE_MS;
	if (has_failed(listener))
		return 0;
	return soundfile_read(transfer->in, samples, MS_TO_SAMPLES(PIECE_MS, rate));
}

static void pass(struct listener *listener, struct take *take)
{
	int16_t samples[MS_TO_SAMPLES(PIECE_MS, LINE_MAX_RATE)];
	struct transfer *transfer = listener->transfer;
	int64_t at_ms = take->view.from_ms;
	size_t got;

	message_rx_destroy(take->rx);
	take->rx = message_rx_create(transfer->key, listener->kind, take->played ? play : NULL,
				     listener);
	listener->read_err = take->rx ? soundfile_select(transfer->in, &take->view) : -ENOMEM;
	if (take->played && transfer->encoder)
		listener->write_err = transfer_discard_output(transfer);
	if (has_failed(listener))
		return;
	message_rx_set_rate(take->rx, take->view.rate);
	do {
		got = read_piece(listener, take->view.rate, &at_ms, samples);
	} while (got && message_rx_push(take->rx, samples, got) &&
		 !needs_other_rate(listener, take));
	take->report = message_rx_finish(take->rx);
}

/* Every take starts at the lowest rate, where the search for an opening costs least. */
static void make_take(struct listener *listener, struct take *take)
{
	pass(listener, take);
	while (!has_failed(listener) && needs_other_rate(listener, take)) {
		take->view.from_ms = take_ms(take, take->report.start);
		take->view.rate = rate_for(listener, take->report.info.mode);
		pass(listener, take);
	}
}

static bool is_perfect(const struct listener *listener, const struct message_report *report)
{
	return report->result == MESSAGE_COMPLETE &&
	       (listener->kind == MESSAGE_DATA || !report->frames_lost);
}

static bool is_good(const struct listener *listener, const struct message_report *report)
{
	return report->result == MESSAGE_COMPLETE &&
	       (listener->kind == MESSAGE_DATA ||
		report->frames_lost * BAD_SHARE < report->frames_ok);
}

static bool is_better(const struct listener *listener, const struct message_report *a,
		      const struct message_report *b)
{
	if (a->result != b->result)
		return a->result > b->result;
	if (is_good(listener, a) != is_good(listener, b))
		return is_good(listener, a);
	return a->frames_ok > b->frames_ok;
}

/* Leaves in @kept the better of the two, or the only one. Returns whether that is @take. */
static bool keep_better(const struct listener *listener, struct take *kept, struct take *take)
{
	const bool better = !kept->rx || is_better(listener, &take->report, &kept->report);

	message_rx_destroy(better ? kept->rx : take->rx);
	if (better)
		*kept = *take;
	return better;
}

static void correct_clock(struct listener *listener, struct take *take)
{
	for (int i = 0; i < CORRECTIONS && !has_failed(listener); i++) {
		struct take again = { .view = take->view, .number = take->number };

		if (is_perfect(listener, &take->report) ||
		    abs(take->report.clock_ppm) <= HARMLESS_PPM)
			return;
		again.view.from_ms = take_ms(take, take->report.start);
		again.view.clock_ppm += take->report.clock_ppm;
		make_take(listener, &again);
		if (!keep_better(listener, take, &again))
			return;
	}
}

/* Goes from one message to the next until one is good. The first is played if @hopeful. */
static void explore(struct listener *listener, int channel, int clock_ppm, bool hopeful)
{
	struct sound_view view = { channel, NARROW_RATE, clock_ppm, 0 };
	bool more = true, found_best = false;
	int number = 0;

	while (more && !has_failed(listener)) {
		struct take take = { .view = view, .number = ++number, .played = hopeful };

		hopeful = false;
		make_take(listener, &take);
		correct_clock(listener, &take);
		more = take.report.next && !is_good(listener, &take.report);
		view.from_ms = take_ms(&take, take.report.next);
		view.clock_ppm = take.view.clock_ppm;
		found_best |= keep_better(listener, listener->best, &take);
		if (found_best)
			listener->best->messages = number + (take.report.next != 0);
	}
}

static void explore_at_other_speeds(struct listener *listener, int channel)
{
	const struct sound_view view = { .channel = channel, .rate = NARROW_RATE };
	int16_t samples[MS_TO_SAMPLES(PIECE_MS, NARROW_RATE)];
	struct scout *scout = scout_create();
	int64_t at_ms = 0;
	int clock_ppm;
	size_t got;
	bool found;

	listener->read_err = scout ? soundfile_select(listener->transfer->in, &view) : -ENOMEM;
	do {
		got = read_piece(listener, NARROW_RATE, &at_ms, samples);
	} while (got && scout_push(scout, samples, got));
	found = scout && scout_result(scout, &clock_ppm);
	scout_destroy(scout);
	if (found)
		explore(listener, channel, clock_ppm, false);
}

static bool may_improve(const struct listener *listener, int channel)
{
	return channel < soundfile_channels(listener->transfer->in) && !has_failed(listener) &&
	       !is_perfect(listener, &listener->best->report);
}

enum cli_status listen_to(struct transfer *transfer, enum message_kind kind, struct take *best)
{
	struct listener listener = { .transfer = transfer, .kind = kind, .best = best };
	/* Most often the first take is the one, and a file can be begun again if it is not. */
	const bool hopeful = kind == MESSAGE_SPEECH && !outfile_is_direct(transfer->out);

	/* Mixing would not do: the other channel may hold talk, or the signal turned over. */
	for (int channel = 0; may_improve(&listener, channel); channel++)
		explore(&listener, channel, 0, hopeful && !channel);
	if (best->report.result <= MESSAGE_NO_OPENING)
		for (int channel = 0; may_improve(&listener, channel); channel++)
			explore_at_other_speeds(&listener, channel);

	if (kind == MESSAGE_SPEECH && best->report.result >= MESSAGE_INCOMPLETE &&
	    !has_failed(&listener)) {
		if (!best->played) {
			best->played = true;
			pass(&listener, best);
		}
		/* A message of which no speech came still gets a file. */
		play(&listener, message_speech_rate(best->report.info.mode), NULL, 0);
	}
	transfer_end_progress(transfer);
	if (listener.read_err)
		return transfer_read_failed(transfer, listener.read_err);
	return listener.write_err ? transfer_write_failed(transfer, listener.write_err) : CLI_DONE;
}
