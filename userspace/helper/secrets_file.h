/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The retained secrets in the user's folder. */
#ifndef DOV_HELPER_SECRETS_FILE_H
#define DOV_HELPER_SECRETS_FILE_H

#include <limits.h>

#include "store/secrets.h"

/* Gives the file's @path too. A missing file is an empty list. Returns as secrets_read(). */
int secrets_file_read(char path[PATH_MAX], struct secrets *secrets);
/* An error of reading or writing it, in words. */
const char *secrets_file_describe(int err);

/*
 * Under folder_lock_config(): removes the secrets of everyone who is not among @peers. Returns
 * false after saying why.
 */
bool secrets_file_prune(const struct peers *peers);

#endif
