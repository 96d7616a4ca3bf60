// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "dov-lab/command.h"
#include "lab/rig.h"

#define DEFAULT_SECONDS 30

static const char *mode_name(int mode)
{
	return mode == CALL_NO_MODE ? "-" : mode_get(mode)->name;
}

static void print_status(const struct rig *rig, int side)
{
	const struct call_status *status = &rig->party[side].status;

	printf("%7.2f s  %c  %-7s  digits %-6s  sends %-4s  receives %-4s  %2d dB", rig_time(rig),
	       'A' + side, call_state_name(status->state), *status->sas ? status->sas : "-",
	       mode_name(status->tx_mode), mode_name(status->rx_mode), status->line.snr_db);
	if (status->fault)
		printf("  fault %d", status->fault);
	putchar('\n');
}

static void print_tally(const struct tally *tally, int side)
{
	printf("%c to %c: %ld frames arrived, %ld lost (%.2f %%), %ld wrong, %ld changes of mode\n",
	       'A' + side, 'B' - side, tally->arrived, tally->skipped, tally_lost_percent(tally),
	       tally->wrong, tally->switches);
}

int command_call(const struct options *options)
{
	const char *mode = options->args[0];
	double seconds = options->trial.seconds ? options->trial.seconds : DEFAULT_SECONDS;
	struct rig *rig = rig_create(&(struct rig_settings){
		.chain = { options->args[1], options->args[2] },
		.delay_ms = options->delay_ms,
		.mode = strcmp(mode, "auto") != 0 ? parse_mode(mode) : CALL_MODE_AUTO,
		.seed = options->trial.seed,
		.rate = options->trial.rate,
		.ml_kem = true,
	});
	bool good;

	rig_start(rig, options->lag);
	while (rig_time(rig) < options->lag + seconds) {
		rig_step(rig);
		for (int side = 0; side < 2; side++) {
			if (rig->party[side].events)
				print_status(rig, side);
			rig->party[side].events = 0;
		}
	}
	good = rig_is_secure(rig);
	for (int side = 0; side < 2; side++)
		print_tally(&rig->party[side].tally, side);
	rig_destroy(rig);
	return !good;
}
