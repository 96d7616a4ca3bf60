// SPDX-License-Identifier: GPL-2.0-or-later
/* Checking what comes in on a control socket. */
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "control/control.h"

/* The kernel's own bound on an errno. */
#define MAX_ERRNO 4095

int control_parse_request(const void *bytes, size_t size)
{
	const uint8_t *request = bytes;

	if (size && request[0] != CONTROL_VERSION)
		return -EPROTONOSUPPORT;
	return size == 2 && request[1] < CONTROL_REQUESTS ? request[1] : -EBADMSG;
}

static bool is_string(const char *bytes, size_t size)
{
	return memchr(bytes, 0, size) && text_is_printable(bytes);
}

static bool is_bool(const bool *value)
{
	return *(const unsigned char *)value <= 1;
}

static bool is_mode(int mode)
{
	return mode == CALL_NO_MODE || (mode >= 0 && mode < MODE_COUNT);
}

static bool is_error(int32_t err)
{
	return err <= 0 && err >= -MAX_ERRNO;
}

static bool is_status(const struct call_status *status)
{
	const struct call_line *line = &status->line;

	return (unsigned int)status->state <= CALL_CLEAR &&
	       (unsigned int)status->fault <= CALL_FAULT_ABANDONED &&
	       (unsigned int)status->mic <= CALL_MIC_MUTED && is_bool(&status->muted) &&
	       is_string(status->sas, sizeof(status->sas)) &&
	       is_string(status->peer, sizeof(status->peer)) && is_mode(status->tx_mode) &&
	       is_mode(status->rx_mode) && is_bool(&line->carrier) && is_bool(&line->clipped) &&
	       is_bool(&line->gated) && is_bool(&line->echoed);
}

int control_parse_report(struct control_report *report, const void *bytes, size_t size)
{
	if (size != sizeof(*report))
		return -EPROTONOSUPPORT;
	memcpy(report, bytes, size);
	if (report->version != CONTROL_VERSION)
		return -EPROTONOSUPPORT;
	for (int role = 0; role < STREAM_ROLES; role++)
		if (!is_error(report->errors[role]) ||
		    !memchr(report->devices[role], 0, CONTROL_NAME_SIZE))
			return -EBADMSG;
	return is_error(report->refusal) && is_status(&report->status) ? 0 : -EBADMSG;
}
