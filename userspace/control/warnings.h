/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What makes a call less safe than its state suggests. Several warnings can hold at once.
 * A notice only tells what dov has done.
 */
#ifndef DOV_CONTROL_WARNINGS_H
#define DOV_CONTROL_WARNINGS_H

#include <stdbool.h>
#include <stdint.h>

/* The gravest first. The values go on the control socket, which has room for WARNINGS_MAX. */
enum warning {
	WARNING_CALLER_SILENCED, /* the subject has left Secure in a call, and records silence */
	WARNING_CARD_GONE, /* Secure vanished in a call */
	WARNING_MIC_OFF_CARD, /* a program plays into Secure and does not record from it */
	WARNING_MIC_RECORDED, /* the subject records a real microphone */
	WARNING_SPEAKER_RECORDED, /* the subject records the real speaker's monitor */
	WARNING_SPEAKER_OFF_CARD, /* a program records from Secure and does not play into it */
	WARNING_OTHER_USER, /* a stream of the subject, a user, gets silence */
	WARNING_GRINDING, /* as in struct call_status */
	WARNING_NEEDLESSLY_CLEAR, /* the same */
	WARNING_UNWATCHED, /* a sound server does not answer */
	WARNING_ML_KEM_GONE, /* the peer had it in an earlier call */
	WARNING_CARD_MUTED, /* Secure, or the subject's stream on it */
	WARNING_MIC_MUTED, /* in the system */
	WARNING_SPEAKER_MUTED,
	WARNING_RECORDER_SILENCED, /* the subject would overhear the call, and records silence */
	NOTICE_MOVED, /* a stream of the subject has been put on Secure */
	NOTICE_OTHER_MIC, /* the subject, a device, takes the default's place */
	NOTICE_OTHER_SPEAKER,
	NOTICE_OTHER_SECRET, /* the peer lacks the one that we have retained */
	WARNINGS
};

#define WARNINGS_MAX 24
#define WARNING_SUBJECT_SIZE 64
#define WARNING_BIT(warning) (1U << (warning))

/* While one of these holds, speech may be going round the card, and no words may deny that. */
#define WARNINGS_OF_BYPASS (WARNING_BIT(WARNING_OTHER_USER) - WARNING_BIT(WARNING_CARD_GONE))
/* These name programs that record silence, with commas between. */
#define WARNINGS_OF_SILENCING \
	(WARNING_BIT(WARNING_CALLER_SILENCED) | WARNING_BIT(WARNING_RECORDER_SILENCED))
/* These sound the alarm. */
#define WARNINGS_GRAVE (WARNING_BIT(WARNING_UNWATCHED) - 1)
/* All but the notices. */
#define WARNINGS_PROPER (WARNING_BIT(NOTICE_MOVED) - 1)
/* While one of these holds, a call fails for a cause at this end. */
#define WARNINGS_OF_NO_SIGNAL                                                       \
	(WARNING_BIT(WARNING_CALLER_SILENCED) | WARNING_BIT(WARNING_MIC_OFF_CARD) | \
	 WARNING_BIT(WARNING_SPEAKER_OFF_CARD) | WARNING_BIT(WARNING_CARD_MUTED))

/* All zeros is none. */
struct warnings {
	uint32_t raised; /* a set of WARNING_BIT() */
	uint32_t urgent; /* those of them for which the alarm has sounded */
	char subjects[WARNINGS_MAX][WARNING_SUBJECT_SIZE]; /* printable UTF-8, or empty */
};

/*
 * Raises or drops one, and returns whether that changed anything. @subject may be NULL or any
 * bytes: it is cut to fit, and what could not be shown as it is becomes '?'.
 */
bool warnings_set(struct warnings *warnings, enum warning warning, bool raised,
		  const char *subject);
/* Gives what warnings_set() makes of a subject. */
void warnings_tame(char to[WARNING_SUBJECT_SIZE], const char *from);

static inline bool warning_is_notice(enum warning warning)
{
	return !(WARNING_BIT(warning) & WARNINGS_PROPER);
}

#endif
