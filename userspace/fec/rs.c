// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The decoder is the usual one: syndromes, Berlekamp and Massey's algorithm started from the
 * erasures' locator, Chien's search and Forney's formula. Its polynomials have x^0 first.
 */
#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "fec/rs.h"

/* Zero's logarithm lands any sum of two in the part of exp[] that holds zeros. */
#define LOG_ZERO (2 * RS_MAX_LENGTH)

static uint8_t multiply(const struct rs *rs, uint8_t a, uint8_t b)
{
	return rs->exp[rs->log[a] + rs->log[b]];
}

static uint8_t divide(const struct rs *rs, uint8_t a, uint8_t b)
{
	return rs->exp[rs->log[a] + rs->order - rs->log[b]];
}

/* The value at alpha^@power, for @power up to the order. */
static uint8_t evaluate(const struct rs *rs, const uint8_t *poly, int terms, int power)
{
	uint8_t sum = 0;

	for (int i = 0, exponent = 0; i < terms; i++) {
		sum ^= rs->exp[rs->log[poly[i]] + exponent];
		exponent += power;
		exponent -= exponent >= rs->order ? rs->order : 0;
	}
	return sum;
}

/* Term @n of the product of @a, which has @degree, and @b. */
static uint8_t product_term(const struct rs *rs, const uint8_t *a, int degree, const uint8_t *b,
			    int n)
{
	uint8_t sum = 0;

	for (int i = 0; i <= degree && i <= n; i++)
		sum ^= multiply(rs, a[i], b[n - i]);
	return sum;
}

/* Multiplies @poly, of @degree, by 1 + alpha^@power x. */
static void add_factor(const struct rs *rs, uint8_t *poly, int degree, int power)
{
	for (int i = degree; i >= 0; i--)
		poly[i + 1] ^= rs->exp[rs->log[poly[i]] + power];
}

void rs_init(struct rs *rs, enum rs_field field, int parity)
{
	unsigned int modulus = field == RS_GF64 ? 0x43 : 0x11d, element = 1;
	uint8_t generator[RS_MAX_LENGTH + 1] = { 1 };

	*rs = (struct rs){ .order = field - 1, .parity = parity, .log[0] = LOG_ZERO };
	for (int power = 0; power < rs->order; power++) {
		rs->log[element] = power;
		rs->exp[power] = rs->exp[power + rs->order] = element;
		element <<= 1;
		if (element & field)
			element ^= modulus;
	}

	/* Read from the highest power down, these factors are x + alpha^i. */
	for (int i = 0; i < parity; i++)
		add_factor(rs, generator, i, i + 1);
	for (int i = 0; i < parity; i++)
		rs->generator_log[i] = rs->log[generator[i + 1]];
}

/* The parity for the data in @word, the highest power first. */
static void find_parity(const struct rs *rs, const uint8_t *word, int length,
			uint8_t parity[restrict RS_MAX_LENGTH])
{
	memset(parity, 0, RS_MAX_LENGTH);
	for (int n = 0; n < length - rs->parity; n++) {
		const uint8_t *times_quotient = &rs->exp[rs->log[word[n] ^ parity[0]]];

		for (int i = 0; i < rs->parity; i++)
			parity[i] = parity[i + 1] ^ times_quotient[rs->generator_log[i]];
	}
}

void rs_encode(const struct rs *rs, uint8_t *word, int length)
{
	uint8_t parity[RS_MAX_LENGTH];

	find_parity(rs, word, length, parity);
	memcpy(word + length - rs->parity, parity, rs->parity);
}

/* At the generator's roots, the word has the same values as its much shorter remainder. */
static bool find_syndromes(const struct rs *rs, const uint8_t *word, int length, uint8_t *syndromes)
{
	uint8_t parity[RS_MAX_LENGTH], remainder[RS_MAX_LENGTH], any = 0;

	find_parity(rs, word, length, parity);
	for (int i = 0; i < rs->parity; i++) {
		remainder[i] = parity[rs->parity - 1 - i] ^ word[length - 1 - i];
		any |= remainder[i];
	}
	for (int i = 0; any && i < rs->parity; i++)
		syndromes[i] = evaluate(rs, remainder, rs->parity, i + 1);
	return any;
}

/* Extends the locator of @erased positions by those of the errors, and returns their total. */
static int find_locator(const struct rs *rs, const uint8_t *syndromes, int erased, uint8_t *locator)
{
	uint8_t correction[RS_MAX_LENGTH + 1];
	int degree = erased;

	memcpy(correction, locator, sizeof(correction));
	for (int n = erased; n < rs->parity; n++) {
		uint8_t discrepancy = product_term(rs, locator, degree, syndromes, n);
		bool grows = 2 * degree <= n + erased;

		memmove(correction + 1, correction, rs->parity);
		correction[0] = 0;
		if (!discrepancy)
			continue;
		for (int i = 0; i <= rs->parity; i++) {
			uint8_t old = locator[i];

			locator[i] ^= multiply(rs, discrepancy, correction[i]);
			if (grows)
				correction[i] = divide(rs, old, discrepancy);
		}
		if (grows)
			degree = n + 1 + erased - degree;
	}
	return degree;
}

/* The power of alpha at which the locator is zero if the symbol at @position is wrong. */
static int root_of(const struct rs *rs, int length, int position)
{
	return rs->order - (length - 1 - position);
}

static int find_positions(const struct rs *rs, const uint8_t *locator, int degree, int length,
			  uint8_t *positions)
{
	int found = 0;

	for (int position = 0; position < length; position++)
		if (!evaluate(rs, locator, degree + 1, root_of(rs, length, position)))
			positions[found++] = position;
	return found;
}

static void correct(const struct rs *rs, uint8_t *word, int length, const uint8_t *syndromes,
		    const uint8_t *locator, int degree, const uint8_t *positions)
{
	uint8_t evaluator[RS_MAX_LENGTH], derivative[RS_MAX_LENGTH];

	for (int i = 0; i < degree; i++) {
		evaluator[i] = product_term(rs, locator, degree, syndromes, i);
		derivative[i] = i % 2 ? 0 : locator[i + 1];
	}
	for (int i = 0; i < degree; i++) {
		int root = root_of(rs, length, positions[i]);

		word[positions[i]] ^= divide(rs, evaluate(rs, evaluator, degree, root),
					     evaluate(rs, derivative, degree, root));
	}
}

int rs_decode(const struct rs *rs, uint8_t *word, int length, const uint8_t *erasures, int erased)
{
	uint8_t syndromes[RS_MAX_LENGTH] = { 0 }, positions[RS_MAX_LENGTH];
	uint8_t locator[RS_MAX_LENGTH + 1] = { 1 };
	int degree;

	if (erased > rs->parity)
		return -EBADMSG;
	if (!find_syndromes(rs, word, length, syndromes))
		return 0;

	for (int i = 0; i < erased; i++)
		add_factor(rs, locator, i, length - 1 - erasures[i]);
	degree = find_locator(rs, syndromes, erased, locator);
	if (2 * degree - erased > rs->parity)
		return -EBADMSG;
	if (degree > erased && find_positions(rs, locator, degree, length, positions) != degree)
		return -EBADMSG;

	correct(rs, word, length, syndromes, locator, degree,
		degree > erased ? positions : erasures);
	return degree - erased;
}
