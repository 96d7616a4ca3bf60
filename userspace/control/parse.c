// SPDX-License-Identifier: GPL-2.0-or-later
/* Checking what comes in on a control socket. */
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "control/control.h"

/* The kernel's own bound on an errno. */
#define MAX_ERRNO 4095

static bool is_string(const char *bytes, size_t size)
{
	return memchr(bytes, 0, size) && text_is_printable(bytes);
}

int control_parse_order(struct control_order *order, const void *bytes, size_t size)
{
	if (size && *(const uint8_t *)bytes != CONTROL_VERSION)
		return -EPROTONOSUPPORT;
	if (size != sizeof(*order))
		return -EBADMSG;
	memcpy(order, bytes, size);
	if (order->request >= CONTROL_REQUESTS ||
	    !is_string(order->digits, sizeof(order->digits)) ||
	    !is_string(order->name, sizeof(order->name)) ||
	    !is_string(order->device, sizeof(order->device)))
		return -EBADMSG;
	return 0;
}

static bool is_mode(int mode)
{
	return mode == CALL_NO_MODE || (mode >= 0 && mode < MODE_COUNT);
}

static bool is_error(int32_t err)
{
	return err <= 0 && err >= -MAX_ERRNO;
}

static bool are_flags(const struct call_status *status)
{
	return is_bool(&status->muted) && is_bool(&status->far_muted) &&
	       is_bool(&status->dov_heard) && is_bool(&status->may_advise_clear) &&
	       is_bool(&status->speaker_shut) && is_bool(&status->peer_changed) &&
	       is_bool(&status->trust_needs_digits) && is_bool(&status->accept_needs_digits) &&
	       is_bool(&status->grinding) && is_bool(&status->needlessly_clear) &&
	       is_bool(&status->checked) && is_bool(&status->clear_ends_soon);
}

static bool is_status(const struct call_status *status)
{
	return (unsigned int)status->state <= CALL_CLEAR &&
	       (unsigned int)status->fault <= CALL_FAULT_ECHO &&
	       (unsigned int)status->post_quantum <= CALL_PQ_NOT_IN_PAPER &&
	       (unsigned int)status->mic <= CALL_MIC_MUTED && are_flags(status) &&
	       is_string(status->sas, sizeof(status->sas)) &&
	       is_string(status->peer, sizeof(status->peer)) && is_mode(status->tx_mode) &&
	       is_mode(status->rx_mode) && call_line_is_valid(&status->line);
}

static bool are_warnings(const struct warnings *warnings)
{
	for (int i = 0; i < WARNINGS_MAX; i++)
		if (!is_string(warnings->subjects[i], WARNING_SUBJECT_SIZE))
			return false;
	return warnings->raised < WARNING_BIT(WARNINGS);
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
		    !memchr(report->devices[role], 0, CONTROL_NAME_SIZE) ||
		    !is_string(report->labels[role], CONTROL_LABEL_SIZE))
			return -EBADMSG;
	if (!is_error(report->refusal) ||
	    !is_string(report->other_name, sizeof(report->other_name)) ||
	    !are_warnings(&report->warnings))
		return -EBADMSG;
	return is_status(&report->status) ? 0 : -EBADMSG;
}
