// SPDX-License-Identifier: GPL-2.0-or-later
/* The helper's end of the control socket, with clients that do not play along. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/control.h"
#include "unit/home.h"
#include "unit/unit.h"

static struct control *control;
static int mutes;

static void handle(void *owner, const struct control_order *order, struct control_report *report)
{
	(void)owner;
	mutes += order->request == CONTROL_MUTE;
	report->pid = getpid();
}

static void serve(void)
{
	struct pollfd fds[CONTROL_POLL_FDS];

	for (control_poll_fds(control, fds); poll(fds, CONTROL_POLL_FDS, 0) > 0;
	     control_poll_fds(control, fds))
		control_serve(control, fds);
}

static int send_bytes(const void *bytes, size_t size)
{
	int client = home_connect(0);

	if (size)
		assert_int_equal(send(client, bytes, size, 0), size);
	serve();
	return client;
}

static int refusal_of(const void *bytes, size_t size)
{
	int client = send_bytes(bytes, size);
	struct control_report report;

	assert_int_equal(control_receive(client, &report), 0);
	close(client);
	return report.refusal;
}

static void a_malformed_request_is_refused_and_does_nothing(void **state)
{
	static const uint8_t large[4096] = { CONTROL_VERSION, CONTROL_MUTE };
	struct control_order order = { .version = CONTROL_VERSION, .request = CONTROL_MUTE };

	(void)state;
	mutes = 0;
	assert_int_equal(refusal_of(large, 1), -EBADMSG);
	assert_int_equal(refusal_of(large, sizeof(large)), -EBADMSG);
	assert_int_equal(refusal_of((uint8_t[]){ 1, CONTROL_MUTE }, 2), -EPROTONOSUPPORT);
	assert_int_equal(refusal_of((uint8_t[]){ CONTROL_VERSION + 1, CONTROL_MUTE }, 2),
			 -EPROTONOSUPPORT);
	assert_int_equal(refusal_of(&order, sizeof(order) - 1), -EBADMSG);
	memset(order.name, 'a', sizeof(order.name));
	assert_int_equal(refusal_of(&order, sizeof(order)), -EBADMSG);
	order = (struct control_order){ .version = CONTROL_VERSION, .request = CONTROL_REQUESTS };
	assert_int_equal(refusal_of(&order, sizeof(order)), -EBADMSG);
	assert_int_equal(mutes, 0);
	assert_int_equal(refusal_of(large, sizeof(order)), 0);
	assert_int_equal(mutes, 1);
}

static void silent_clients_and_deaf_watchers_hold_nothing_up(void **state)
{
	const struct control_order watch = { .version = CONTROL_VERSION, .request = CONTROL_WATCH };
	const struct control_order mute = { .version = CONTROL_VERSION, .request = CONTROL_MUTE };
	const struct control_report report = { 0 };
	int clients[3 * CONTROL_MAX_CLIENTS];

	(void)state;
	mutes = 0;
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++)
		clients[i] = send_bytes(&watch, i % 3 ? sizeof(watch) : 0);
	for (int i = 0; i < 1000; i++)
		control_publish(control, &report);
	assert_int_equal(refusal_of(&mute, sizeof(mute)), 0);
	assert_int_equal(mutes, 1);
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++)
		close(clients[i]);
	serve();
}

static void a_watcher_that_was_not_read_still_gets_the_newest_report(void **state)
{
	const struct control_order watch = { .version = CONTROL_VERSION, .request = CONTROL_WATCH };
	struct control_report report = { .status.state = CALL_SECURE };

	(void)state;
	for (int helper_ends = 0; helper_ends < 2; helper_ends++) {
		int watcher = send_bytes(&watch, sizeof(watch));

		report.status.state = CALL_SECURE;
		for (int i = 0; i < 1000; i++)
			control_publish(control, &report);
		report.status.state = CALL_CLEAR;
		control_publish(control, &report);
		if (helper_ends) {
			control_close(control);
			assert_int_equal(control_listen(&control, handle, NULL), 0);
		}
		while (recv(watcher, &report, sizeof(report), MSG_DONTWAIT) > 0)
			serve();
		assert_int_equal(report.status.state, CALL_CLEAR);
		close(watcher);
		serve();
	}
}

static void a_report_that_would_index_past_a_table_is_refused(void **state)
{
	const struct control_report good = { .version = CONTROL_VERSION };
	struct control_report bad[5] = { good, good, good, good, good }, parsed;

	(void)state;
	bad[0].status.state = CALL_CLEAR + 1;
	bad[1].status.fault = CALL_FAULT_ECHO + 1;
	bad[2].status.rx_mode = MODE_COUNT;
	memset(bad[3].status.peer, 'a', sizeof(bad[3].status.peer));
	bad[4].errors[STREAM_MIC] = INT32_MIN;
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(control_parse_report(&parsed, &bad[i], sizeof(good)), -EBADMSG);
	assert_int_equal(control_parse_report(&parsed, &good, sizeof(good) - 1), -EPROTONOSUPPORT);
	assert_int_equal(control_parse_report(&parsed, &good, sizeof(good)), 0);
}

static int set_up(void **state)
{
	return home_enter(state) || control_listen(&control, handle, NULL);
}

static int tear_down(void **state)
{
	control_close(control);
	return home_leave(state);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_malformed_request_is_refused_and_does_nothing),
		cmocka_unit_test(silent_clients_and_deaf_watchers_hold_nothing_up),
		cmocka_unit_test(a_watcher_that_was_not_read_still_gets_the_newest_report),
		cmocka_unit_test(a_report_that_would_index_past_a_table_is_refused),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
