// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/auxv.h>

#include "base/cpu.h"

bool cpu_has_vectors(void)
{
#if CPU_AVX2
	return __builtin_cpu_supports("avx2");
#elif CPU_NEON && defined(__aarch64__)
	return getauxval(AT_HWCAP) & HWCAP_ASIMD;
#elif CPU_NEON
	return getauxval(AT_HWCAP) & HWCAP_ARM_NEON;
#else
	return false;
#endif
}
