// SPDX-License-Identifier: GPL-2.0-or-later
/* dov-tray with no display: prints the icon, the helper and the title that it would show. */
#include <glib.h>
#include <stdio.h>

#include "tray/helpers.h"

static void print(const struct sight *sight)
{
	printf("%s %d %s\n", look_icon(look_of(sight)), sight->pid, look_title(sight).text);
	fflush(stdout);
}

int main(void)
{
	helpers_follow(print);
	for (;;)
		g_main_context_iteration(NULL, TRUE);
}
