#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Every row of the table of targets, two minutes each, through dov send and dov receive.
exec "${BUILD:-build}/dov-lab" targets --program
