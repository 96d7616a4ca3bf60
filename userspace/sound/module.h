/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether the kernel has the module snd-dov, and what may keep it out. */
#ifndef DOV_SOUND_MODULE_H
#define DOV_SOUND_MODULE_H

enum module_state {
	MODULE_LOADED,
	MODULE_NOT_BUILT, /* for the running kernel */
	MODULE_NEEDS_KEY, /* not loaded, and Secure Boot is on */
	MODULE_NOT_LOADED,
};

enum module_state module_state(void);

#endif
