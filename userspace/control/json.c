// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "control/device_name.h"
#include "control/json.h"
#include "control/trouble_words.h"
#include "control/words.h"

/* Room for every warning and the advice, even if each of their bytes needed an escape. */
struct line {
	char text[(WARNINGS + 2) * sizeof(struct words) * 2];
	size_t used;
};

static PRINTF_LIKE(2) void put(struct line *line, const char *format, ...)
{
	va_list values;

	va_start(values, format);
	vsnprintf(line->text + line->used, sizeof(line->text) - line->used, format, values);
	va_end(values);
	line->used += strlen(line->text + line->used);
}

/* No string here holds a control character. */
static void put_escaped(struct line *line, const char *string)
{
	for (; *string; string++)
		put(line, "%s%c", *string == '"' || *string == '\\' ? "\\" : "", *string);
}

/* The empty string is null. */
static void put_string(struct line *line, const char *name, const char *string)
{
	put(line, ",\"%s\":%s", name, *string ? "\"" : "null");
	put_escaped(line, string);
	put(line, "%s", *string ? "\"" : "");
}

static void put_bool(struct line *line, const char *name, bool value)
{
	put(line, ",\"%s\":%s", name, value ? "true" : "false");
}

static void put_mode(struct line *line, const char *name, int mode)
{
	put_string(line, name, mode == CALL_NO_MODE ? "" : mode_get(mode)->name);
}

static void put_warnings(struct line *line, const char *name, const struct warnings *warnings,
			 uint32_t which)
{
	const char *before = "\"";

	put(line, ",\"%s\":", name);
	for (int warning = 0; warning < WARNINGS; warning++) {
		if (!(warnings->raised & which & WARNING_BIT(warning)))
			continue;
		put(line, "%s", before);
		put_escaped(line, words_warning(warnings, warning).text);
		before = " ";
	}
	put(line, "%s", warnings->raised & which ? "\"" : "null");
}

void json_print_report(FILE *to, const struct control_report *report)
{
	static const char *const mics[] = {
		[CALL_MIC_OPEN] = "open",
		[CALL_MIC_PEER_CHANGED] = "peer-changed",
		[CALL_MIC_UNTRUSTED] = "untrusted",
		[CALL_MIC_NOT_POST_QUANTUM] = "not-post-quantum",
		[CALL_MIC_MUTED] = "muted",
	};
	const struct call_status *status = &report->status;
	struct line line = { .used = 0 };

	put(&line, "{\"time\":%.2f", (double)status->samples / TICKS_PER_SECOND);
	put_string(&line, "state", call_state_name(status->state));
	put_string(&line, "sas", status->sas);
	put_string(&line, "peer", status->peer);
	put_mode(&line, "tx_mode", status->tx_mode);
	put_mode(&line, "rx_mode", status->rx_mode);
	put(&line, ",\"frames_ok\":%" PRIu64 ",\"frames_lost\":%" PRIu64, status->frames_ok,
	    status->frames_lost);
	put_bool(&line, "authenticated",
		 status->tx_mode != CALL_NO_MODE && !mode_get(status->tx_mode)->paper);
	put_string(&line, "mic", mics[status->mic]);
	put(&line, ",\"snr_db\":%d,\"loss_percent\":%d", status->line.snr_db,
	    status->line.loss_percent);
	put_string(&line, "fault", words_fault_name(status->fault));
	put_string(&line, "message", words_advice(report).text);
	put_bool(&line, "peer_changed", status->peer_changed);
	put_warnings(&line, "warning", &report->warnings, WARNINGS_PROPER);
	put_string(&line, "rx_trouble", words_trouble_name(status->line.rx_trouble));
	put_string(&line, "tx_trouble", words_trouble_name(status->line.tx_trouble));
	put_bool(&line, "checked", status->checked);
	put_warnings(&line, "notice", &report->warnings, ~WARNINGS_PROPER);
	put_bool(&line, "post_quantum", status->post_quantum == CALL_PQ_YES);
	put_string(&line, "post_quantum_state", words_post_quantum_name(status->post_quantum));
	put_string(&line, "microphone", device_name(report, STREAM_MIC).text);
	put_string(&line, "speaker", device_name(report, STREAM_SPEAKER).text);
	put_bool(&line, "far_end_muted", status->far_muted);
	put_bool(&line, "program_muted", status->line.near_muted);
	put(&line, "}\n");
	fwrite(line.text, 1, line.used, to);
	fflush(to);
}
