// SPDX-License-Identifier: GPL-2.0-or-later
/* Each warning and notice in words. */
#include "control/words.h"

static struct words program_of(const char *subject)
{
	return *subject ? say("The program \"%s\"", subject) : say("A program");
}

static struct words of_bypass(const struct warnings *warnings, enum warning warning)
{
	const struct words program = program_of(warnings->subjects[warning]);

	switch (warning) {
	case WARNING_CARD_GONE:
		if (warnings->raised & WARNING_BIT(WARNING_CALLER_SILENCED))
			return say(
				"Secure vanished during a call. Hang up, and choose Secure again.");
		return say(
			"Secure vanished during a call, so the calling program may now be sending your real microphone, NOT ENCRYPTED. Hang up, and choose Secure again.");
	case WARNING_MIC_OFF_CARD:
		return say(
			"%s plays into Secure but does not record from it, so it may be sending your real microphone, NOT ENCRYPTED. Choose Secure as its microphone.",
			program.text);
	case WARNING_MIC_RECORDED:
		return say(
			"%s is recording a real microphone, and so hears you without encryption. Stop it, or choose Secure as its microphone.",
			program.text);
	case WARNING_SPEAKER_RECORDED:
		return say(
			"%s is recording what your real speaker plays, and so hears the far end without encryption. Stop it, or stop sharing the screen's sound.",
			program.text);
	default:
		return say(
			"%s records from Secure but does not play into it, so dov cannot hear the far end, and what you hear is not authenticated. Choose Secure as its speaker.",
			program.text);
	}
}

static struct words of_sound(enum warning warning, const char *subject)
{
	const struct words program = program_of(subject);

	switch (warning) {
	case WARNING_CALLER_SILENCED:
		return say(
			"%s is no longer on Secure, so dov has silenced its microphone. Choose Secure in it again; or, to talk in the clear, without encryption, run 'dov clear'.",
			program.text);
	case WARNING_RECORDER_SILENCED:
		return say(
			"%s tried to record the call, and gets silence until the call ends. To let it record, run 'dov allow'.",
			program.text);
	case WARNING_CARD_MUTED:
		if (*subject)
			return say(
				"%s is muted or at volume 0 on Secure, which cuts dov's signal. Turn it up, and use 'dov mute' instead.",
				program.text);
		return say(
			"Secure is muted or at volume 0 in the system, which cuts dov's signal. Turn it up, and use 'dov mute' instead.");
	case WARNING_MIC_MUTED:
		return say(
			"Your microphone is muted or at volume 0 in the system, so the far end cannot hear you.");
	case WARNING_SPEAKER_MUTED:
		return say(
			"Your speaker is muted or at volume 0 in the system, so you cannot hear the far end.");
	case WARNING_UNWATCHED:
		return say(
			"dov cannot watch the sound server, so it cannot keep the calling program on Secure or silence other recorders. Restart the server; PipeWire also needs pipewire-pulse.");
	case NOTICE_MOVED:
		return say("%s was not wholly on Secure, so dov has moved it there.", program.text);
	default:
		return say(
			"The system's default %s is not a real one, so dov uses \"%s\" in its place.",
			warning == NOTICE_OTHER_MIC ? "microphone" : "speaker", subject);
	}
}

struct words words_warning(const struct warnings *warnings, enum warning warning)
{
	const char *subject = warnings->subjects[warning];

	if (WARNING_BIT(warning) & WARNINGS_OF_BYPASS)
		return of_bypass(warnings, warning);
	switch (warning) {
	case WARNING_OTHER_USER:
		return say(
			"Another user%s%s%s has opened Secure, and gets silence. If that is your own program or sound server, name the user in the setting allow-users.",
			*subject ? " (" : "", subject, *subject ? ")" : "");
	case WARNING_GRINDING:
		return say(
			"Several handshakes came to nothing lately: the line is very bad, or someone is trying for digits that match. Compare all six with care, or hang up; 'dov secure' dismisses this.");
	case WARNING_ML_KEM_GONE:
		return say(
			"This peer had post-quantum keys in an earlier call, and offers none now. Ask whether their dov has changed; if not, someone else may have their key.");
	case NOTICE_OTHER_SECRET:
		return say(
			"This peer does not have the secret of your last call, so a new one is made. That is usual if they have not named you, or use another computer or a backup.");
	case WARNING_NEEDLESSLY_CLEAR:
		return say(
			"The far end can encrypt: a dov is calling on this line. Run 'dov secure'.");
	default:
		return of_sound(warning, subject);
	}
}
