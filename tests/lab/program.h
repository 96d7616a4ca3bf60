/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Running other programs, on files in a folder that is removed at exit. Errors end the program. */
#ifndef DOV_LAB_PROGRAM_H
#define DOV_LAB_PROGRAM_H

#include <stddef.h>

struct usage {
	int status; /* as a shell would give it */
	double cpu_seconds;
};

/* The path of a program beside this one, or else in $BUILD. The caller frees it. */
char *program_built(const char *name);
/* The same for dov, not to be freed. */
const char *program_dov(void);

/* Runs @argv, which ends with NULL. NULL for @in or @out means /dev/null, as for its errors. */
struct usage program_run(const char *const argv[], const char *in, const char *out);

/* A program that runs beside this one, and answers on its output what it reads from its input. */
struct child;

struct child *child_start(const char *const argv[]);
void child_write(struct child *child, const void *bytes, size_t size);
void child_read(struct child *child, void *bytes, size_t size);
/* Ends its input, and waits for it. */
void child_stop(struct child *child);

/* The path of a file in the scratch folder. The same name gives the same pointer. */
const char *scratch(const char *name);

void file_write(const char *path, const void *bytes, size_t size);
/* Reads at most @size bytes, and returns how many there were: 0 if there is no such file. */
size_t file_read(const char *path, void *bytes, size_t size);

#endif
