/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measured tables in the manual. A page holds the lines "<!-- measured: NAME -->" and
 * "<!-- end -->", and what stands between them is replaced.
 */
#ifndef DOV_MEASURE_PAGE_H
#define DOV_MEASURE_PAGE_H

#include <stdbool.h>
#include <stdio.h>

struct table {
	FILE *file; /* print the Markdown here */
	char *text;
	size_t size;
};

void table_open(struct table *table);

/* Prints the line under a heading of @columns. */
void table_rule(struct table *table, int columns);

/* Prints the table, and puts it into @folder/@page. An error ends the program. */
void table_close(struct table *table, const char *folder, const char *page, const char *name);

/* What follows a figure in its cell. */
static inline const char *verdict(bool held)
{
	return held ? "" : " (**missed**)";
}

#endif
