"""`rammlog pile`."""

from collections.abc import Callable

from cyclopts import App

from logger.cli.pile import driving, lifecycle, show, steps

app = App(name="pile", help="Drive a pile, look at it, and decide on it.")

_COMMANDS: dict[str, Callable[..., None]] = {
    "start": driving.start,
    "finish": driving.finish,
    "list": show.list_piles,
    "show": show.show,
    "pause": driving.pause,
    "resume": driving.resume,
    "restrike": driving.restrike,
    "drop": steps.drop,
    "depth": steps.depth,
    "series": steps.series,
    "increment": steps.increment,
    "splice": steps.splice,
    "follower": steps.follower,
    "cushion": steps.cushion,
    "confirm-drop": steps.confirm_drop,
    "inspected": steps.inspected,
    "hammer-stood": steps.hammer_stood,
    "plan": lifecycle.plan,
    "remark": lifecycle.remark,
    "survey": lifecycle.survey,
    "cut-off": lifecycle.cut_off,
    "abandon": lifecycle.abandon,
    "accept": lifecycle.accept,
    "reject": lifecycle.reject,
    "order-restrike": lifecycle.order_restrike,
}
for order, (name, command) in enumerate(_COMMANDS.items()):
    app.command(command, name=name, sort_key=order)
