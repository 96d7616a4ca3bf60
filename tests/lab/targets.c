// SPDX-License-Identifier: GPL-2.0-or-later
#include "lab/targets.h"
#include "base/util.h"

#define QUICK (~0U)
#define BASIC_COUNT (MODE_3200 + 1)
/* Beyond a gap itself, the time that the receiver may take to come back. */
#define RECOVERY 0.4

static const struct target codecs[] = {
	{ MODE_PAPER_LOW, "amr:12.2", .percent = 0.5 },
	{ MODE_PAPER_LOW, "amrdtx:12.2", 0.5, .quick = QUICK },
	{ MODE_PAPER_LOW, "speex:11", .percent = 0.5 },
	{ MODE_PAPER_LOW, "silk:12", .percent = 0.5 },
	{ MODE_PAPER_HIGH, "opus:24", 0.2, .quick = QUICK },
	{ MODE_PAPER_HIGH, "mumble", .percent = 0.2 },
	{ MODE_700, "gsm", .percent = 0.5 },
	{ MODE_700, "g729", .percent = 0.5 },
	{ MODE_700, "amrdtx:7.95", .percent = 0.5 },
	{ MODE_700, "amrdtx:5.9", 0.5, .quick = QUICK },
	{ MODE_700, "amrdtx:4.75", 3, .quick = QUICK },
	{ MODE_700, "amrwb:6.6", .percent = 0.5 },
	{ MODE_700, "opus:24:3", .percent = 0.5 },
	{ MODE_1200, "gsm", 0.5, .quick = QUICK },
	{ MODE_1200, "g729", 0.5, .quick = QUICK },
	{ MODE_1200, "silk:12", .percent = 0.5 },
	{ MODE_1200, "amr:12.2,amr:12.2", .percent = 0.5 },
	{ MODE_1200, "amrwb:8.85", .percent = 0.5 },
	{ MODE_1200, "amrdtx:7.95", .percent = 1.5 },
	{ MODE_1200, "opus:24:3", .percent = 1.5 },
	{ MODE_2400, "amrdtx:12.2", 0.5, .quick = QUICK },
	{ MODE_2400, "amrdtx:10.2", .percent = 0.5 },
	{ MODE_2400, "speex:11", .percent = 0.5 },
	{ MODE_2400, "amrwb:12.65", .percent = 0.5 },
	{ MODE_2400, "opus:12", .percent = 0.5 },
	{ MODE_2400, "silk:12", .percent = 1.5 },
	{ MODE_2400, "opus:24:3", .percent = 1.5 },
	{ MODE_3200, "opus:16", .percent = 0.5 },
	{ MODE_3200, "apm,opus:24", .percent = 0.5 },
	{ MODE_3200, "amrwb:23.85", .percent = 0.5 },
	{ MODE_3200, "mumble", .percent = 0.5 },
	{ MODE_3200, "signal", 0.5, .quick = QUICK },
	{ MODE_3200, "amrdtx:12.2", .percent = 2 },
};

static const struct target faults[] = {
	{ .chain = "opus:24,drift:300", .percent = 0.5, .quick = MODE_BIT(MODE_3200) },
	{ .chain = "drift:-300,opus:24", .percent = 0.5, .quick = MODE_BIT(MODE_700) },
	{ .chain = "opus:24,invert", .percent = 0.5 },
	{ .chain = "gain:-30,opus:24", .percent = 0.5 },
	{ .chain = "opus:24,gain:-30", .percent = 0.5 },
	{ .chain = "gain:12,opus:24", .percent = 0.5 },
	{ .chain = "opus:24,gain:12", .percent = 0.5 },
	{ .chain = "opus:24,delay:1234.56", .percent = 0.5 },
	{ .chain = "opus:24,noise:-45", .percent = 0.5 },
	{ .chain = "opus:24,slip:2", .percent = 4, .quick = MODE_BIT(MODE_2400) },
	{ .chain = "opus:24,gap:9:0.1", .seconds = 0.1 + RECOVERY },
	{ .chain = "opus:24,gap:9:2",
	  .seconds = 2 + RECOVERY,
	  .quick = MODE_BIT(MODE_1200),
	  .in_message = true },
	{ .chain = "gap:9:70,opus:24", .seconds = 70 + RECOVERY },
	{ .chain = "opus:24,cut:0:0.5", .quick = MODE_BIT(MODE_2400), .in_message = true },
};

