/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The subcommands of dov-lab. Each returns the exit status. */
#ifndef DOV_LAB_COMMAND_H
#define DOV_LAB_COMMAND_H

#include "lab/trial.h"

struct options {
	char **args; /* as many as the subcommand's usage allows, then NULL */
	struct trial trial; /* what the options say of it; seconds is 0 if they do not */
	bool program;
	bool quick;
	bool no_bare;
	int calls; /* 0 if the options do not say */
	int jobs;
	double delay_ms;
	double lag;
};

/* An unknown name ends the program. */
enum mode_id parse_mode(const char *name);

int command_line(const struct options *options);
int command_loss(const struct options *options);
int command_targets(const struct options *options);
int command_call(const struct options *options);
int command_speech(const struct options *options);
int command_score(const struct options *options);
int command_readers(const struct options *options);
int command_estoi(const struct options *options);
int command_table(const struct options *options);
int command_measure(const struct options *options);

#endif
