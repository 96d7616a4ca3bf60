-- SPDX-License-Identifier: GPL-2.0-or-later
-- For WirePlumber 0.4's main.lua.d: the card's plain name, and the last place among the defaults.
table.insert(alsa_monitor.rules, {
  matches = { { { "node.name", "matches", "alsa_*.platform-snd_dov.*" } } },
  apply_properties = { ["node.description"] = "Secure", ["priority.session"] = 1 },
})