/* The same faults, in the same order. */
static const struct target wide_faults[ARRAY_SIZE(faults)] = {
	{ MODE_9600, "opus:32,drift:300", .percent = 0.5, .quick = QUICK },
	{ MODE_9600, "drift:-300,opus:32", .percent = 0.5 },
	{ MODE_9600, "opus:32,invert", .percent = 0.5 },
	{ MODE_9600, "gain:-30,opus:32", .percent = 0.5 },
	{ MODE_9600, "opus:32,gain:-30", .percent = 0.5 },
	{ MODE_9600, "gain:12,opus:32", .percent = 0.5 },
	{ MODE_9600, "opus:32,gain:12", .percent = 0.5 },
	{ MODE_9600, "opus:32,delay:1234.56", .percent = 0.5 },
	{ MODE_9600, "opus:32,noise:-45", .percent = 0.5 },
	{ MODE_9600, "opus:32,slip:2", .percent = 4, .quick = QUICK },
	{ MODE_9600, "opus:32,gap:9:0.1", .seconds = 0.1 + RECOVERY },
	{ MODE_9600, "opus:32,gap:9:2", .seconds = 2 + RECOVERY, .in_message = true },
	{ MODE_9600, "gap:9:70,opus:32", .seconds = 70 + RECOVERY },
	/* This line alone loses a frame now and then. The allowance is less than what is cut. */
	{ MODE_9600, "opus:32,cut:0:0.5", .seconds = 0.2, .in_message = true },
};

static const struct target suppressors[] = {
	{ MODE_700_VOICED, "rnnoise,opus:32", 1, .quick = QUICK, .slow = true },
	{ MODE_700_VOICED, "rnnoise2,opus:32", 1, .quick = QUICK, .slow = true },
	{ MODE_700_VOICED, "rnnoise,mumble", 1, .slow = true },
	{ MODE_700_VOICED, "rnnoise2,opus:16", 1, .slow = true },
	{ MODE_700_VOICED, "rnnoise2,apm,opus:24", 2, .slow = true },
	{ MODE_700_VOICED, "rnnoise2,amrwb:12.65", 4, .slow = true },
	{ MODE_1200_VOICED, "rnnoise,opus:32", 3, .slow = true },
	{ MODE_1200_VOICED, "rnnoise2,opus:32", 3, .slow = true },
	{ MODE_7200_FULL, "aec3ns,opus:32", 0.5, .slow = true },
	{ MODE_12000_STEADY, "speexns,mumble", .percent = 2 },
	{ MODE_700_VOICED, "gtcrn,opus:32", 1, .slow = true },
};

static const struct target aims[] = {
	{ MODE_12000, "opus:32", .percent = 2, .in_message = true },
};

/* A row's number gives its seed, so new rows go at the end. */
#define FIRST_FAULT ARRAY_SIZE(codecs)
#define FIRST_WIDE_FAULT (FIRST_FAULT + BASIC_COUNT * ARRAY_SIZE(faults))
#define FIRST_SUPPRESSOR (FIRST_WIDE_FAULT + ARRAY_SIZE(wide_faults))
#define FIRST_AIM (FIRST_SUPPRESSOR + ARRAY_SIZE(suppressors))

size_t target_fault_count(void)
{
	return ARRAY_SIZE(faults);
}

size_t target_fault_row(size_t fault, enum mode_id mode)
{
	return mode < BASIC_COUNT ? FIRST_FAULT + BASIC_COUNT * fault + mode :
				    FIRST_WIDE_FAULT + fault;
}

size_t target_count(void)
{
	return FIRST_AIM + ARRAY_SIZE(aims);
}

struct target target_get(size_t row)
{
	struct target target;

	if (row >= FIRST_AIM)
		return aims[row - FIRST_AIM];
	if (row >= FIRST_SUPPRESSOR)
		return suppressors[row - FIRST_SUPPRESSOR];
	if (row >= FIRST_WIDE_FAULT)
		return wide_faults[row - FIRST_WIDE_FAULT];
	if (row < FIRST_FAULT)
		return codecs[row];
	row -= FIRST_FAULT;
	target = faults[row / BASIC_COUNT];
	target.mode = row % BASIC_COUNT;
	return target;
}

double target_limit(const struct target *target, const struct trial *trial)
{
	return target->percent + 100 * target->seconds / trial->seconds;
}

struct trial target_trial(size_t row, uint32_t seed)
{
	struct target target = target_get(row);

	return (struct trial){ target.mode, target.chain,
			       target.slow ? TARGET_SHORT_SECONDS : TARGET_SECONDS,
			       seed * 1000 + row, .offset = TRIAL_ANY_OFFSET };
}
