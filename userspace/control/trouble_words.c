// SPDX-License-Identifier: GPL-2.0-or-later
#include "control/trouble_words.h"

const char *words_rx_trouble(enum line_trouble trouble)
{
	switch (trouble) {
	case TROUBLE_SUPPRESSOR:
		return "A noise suppressor at the far end seems to remove most of their signal. If they turn it off in their calling program, their voice can be far more natural.";
	case TROUBLE_CANCELLER:
		return "An echo canceller at the far end seems to mute their signal. If they turn it off in their calling program, the call starts sooner and has fewer gaps; dov itself cancels the room's echo.";
	case TROUBLE_GATE:
		return "Their signal is gated: a voice gate at the far end seems to cut it. If they turn off voice activation in their calling program, so that it always sends, the gaps end.";
	case TROUBLE_CLIPPING:
		return "Their signal is clipped. With the calling program's volume at 100 % or less, at both ends, less is lost.";
	case TROUBLE_ECHO:
		return "Your own signal is echoed back, and covers theirs. It stops if both calling programs have Secure as microphone and as speaker, with no monitoring or sidetone.";
	case TROUBLE_POOR:
		return "The line from the far end is poor, and no setting seems to blame. A better connection, codec or bit rate would carry their voice better.";
	default:
		return "";
	}
}

const char *words_tx_trouble(enum line_trouble trouble)
{
	switch (trouble) {
	case TROUBLE_SUPPRESSOR:
		return "A noise suppressor at your end seems to remove most of your signal. If you turn it off in your calling program, your voice can be far more natural.";
	case TROUBLE_UNHEARD:
		return "The far end has dov, but does not hear yours. Look at your end: your calling program must have Secure as its microphone, unmuted and with its sound processing off.";
	default:
		return "";
	}
}

const char *words_trouble_name(enum line_trouble trouble)
{
	static const char *const names[LINE_TROUBLES] = {
		[TROUBLE_NONE] = "",	       [TROUBLE_SUPPRESSOR] = "noise-suppressor",
		[TROUBLE_UNHEARD] = "unheard", [TROUBLE_CANCELLER] = "echo-canceller",
		[TROUBLE_GATE] = "voice-gate", [TROUBLE_CLIPPING] = "clipping",
		[TROUBLE_ECHO] = "own-echo",   [TROUBLE_POOR] = "poor-line",
	};

	return names[trouble];
}
