/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks against accidental damage, named as in the catalogue of parametrised CRC algorithms. */
#ifndef DOV_FEC_CRC_H
#define DOV_FEC_CRC_H

#include <stddef.h>
#include <stdint.h>

/* CRC-8/SAE-J1850: polynomial 0x1d, most significant bit first, start and final XOR of 0xff. */
uint8_t crc_8(const uint8_t *bytes, size_t size);

/* CRC-32/ISO-HDLC, as in Ethernet and zlib. */
uint32_t crc_32(const uint8_t *bytes, size_t size);

#endif
