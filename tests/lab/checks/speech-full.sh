#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Calls in `auto` reach their targets on every line of the manual's table.
exec "${BUILD:-build}/dov-lab" speech
