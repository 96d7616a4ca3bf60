#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# A part of the table of targets. In the link alone, the seed fixes every sample.
exec "${BUILD:-build}/dov-lab" targets --quick
