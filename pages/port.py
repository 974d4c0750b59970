"""Quays, berths, depths and closures."""

from mqbap.charts.port_drawing import port_drawing
from mqbap.ui.port.editor import port_files, port_grids
from mqbap.ui.shared.session import current_desk
from mqbap.ui.shared.title_bar import title_bar
from mqbap.ui.shared.widgets import chart

desk = current_desk()

with title_bar(desk, "Port"):
    port_files(desk)
chart(port_drawing(desk.work.inputs), "port")
port_grids(desk)
