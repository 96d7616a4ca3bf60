// SPDX-License-Identifier: GPL-2.0-or-later
/* id: this computer's public key, as a line of text or as a QR code. */
#include <errno.h>
#include <qrencode.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "helper/keys.h"
#include "store/keyfile.h"

/* In modules, as ISO/IEC 18004 asks. */
#define QUIET_ZONE 4
#define WHITE_ON_BLACK "\033[97;40m"
#define PLAIN "\033[0m"

enum {
	OPTION_QR
};

static bool is_dark(const QRcode *code, int x, int y)
{
	return x >= 0 && x < code->width && y >= 0 && y < code->width &&
	       code->data[y * code->width + x] & 1;
}

/* A character holds two modules, one above the other, and its ink is the light ones. */
static enum cli_status print_qr(const char *text)
{
	static const char *const blocks[2][2] = { { "█", "▀" }, { "▄", " " } };
	QRcode *code = QRcode_encodeString8bit(text, 0, QR_ECLEVEL_L);
	const bool terminal = isatty(STDOUT_FILENO);

	if (!code)
		return cli_fail("cannot make a QR code: %s", strerror(errno));
	for (int y = -QUIET_ZONE; y < code->width + QUIET_ZONE; y += 2) {
		fputs(terminal ? WHITE_ON_BLACK : "", stdout);
		for (int x = -QUIET_ZONE; x < code->width + QUIET_ZONE; x++)
			fputs(blocks[is_dark(code, x, y)][is_dark(code, x, y + 1)], stdout);
		puts(terminal ? PLAIN : "");
	}
	QRcode_free(code);
	return CLI_DONE;
}

static enum cli_status print_id(const struct cli_args *args)
{
	char line[KEYFILE_LINE_SIZE];
	struct key public;

	if (!keys_load_public(&public))
		return CLI_FAILED;
	line[keyfile_format(KEYFILE_PUBLIC, public.bytes, line) - 1] = '\0';
	if (args->option[OPTION_QR] && print_qr(line))
		return CLI_FAILED;
	puts(line);
	return CLI_DONE;
}

const struct cli_command cli_id = {
	.name = "id",
	.summary = "Print your public identity, for others to trust",
	.details =
		"It is no secret. Hand it over by a way that nobody can alter; the other person\n"
		"runs 'dov trust NAME --id TEXT', and their calls with you need no digits.",
	.options = { [OPTION_QR] = { .name = "qr", .help = "draw it as a QR code too" } },
	.run = print_id,
};
