# SPDX-License-Identifier: GPL-2.0-or-later
# Rules that CBMC checks on the real C. tools/fetch brings CBMC.

FULL_TESTS += tests/proofs/run
