// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "cli/listen.h"
#include "message/dehum.h"
#include "message/scout.h"

#define PIECE_MS 100
#define PIECE_SAMPLES MS_TO_SAMPLES(PIECE_MS, LINE_MAX_RATE)
/* A take that has lost frames is made again if the clock is off by more, so many times at most. */
#define HARMLESS_PPM 150
#define CORRECTIONS 2

struct listener {
	struct transfer *transfer;
	enum message_kind kind;
	struct take *best;
	int read_err, write_err;

	/* The reading that is under way. */
	struct dehum *dehum;
	int rate;
	int64_t at_ms;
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
		listener->write_err = transfer_start_sound(transfer, rate);
	if (!listener->write_err)
		listener->write_err = encoder_write(transfer->encoder, samples, count);
}

static bool is_contact(void *owner, const struct key *sender)
{
	const struct listener *listener = owner;

	return peers_find_key(&listener->transfer->contacts.peers, sender);
}

/* A wide mode gets all that the recording has, since a converter would blunt its top. */
static int rate_for(const struct listener *listener, enum mode_id id)
{
	const int recorded = soundfile_facts(listener->transfer->in)->rate;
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

static size_t read_file(void *file, int16_t *samples, size_t count)
{
	return soundfile_read(file, samples, count);
}

static void start_reading(struct listener *listener, const struct take *take)
{
	struct soundfile *file = listener->transfer->in;

	dehum_destroy(listener->dehum);
	listener->dehum = take->without_hum ? dehum_create(read_file, file, take->view.rate) : NULL;
	listener->rate = take->view.rate;
	listener->at_ms = take->view.from_ms;
	if (!listener->read_err)
		listener->read_err = take->without_hum && !listener->dehum ?
					     -ENOMEM :
					     soundfile_select(file, &take->view);
}

static size_t read_piece(struct listener *listener, int16_t samples[PIECE_SAMPLES])
{
	const size_t count = MS_TO_SAMPLES(PIECE_MS, listener->rate);
	struct transfer *transfer = listener->transfer;

	if (has_failed(listener))
		return 0;
	transfer_progress(transfer, "listening", listener->at_ms,
			  soundfile_facts(transfer->in)->length_ms);
	listener->at_ms += PIECE_MS;
	return listener->dehum ? dehum_read(listener->dehum, samples, count) :
				 soundfile_read(transfer->in, samples, count);
}

static void pass(struct listener *listener, struct take *take)
{
	struct transfer *transfer = listener->transfer;
	int16_t samples[PIECE_SAMPLES];
	size_t got;

	message_rx_destroy(take->rx);
	take->rx = message_rx_create(transfer->key, transfer->identity, listener->kind,
				     take->played ? play : NULL, listener);
	if (!take->rx) {
		listener->read_err = -ENOMEM;
		return;
	}
	/* Whoever has set a shared key counts on it to shut out strangers. */
	if (transfer->key)
		message_rx_screen(take->rx, is_contact);
	if (take->played && transfer->encoder)
		listener->write_err = transfer_discard_output(transfer);
	start_reading(listener, take);
	message_rx_set_rate(take->rx, take->view.rate);
	do {
		got = read_piece(listener, samples);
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

static bool is_opened(const struct take *take)
{
	return take->report.result >= MESSAGE_INCOMPLETE;
}

static bool is_perfect(const struct listener *listener, const struct message_report *report)
{
	return report->result == MESSAGE_COMPLETE &&
	       (listener->kind == MESSAGE_DATA || !report->frames_lost);
}

static bool is_better(const struct message_report *a, const struct message_report *b)
{
	return a->result != b->result ? a->result > b->result : a->frames_ok > b->frames_ok;
}

/* Leaves in @kept the better of the two, or the only one. Returns whether that is @take. */
static bool keep_better(struct take *kept, struct take *take)
{
	const bool better = !kept->rx || is_better(&take->report, &kept->report);

	message_rx_destroy(better ? kept->rx : take->rx);
	if (better)
		*kept = *take;
	return better;
}

static void correct_clock(struct listener *listener, struct take *take)
{
	for (int i = 0; i < CORRECTIONS && !has_failed(listener); i++) {
		struct take again = { .view = take->view,
				      .without_hum = take->without_hum,
				      .number = take->number };

		if (is_perfect(listener, &take->report) ||
		    abs(take->report.clock_ppm) <= HARMLESS_PPM)
			return;
		again.view.from_ms = take_ms(take, take->report.start);
		again.view.clock_ppm += take->report.clock_ppm;
		make_take(listener, &again);
		if (!keep_better(take, &again))
			return;
	}
}

/* Goes from one message to the next until one is complete, starting as @plan says. */
static void explore(struct listener *listener, struct take plan)
{
	bool more = true, found_best = false;

	for (plan.number = 1; more && !has_failed(listener); plan.number++) {
		struct take take = plan;

		make_take(listener, &take);
		correct_clock(listener, &take);
		more = take.report.next && take.report.result != MESSAGE_COMPLETE;
		plan.view.from_ms = take_ms(&take, take.report.next);
		plan.view.clock_ppm = take.view.clock_ppm;
		plan.played = false;
		found_best |= keep_better(listener->best, &take);
		if (found_best)
			listener->best->messages = plan.number + (take.report.next != 0);
	}
}

static bool has_hum(struct listener *listener, struct take plan)
{
	int16_t samples[PIECE_SAMPLES];

	plan.without_hum = true;
	start_reading(listener, &plan);
	while (read_piece(listener, samples))
		if (dehum_found_hum(listener->dehum))
			return true;
	return false;
}

/* Returns a scout for scout_destroy(), or NULL. A @hasty one stops at any sign of a signal. */
static struct scout *send_scout(struct listener *listener, const struct take *plan, bool hasty)
{
	struct scout *scout = scout_create();
	int16_t samples[PIECE_SAMPLES];
	size_t got;

	if (!scout) {
		listener->read_err = -ENOMEM;
		return NULL;
	}
	start_reading(listener, plan);
	do {
		got = read_piece(listener, samples);
	} while (got && scout_push(scout, samples, got) && !(hasty && scout_saw_signal(scout)));
	return scout;
}

/* Explores at the speed that a scout finds, or else at its next guess. */
static void try_other_speed(struct listener *listener, struct take plan)
{
	const struct take *best = listener->best;
	struct scout *scout = send_scout(listener, &plan, false);
	int clocks_ppm[SCOUT_GUESSES];
	const int guesses = scout ? scout_result(scout, clocks_ppm) : 0;

	scout_destroy(scout);
	for (int i = 0; i < guesses; i++) {
		plan.view.clock_ppm = clocks_ppm[i];
		if (is_opened(best) &&
		    (i || abs(plan.view.clock_ppm - best->view.clock_ppm) <= HARMLESS_PPM))
			return;
		explore(listener, plan);
	}
}

/* One pass tells whether there is any signal, at another speed or under hum. */
static bool has_signal(struct listener *listener, struct take plan)
{
	struct scout *scout;
	bool seen;

	/* The spotters hear nothing above 1600 Hz. */
	plan.without_hum = plan.view.rough = true;
	scout = send_scout(listener, &plan, true);
	seen = scout && scout_saw_signal(scout);
	scout_destroy(scout);
	return seen;
}

/* What costs more than a plain take, and is tried only after that. */
static void try_harder(struct listener *listener, struct take plan)
{
	const struct take *best = listener->best;

	if (best->report.result == MESSAGE_NOT_FOUND && !has_signal(listener, plan))
		return;
	plan.without_hum = has_hum(listener, plan);
	if (plan.without_hum)
		explore(listener, plan);
	/* A voiced opening may come through at a speed at which little else does. */
	if (is_opened(best) ? is_perfect(listener, &best->report) ||
				      best->report.frames_ok > best->report.frames_lost :
			      best->report.result > MESSAGE_NO_OPENING)
		return;
	try_other_speed(listener, plan);
}

static bool may_improve(const struct listener *listener, int channel)
{
	return channel < soundfile_facts(listener->transfer->in)->channels &&
	       !has_failed(listener) && !is_perfect(listener, &listener->best->report);
}

static void search_track(struct listener *listener)
{
	/* Most often the first take is the one, and a file can be begun again if it is not. */
	struct take plan = { .view.rate = NARROW_RATE,
			     .played = listener->kind == MESSAGE_SPEECH &&
				       !outfile_is_direct(listener->transfer->out) };

	/* Mixing would not do: the other channel may hold talk, or the signal turned over. */
	for (; may_improve(listener, plan.view.channel); plan.view.channel++) {
		explore(listener, plan);
		plan.played = false;
	}
	for (plan.view.channel = 0; may_improve(listener, plan.view.channel); plan.view.channel++)
		try_harder(listener, plan);
}

enum cli_status listen_to(struct transfer *transfer, enum message_kind kind, struct take *best)
{
	struct listener listener = { .transfer = transfer, .kind = kind, .best = best };
	const int tracks = soundfile_facts(transfer->in)->tracks;

	for (int track = 0; track < tracks && !is_opened(best); track++)
		if (!track || !soundfile_use_track(transfer->in, track))
			search_track(&listener);
	if (kind == MESSAGE_SPEECH && best->report.frames_ok && !best->played &&
	    !has_failed(&listener)) {
		best->played = true;
		pass(&listener, best);
	}
	dehum_destroy(listener.dehum);
	transfer_end_progress(transfer);
	if (listener.read_err)
		return transfer_read_failed(transfer, listener.read_err);
	return listener.write_err ? transfer_write_failed(transfer, listener.write_err) : CLI_DONE;
}
