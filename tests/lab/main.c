// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <string.h>

#include "lab/line.h"

int main(int argc, char **argv)
{
	struct sound in, out;

	if (argc != 5 || strcmp(argv[1], "line") != 0) {
		puts("usage: dov-lab line CHAIN IN OUT\n\nStages:");
		line_list_stages(stdout);
		return 2;
	}
	in = sound_load(argv[3]);
	out = line_pass(argv[2], 1, &in);
	sound_save(&out, argv[4]);
	sound_free(&in);
	sound_free(&out);
	return 0;
}
