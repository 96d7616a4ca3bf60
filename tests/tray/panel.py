# SPDX-License-Identifier: GPL-2.0-or-later
"""panel.py icon|menu: print what the one icon that the panel has registered tells it to show."""
import sys

from gi.repository import Gio, GLib

bus = Gio.bus_get_sync(Gio.BusType.SESSION)


def call(name, path, interface, method, signature, *arguments):
    return bus.call_sync(name, path, interface, method, GLib.Variant(signature, arguments), None,
                         Gio.DBusCallFlags.NO_AUTO_START, -1).unpack()


def get(name, path, interface, key):
    return call(name, path, "org.freedesktop.DBus.Properties", "Get", "(ss)", interface, key)[0]


WATCHER, ITEM = "org.kde.StatusNotifierWatcher", "org.kde.StatusNotifierItem"
[address] = get(WATCHER, "/StatusNotifierWatcher", WATCHER, "RegisteredStatusNotifierItems")
owner, item = address.split("/", 1)
if sys.argv[1] == "icon":
    print(get(owner, "/" + item, ITEM, "IconName"))
else:
    menu = get(owner, "/" + item, ITEM, "Menu")
    _, (_, _, entries) = call(owner, menu, "com.canonical.dbusmenu", "GetLayout", "(iias)", 0, 1, [])
    for _, entry, _ in entries:
        if entry.get("visible", True) and "label" in entry:
            print(entry["label"])
