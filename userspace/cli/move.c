// SPDX-License-Identifier: GPL-2.0-or-later
/* move: puts a running program's streams on the card, for programs that have no menu of devices. */
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/visible.h"
#include "cli/client.h"
#include "cli/config.h"
#include "control/words.h"
#include "sound/server/pulse.h"
#include "sound/server/usage.h"

#define ARRIVES_WITHIN (2 * NS_PER_S)
#define LOOK_EVERY (50 * NS_PER_MS)

struct server {
	struct pulse *pulse;
	struct usage_config config;
	struct graph graph;
	struct usage usage;
};

static int look(struct server *server)
{
	const int err = pulse_read(server->pulse, &server->graph);

	if (!err)
		usage_find(&server->usage, &server->graph, &server->config);
	return err;
}

static struct words name_of(const struct graph_node *stream)
{
	const struct graph_program *program = &stream->program;
	struct words name;

	visible_copy(name.text, sizeof(name.text),
		     program->name[0] ? program->name : program->binary);
	return name;
}

/* Ringing stays where it is heard, and a recording of the screen's sound is no microphone. */
static bool may_carry_a_call(const struct graph_node *node)
{
	if (!(node->marks & USAGE_PROGRAM) || !name_of(node).text[0])
		return false;
	if (node->kind == GRAPH_PLAYER)
		return node->role != GRAPH_ROLE_ALERT;
	return node->marks & (USAGE_FROM_MIC | USAGE_FROM_CARD | USAGE_OTHER_CARD);
}

static bool belongs_to(const struct graph_node *node, const char *program)
{
	return may_carry_a_call(node) && (!strcasecmp(name_of(node).text, program) ||
					  !strcasecmp(node->program.binary, program));
}

static const struct graph_node *first_stream(const struct graph *graph, const char *program)
{
	graph_for_each(node, graph)
		if (belongs_to(node, program))
			return node;
	return NULL;
}

/* Where a program says which of its players is the call, its music is left alone. */
static bool is_astray(const struct graph *graph, const struct graph_node *node, const char *program)
{
	if (!belongs_to(node, program) || usage_is_on_card(node))
		return false;
	graph_for_each(other, graph)
		if (node->kind == GRAPH_PLAYER && node->role != GRAPH_ROLE_CALL &&
		    other->kind == GRAPH_PLAYER && other->role == GRAPH_ROLE_CALL &&
		    belongs_to(other, program))
			return false;
	return true;
}

static bool is_on_card(const struct graph *graph, const char *program)
{
	graph_for_each(node, graph)
		if (is_astray(graph, node, program))
			return false;
	return true;
}

static enum cli_status list_programs(const struct graph *graph)
{
	int count = 0;

	graph_for_each(node, graph) {
		const struct words name = name_of(node);

		if (node != first_stream(graph, name.text))
			continue;
		printf("%s\t%son Secure\n", name.text, is_on_card(graph, name.text) ? "" : "not ");
		count++;
	}
	if (!count)
		log_note("no program plays or records now; start its call, or its test of sound");
	return CLI_DONE;
}

static enum cli_status fail_server(int err)
{
	return cli_fail(
		"cannot ask the sound server: %s; this needs PulseAudio, or PipeWire with pipewire-pulse",
		strerror(-err));
}

static enum cli_status move_program(struct server *server, const char *program)
{
	const struct usage *usage = &server->usage;
	const struct graph *graph = &server->graph;
	const int64_t until = clock_now() + ARRIVES_WITHIN;
	int err = 0;

	if (!usage->capture.device || !usage->playback.device)
		return cli_fail("the sound server does not offer Secure; 'dov doctor' says why");
	if (!first_stream(graph, program))
		return cli_fail(
			"no program called '%.100s' plays or records now; 'dov move' lists those that do",
			program);
	graph_for_each(node, graph) {
		const struct usage_stream *card =
			node->kind == GRAPH_RECORDER ? &usage->capture : &usage->playback;

		if (!err && is_astray(graph, node, program))
			err = pulse_move(server->pulse, node, card->device->index);
	}
	while (!err && !is_on_card(graph, program) && clock_now() < until) {
		clock_sleep_until(clock_now() + LOOK_EVERY);
		err = look(server);
	}
	if (err)
		return fail_server(err);
	if (!is_on_card(graph, program))
		return cli_fail(
			"the sound server will not move \"%s\", so its call is NOT ENCRYPTED; choose Secure in the program",
			program);
	log_note("\"%s\" is on Secure", program);
	return CLI_DONE;
}

static enum cli_status move(const struct cli_args *args)
{
	const char *program = args->operand[0];
	struct control_report helper;
	struct server server = { 0 };
	struct config config;
	enum cli_status status = config_load(&config, &cli_move, args);
	int err;

	if (!status)
		status = client_look(args, &helper);
	if (status)
		return status;
	server.config = (struct usage_config){ helper.pid ? helper.card : config.card, helper.pid,
					       CALL_VOICE_RATE, control_is_listed };
	if (server.config.card < 0)
		return cli_fail("the helper's line is not the card, so no program needs Secure");
	err = pulse_open(&server.pulse);
	if (!err)
		err = look(&server);
	if (err)
		status = fail_server(err);
	else
		status = program ? move_program(&server, program) : list_programs(&server.graph);
	if (!status && program && !helper.pid)
		log_warn("no helper is running, so it gets only silence; run 'dov setup'");
	pulse_close(server.pulse);
	graph_free(&server.graph);
	return status;
}

const struct cli_command cli_move = {
	.name = "move",
	.operands = "[PROGRAM]",
	.operand_count = 1,
	.optional_operands = 1,
	.summary = "Put a running program on Secure",
	.details =
		"It is for programs that have no menu of devices. With no PROGRAM, it lists those\n"
		"that play or record now. What was said before the move was not encrypted.",
	.options = { CLIENT_OPTIONS },
	.run = move,
};
