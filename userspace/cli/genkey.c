// SPDX-License-Identifier: GPL-2.0-or-later
/* genkey: prints a new shared key. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "store/keyfile.h"

struct secret {
	uint8_t key[KEY_BYTES];
	char line[KEYFILE_LINE_SIZE];
};

/* `dov genkey >FILE` has the shell create the file, as a rule for all to read. */
static void make_output_private(void)
{
	struct stat info;

	if (!fstat(STDOUT_FILENO, &info) && S_ISREG(info.st_mode) &&
	    info.st_mode & (S_IRWXG | S_IRWXO) && fchmod(STDOUT_FILENO, S_IRUSR | S_IWUSR))
		log_warn("other users can read the key's file, and dov cannot change that: %s",
			 strerror(errno));
}

static enum cli_status genkey(const struct cli_args *args)
{
	struct secret *secret = secret_alloc(sizeof(*secret));
	ssize_t length, written;
	int err;

	(void)args;
	if (!secret)
		return cli_fail("out of locked memory");
	make_output_private();
	random_system(NULL, secret->key, sizeof(secret->key));
	length = (ssize_t)keyfile_format(KEYFILE_SHARED, secret->key, secret->line);
	/* Not through stdio, whose buffer is neither locked nor wiped. */
	written = write(STDOUT_FILENO, secret->line, length);
	err = written < 0 ? errno : ENOSPC;
	secret_free(secret);
	return written == length ? CLI_DONE : cli_fail("cannot write the key: %s", strerror(err));
}

const struct cli_command cli_genkey = {
	.name = "genkey",
	.summary = "Print a new shared key",
	.details =
		"Save it with 'dov genkey > FILE', which makes FILE readable by you alone, and hand\n"
		"the other person a copy in a way that you trust. Messages need a shared key.\n"
		"Calls do not, but can use one.",
	.run = genkey,
};
