#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# A part of the table of targets. The seed fixes every sample, but for the salt of the two rows
# that go through dov send, on a line with margin to spare.
exec "${BUILD:-build}/dov-lab" targets --quick
