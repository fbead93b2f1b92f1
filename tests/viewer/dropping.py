"""Drops a file on a window as a file manager does, by version 5 of the XDND protocol."""

import time

from Xlib import X
from Xlib.display import Display
from Xlib.protocol.event import ClientMessage, SelectionNotify

PATIENCE = 60  # seconds


def drop(display_name, window_id, path):
    display = Display(display_name)
    atom = display.intern_atom
    source = display.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
    target = display.create_resource_object("window", window_id)

    def send(name, *words):
        data = [source.id, *words, 0, 0, 0, 0][:5]
        target.send_event(ClientMessage(window=target, client_type=atom(name), data=(32, data)))

    def receive(kind):
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if not display.pending_events():
                time.sleep(0.01)
            elif (event := display.next_event()).type == kind:
                return event
        raise TimeoutError("the window does not answer")

    source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
    send("XdndEnter", 5 << 24, atom("text/uri-list"))
    send("XdndPosition", 0, 100 << 16 | 100, X.CurrentTime, atom("XdndActionCopy"))
    receive(X.ClientMessage)  # XdndStatus
    send("XdndDrop", 0, X.CurrentTime)
    asked = receive(X.SelectionRequest)
    asked.requestor.change_property(asked.property, asked.target, 8, f"{path.as_uri()}\r\n".encode())
    fields = ("time", "requestor", "selection", "target", "property")
    asked.requestor.send_event(SelectionNotify(**{name: getattr(asked, name) for name in fields}))
    receive(X.ClientMessage)  # XdndFinished
    display.close()
