// SPDX-License-Identifier: GPL-2.0-or-later
#include <regex.h>

#include "base/util.h"
#include "tray/rephrase.h"

#define ITEM(label) "choose \"" label "\" in dov's menu"

/* Extended regular expressions, which apply in this order. */
static const struct {
	const char *pattern, *replacement;
} phrases[] = {
	/* The set-up. */
	{ "^helper: ", "dov: " },
	{ "the helper( \\(process [0-9]+\\))?", "dov" },
	{ "no helper is running", "dov is not running" },
	{ "restart it with 'dov setup'", "log out and in again" },
	{ "install dov, and run 'dov setup'", "install dov, and log out and in again" },
	{ "start it with 'dov setup'", ITEM("Start dov") },
	{ "silence; run 'dov setup'", "silence; " ITEM("Start dov") },
	{ "give 'dov (use|try) --[a-z]+' another from 'dov devices'",
	  "choose another under \"Microphone and speaker\"" },
	{ "give 'dov run --line' another from 'dov devices'", "name another in the settings" },
	{ ", or do without by 'dov run --line'", "" },
	{ "choose another with --card", "name another in the settings" },
	{ "see 'dov status'", "end it" },
	{ "'dov doctor' says why", "\"Check the set-up\" says why" },
	{ "; 'dov (devices|move|peers)' lists [a-z ]+", "" },
	{ "raise 'dov run --margin'", "raise the margin in the settings" },
	{ ", or build dov with 'make post-quantum'", "" },
	{ "give --key a file made by 'dov genkey > FILE'", "copy the shared key's file again" },

	/* A call. */
	{ "run 'dov secure --digits [0-9]+'", ITEM("Let this peer hear me") },
	{ "accept this peer, run 'dov secure'", "accept this peer, " ITEM("Accept the new peer") },
	{ "Run 'dov secure'", "Choose \"Secure the call\" in dov's menu" },
	{ "; 'dov secure' dismisses this", "" },
	{ "run 'dov trust NAME'", ITEM("The digits match") },
	{ "run 'dov clear' again", ITEM("Stay in the clear") },
	{ "run 'dov clear'", ITEM("Talk in the clear") },
	{ "run 'dov allow'", ITEM("Let that program record this call") },
	{ "until 'dov unmute'", "until you " ITEM("Unmute") },
	{ "'dov mute'", "dov's own \"Mute\"" },
	{ "the same --mode", "the same mode" },
	{ "Give --key at both ends", "Use it at both ends" },
	{ "wait until 'dov status' shows digits", "wait until dov's menu shows digits" },

	/* Contacts. */
	{ "use 'dov trust' with --add or --replace", "choose \"New computer\" under \"Contacts\"" },
	{ "'dov rename' changes a name", "you can rename them under \"Contacts\"" },
	{ "'dov forget' makes room", "forget one to make room" },
	{ "choose one with --computer .*",
	  "add the new one, or forget the contact and add those that remain" },
	{ "that 'dov id' prints", "from their \"My identity\"" },
	{ "'dov trust NAME' in a terminal says why", "\"Check the set-up\" may say why" },
};

static struct words replace(struct words words, const char *pattern, const char *replacement)
{
	regmatch_t match;
	regex_t regex;

	if (regcomp(&regex, pattern, REG_EXTENDED))
		return words;
	if (!regexec(&regex, words.text, 1, &match, 0))
		words = say("%.*s%s%s", (int)match.rm_so, words.text, replacement,
			    words.text + match.rm_eo);
	regfree(&regex);
	return words;
}

struct words rephrase(const char *text)
{
	struct words words = say("%s", text);

	for (size_t i = 0; i < ARRAY_SIZE(phrases); i++)
		words = replace(words, phrases[i].pattern, phrases[i].replacement);
	return words;
}
