"""A GTK 3 window of six equal rows, which prints what happens to it."""

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, Gtk  # noqa: E402

STYLE = b"""
* { transition: none; animation: none; }
#source { background: #00ff00; }
#target { background: #0000ff; }
menu { background: #ffff00; }
menuitem { min-height: 40px; min-width: 120px; }
dialog { background: #ff00ff; }
"""


def say(text):
    print(text, flush=True)


def item(label, submenu=None):
    made = Gtk.MenuItem(label=label, submenu=submenu)
    if not submenu:
        made.connect("activate", lambda _: say(f"chose {label}"))
    return made


def menu(*items):
    made = Gtk.Menu()
    for each in items:
        made.append(each)
    made.show_all()
    return made


def ask(_button):
    dialog = Gtk.Dialog(title="Question", transient_for=window, modal=True)
    dialog.set_default_size(300, 200)
    dialog.add_button("Yes", Gtk.ResponseType.YES)
    dialog.connect("response", lambda *_: (say("answered"), dialog.destroy()))
    dialog.show_all()


style = Gtk.CssProvider()
style.load_from_data(STYLE)
Gtk.StyleContext.add_provider_for_screen(
    Gdk.Screen.get_default(), style, Gtk.STYLE_PROVIDER_PRIORITY_USER
)

menus = Gtk.MenuButton(label="Menu", popup=menu(item("More", menu(item("Deep"))), item("Plain")))
menus.get_popup().connect("hide", lambda _: say("menu closed"))
question = Gtk.Button(label="Ask")
question.connect("clicked", ask)

source = Gtk.EventBox(name="source")
source.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
source.drag_source_add_text_targets()
source.connect("drag-data-get", lambda _w, _c, data, *_: data.set_text("cargo", -1))
source.connect("drag-end", lambda *_: say("drag ended"))
target = Gtk.EventBox(name="target")
target.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
target.drag_dest_add_text_targets()
target.connect("drag-motion", lambda *_: say("over"))
target.connect("drag-data-received", lambda _w, _c, _x, _y, data, *_: say(f"got {data.get_text()}"))

entry = Gtk.Entry()
entry.connect("changed", lambda _: say(f"text {entry.get_text()}"))

rows = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, homogeneous=True)
for row in (menus, question, source, target, Gtk.Label(), entry):
    rows.add(row)
window = Gtk.Window(title="GTK", child=rows)
window.show_all()
Gtk.main()
