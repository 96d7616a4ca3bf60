# SPDX-License-Identifier: GPL-2.0-or-later
"""A notification server that prints each notification as: urgency|replaced id|title|body."""
import itertools

import dbus.mainloop.glib
import dbus.service
from gi.repository import GLib

NAME = "org.freedesktop.Notifications"


class Desktop(dbus.service.Object):
    ids = itertools.count(1)

    @dbus.service.method(NAME, out_signature="ssss")
    def GetServerInformation(self):
        return "test", "dov", "1", "1.2"

    @dbus.service.method(NAME, out_signature="as")
    def GetCapabilities(self):
        return ["body", "body-markup"]

    @dbus.service.method(NAME, in_signature="susssasa{sv}i", out_signature="u")
    def Notify(self, _app, replaces, _icon, title, body, _actions, hints, _timeout):
        urgency = ("low", "normal", "critical")[hints["urgency"]]
        print(urgency, int(replaces), title, body, sep="|", flush=True)
        return replaces or next(self.ids)


dbus.mainloop.glib.DBusGMainLoop(set_as_default=True)
owner = dbus.service.BusName(NAME, dbus.SessionBus())
Desktop(owner, "/org/freedesktop/Notifications")
print("ready", flush=True)
GLib.MainLoop().run()
