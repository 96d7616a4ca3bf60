#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# More worlds than `make test` plays. DOV_SEED names another first one.
exec "${BUILD:-build}/tests/property/worlds" 30 "${DOV_SEED:-100}"
