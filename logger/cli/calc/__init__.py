"""`rammlog calc`."""

from collections.abc import Callable

from cyclopts import App

from logger.cli.calc import blow, load_test, sets, static, wave

app = App(name="calc", help="Formulas, the wave equation and static methods.")

_COMMANDS: dict[str, Callable[..., None]] = {
    "blow": blow.blow,
    "set": sets.set_table,
    "wave": wave.wave,
    "capacity": static.capacity,
    "load-test": load_test.load_test,
    "friction": static.friction,
    "group": static.group,
    "free-standing": static.free_standing,
}
for order, (name, command) in enumerate(_COMMANDS.items()):
    app.command(command, name=name, sort_key=order)
