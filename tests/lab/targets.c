// SPDX-License-Identifier: GPL-2.0-or-later
#include "lab/targets.h"
#include "base/util.h"

#define QUICK (~0U)
#define NUMBERED_COUNT (MODE_3200 + 1)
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

size_t target_codec_count(void)
{
	return ARRAY_SIZE(codecs);
}

size_t target_count(void)
{
	return ARRAY_SIZE(codecs) + NUMBERED_COUNT * ARRAY_SIZE(faults);
}

struct target target_get(size_t row)
{
	struct target target;

	if (row < ARRAY_SIZE(codecs))
		return codecs[row];
	row -= ARRAY_SIZE(codecs);
	target = faults[row / NUMBERED_COUNT];
	target.mode = row % NUMBERED_COUNT;
	return target;
}

double target_limit(const struct target *target, const struct trial *trial)
{
	return target->percent + 100 * target->seconds / trial->seconds;
}

struct trial target_trial(size_t row, uint32_t seed)
{
	struct target target = target_get(row);

	return (struct trial){ target.mode, target.chain, TARGET_SECONDS, seed * 1000 + row,
			       .offset = TRIAL_ANY_OFFSET };
}
