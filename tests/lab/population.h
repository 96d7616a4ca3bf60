/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The calls on which dov is scored. Documentation/measurements.md states how they are drawn. */
#ifndef DOV_LAB_POPULATION_H
#define DOV_LAB_POPULATION_H

#include <stdbool.h>
#include <stdint.h>

#define SCENE_SECONDS 55

/* One call. Both directions have the same chain, each with its own random numbers. */
struct scene {
	char chain[200];
	double delay_ms; /* each way, on top of the chain's own */
	double lag; /* seconds from one end's start to the other's */
	double seconds; /* from then on */
	uint32_t seed;
	bool ml_kem; /* as in struct rig_settings */
};

struct family {
	const char *name;
	int calls; /* its part of the population */
	void (*draw)(struct scene *scene, uint64_t *random);
};

/* It ends with an entry that has no name. */
extern const struct family population[];

/* Call @number of @family. It does not depend on how many others are drawn. */
struct scene population_draw(const struct family *family, uint32_t seed, int number);

/* Twelve ordinary networks, and then NULL. */
extern const char *const population_networks[];

#endif
