// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "measure/page.h"
#include "lab/program.h"
#include "lab/support.h"

#define MAX_PAGE_BYTES (1 << 20)

void table_open(struct table *table)
{
	table->file = must(open_memstream(&table->text, &table->size));
}

void table_rule(struct table *table, int columns)
{
	while (columns--)
		fputs("|---", table->file);
	fputs("|\n", table->file);
}

static void replace(const char *path, const char *name, const char *table)
{
	char *page = must(calloc(MAX_PAGE_BYTES + 1, 1)), *draft = format("%s.new", path);
	char *mark = format("<!-- measured: %s -->\n", name), *start, *end, *changed;

	file_read(path, page, MAX_PAGE_BYTES);
	start = strstr(page, mark);
	end = start ? strstr(start, "<!-- end -->") : NULL;
	if (!end)
		errx(1, "%s has no place for the table \"%s\"", path, name);
	changed = format("%.*s%s\n%s\n%s", (int)(start - page), page, mark, table, end);
	file_write(draft, changed, strlen(changed));
	if (rename(draft, path))
		err(1, "%s", path);
	free(page);
	free(draft);
	free(mark);
	free(changed);
}

void table_close(struct table *table, const char *folder, const char *page, const char *name)
{
	char *path = format("%s/%s", folder, page);
	/* Parts that run side by side may share a page. */
	int lock = open(folder, O_RDONLY);

	fclose(table->file);
	puts(table->text);
	if (lock < 0 || flock(lock, LOCK_EX))
		err(1, "%s", folder);
	replace(path, name, table->text);
	close(lock);
	free(path);
	free(table->text);
}
