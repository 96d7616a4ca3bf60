/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The choice between a hot loop's vector code and its plain C twin.
 *
 * A routine NAME comes as NAME_c(), as NAME_avx2() in a file *_avx2.c and as NAME_neon() in a file
 * *_neon.c, all with the same results. Every file is compiled for every architecture, so a vector
 * file keeps its code under `#if CPU_AVX2` or `#if CPU_NEON`, and marks each function CPU_VECTOR.
 */
#ifndef DOV_BASE_CPU_H
#define DOV_BASE_CPU_H

#include <stdbool.h>

/* Whether this CPU runs the vector code that was built for its architecture. */
bool cpu_has_vectors(void);

/* CPU_PICK(NAME) is the fastest twin that runs here. Keep it in the state that is being created. */
#if defined(__x86_64__) || defined(__i386__)
#define CPU_AVX2 1
#define CPU_VECTOR __attribute__((target("avx2")))
#define CPU_PICK(name) (cpu_has_vectors() ? name##_avx2 : name##_c)
#elif defined(__aarch64__)
#define CPU_NEON 1
#define CPU_VECTOR
#define CPU_PICK(name) (cpu_has_vectors() ? name##_neon : name##_c)
#elif defined(__arm__) && defined(__ARM_PCS_VFP) && __ARM_ARCH >= 7
#define CPU_NEON 1
#define CPU_VECTOR __attribute__((target("fpu=neon")))
#define CPU_PICK(name) (cpu_has_vectors() ? name##_neon : name##_c)
#else
#define CPU_PICK(name) name##_c
#endif

#endif
