/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A temporary folder in place of the user's settings, runtime folder and sound server. */
#ifndef DOV_TESTS_HOME_H
#define DOV_TESTS_HOME_H

/* A group's set-up and tear-down. The second fails if a helper has left its socket behind. */
int home_enter(void **state);
int home_leave(void **state);

/* Connects to the control socket of this process. @flags are those of socket(2). */
int home_connect(int flags);

#endif
