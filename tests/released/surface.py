"""Lists what other programs can rely on, as lines of text. A later release may only add lines.

Run as a program, it writes the list of the rammlog that it finds. See README.md.
"""

import csv
import dataclasses
import importlib
import inspect
import json
import shlex
import tempfile
import typing
import zlib
from contextlib import chdir
from enum import Enum
from pathlib import Path
from unittest import mock

import numpy as np
from cyclopts import App
from openpyxl import load_workbook
from pydantic import BaseModel

from logger.cli.demo.broker import EmbeddedBroker
from logger.settings import load_settings
from tests.released.files import STORED, copy_of, unpack
from tests.running import PlainGauge, process, rammlog, service, subscriber, wait_for

PYTHON_NAMES = {
    "logger.api": "read_register read_pile Formula Impact resistance resistances "
    "RammlogError InputError CheckError",
    "firmware_bridge.detection": "Detector Detector.feed Detector.finish",
    "firmware_bridge.samples": "Samples",
    "firmware_bridge.events": "Blow Movement Gap Trace Flag",
}
_PILE = "--ram 5t --pile-mass 3.5t --length 15m --area 0.09m2 --modulus 35GPa"
_TAPER = "--width 30cm --toe-width 25cm --tip-length 37.5cm --depth 3m"
CALCULATIONS = [
    f"calc blow {_PILE} --drop 0.6m --set 5mm --rebound 10mm",
    f"calc set {_PILE} --resistance 900kN --rebound 10mm",
    f"calc set {_PILE} --working-load 450kN --safety-factor 2 --ratio 1:2:1",
    f"calc capacity {_TAPER} --pressure 400kPa --pier-settlement 6mm",
    f"calc capacity {_TAPER} --layer '2 m: 400 kPa' --layer '2 m: 800 kPa'",
    "calc load-test load-test.csv --width 1m --pile-mass 10t",
    "calc group --length 8m --toe-pressure 400kPa --side-pressure 30kPa --piles 15 --width 30cm",
    "calc free-standing --load 200kN --free-length 3m --modulus 12GPa",
]
JSON_COMMANDS = [
    *CALCULATIONS,
    *(f"{line} --units us" for line in CALCULATIONS),
    "calc friction --width 30cm --tip-length 45cm --pier-load 28kN --tip-load 70kN",
    "detect trace.csv",
    "doctor --seconds 1 --config rig-1.toml",
    "status --config rig-1.toml",
    "sync status --config rig-1.toml",
    "sync status --config office.toml",
    "verify --config rig-1.toml",
    "pile list --config rig-1.toml",
    "pile show P1 --project quay-north --config rig-1.toml",
    "fix unassigned --config rig-1.toml",
    "calibrate show --config rig-1.toml",
    "calibrate design --config rig-1.toml",
    "calibrate load-test sound --resistance 1900kN --config rig-1.toml",
    "import piles piles.csv --config rig-1.toml",
    "import log card.csv --pile X1 --depth 13m --config rig-1.toml",
]
_INPUT_FILES = {
    "load-test.csv": "load [kN],settlement [mm]\n0,0\n400,1\n800,2\n1600,4\n2000,25\n0,22.5\n",
    "piles.csv": "pile,type\nX1,c35\n",
    "card.csv": "Series,Blows,Drop (cm),Penetration (mm),Rebound (mm)\n1,10,50,41,8\n",
}


def arguments():
    """Each command's words, with its arguments as the parser knows them."""
    with mock.patch.object(App, "__call__", autospec=True) as called:
        rammlog()
    root = called.call_args.args[0]

    def walk(app, words):
        if app.default_command:
            found = app.assemble_argument_collection(default_parameter=root.default_parameter)
            yield " ".join(words), [each for each in found if each.parse and not each.children]
        for word in app:
            if not word.startswith("-"):
                yield from walk(app[word], [*words, word])

    return dict(walk(root, []))


def commands(_folder):
    for command, found in arguments().items():
        yield command
        for argument in found:
            if argument.index is not None:
                yield f"{command}: argument {argument.index + 1} is {_plain(argument.name)}"
            for name in argument.names:
                if name.startswith("-"):
                    yield f"{command}: {name}{' VALUE' if argument.token_count()[0] else ''}"
            for choice in argument.get_choices() or ():
                yield f"{command}: {_plain(argument.name)} may be {choice}"


def _plain(name):
    return name.lstrip("-").lower().replace("_", "-")


def demands(_folder):
    """What a caller must give. Unlike the other lists, this one must not grow."""
    for command, found in arguments().items():
        yield from (f"{command}: {_plain(each.name)}" for each in found if each.required)
    for name, thing in _python_things():
        for parameter in _parameters(thing):
            is_open = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
            if parameter.default is parameter.empty and not is_open:
                yield f"{name}: {parameter.name}"


def _python_things():
    for module, names in PYTHON_NAMES.items():
        for name in names.split():
            thing = importlib.import_module(module)
            for part in name.split("."):
                thing = getattr(thing, part)
            yield f"{module}.{name}", thing


def _is_enum(thing):
    return isinstance(thing, type) and issubclass(thing, Enum)


def _parameters(thing):
    return [] if _is_enum(thing) else inspect.signature(thing).parameters.values()


def python(_folder):
    for name, thing in _python_things():
        yield name
        for place, parameter in enumerate(_parameters(thing), 1):
            if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name}: argument {place} is {parameter.name}"
            if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name}: keyword {parameter.name}"
            if parameter.default is not parameter.empty:
                yield f"{name}: {parameter.name} is {parameter.default!r} unless given"
        if _is_enum(thing):
            yield from (f"{name}: {each.name} is {each.value}" for each in thing)
        if isinstance(thing, type) and issubclass(thing, Exception):
            yield from (f"{name}: is a {base.__name__}" for base in thing.__mro__[1:-2])
        gives = inspect.isfunction(thing) and typing.get_type_hints(thing).get("return")
        for verb, kind in (("has", thing), ("gives", gives)):
            if dataclasses.is_dataclass(kind):
                fields = {field.name for field in dataclasses.fields(kind)} | set(dir(kind))
                yield from (f"{name}: {verb} {each}" for each in fields if each[0] != "_")


def settings(_folder):
    def walk(kind, key):
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            for name, field in kind.model_fields.items():
                yield (inner := f"{key}.{field.alias or name}".lstrip("."))
                yield from walk(field.annotation, inner)
        elif _is_enum(kind):
            yield from (f"{key} may be {each.value}" for each in kind)
        elif typing.get_origin(kind) is typing.Literal:
            yield from (f"{key} may be {each}" for each in typing.get_args(kind))
        else:
            for part in typing.get_args(kind):
                yield from walk(part, key)

    return walk(type(load_settings(STORED / "office.toml")), "")


def keys(document, path=""):
    if isinstance(document, dict):
        for key, value in document.items():
            yield f"{path}.{key}"
            yield from keys(value, f"{path}.{key}")
    elif isinstance(document, list):
        for item in document:
            yield from keys(item, f"{path}[]")


def json_keys(folder):
    for name in ("rig-1", "office"):
        unpack(name, folder)
    for name, text in {**_INPUT_FILES, "trace.csv": _trace()}.items():
        (folder / name).write_text(text, encoding="utf-8")
    known = sorted(arguments(), key=len, reverse=True)
    with chdir(folder):
        for line in JSON_COMMANDS:
            result = rammlog(*shlex.split(line), "--json")
            assert result.out, (line, result.err)
            document = json.loads(result.out)
            command = next(each for each in known if line.startswith(f"{each} "))
            if command == "doctor":  # These depend on the computer.
                document["ports"] = []
                document["checks"] = [check | {"facts": {}} for check in document["checks"]]
            yield from (f"{command}: {key}" for key in keys(document))


def _trace():
    """Three blows, a slow movement, and a second without a target."""
    time = np.arange(0, 12, 0.0005)
    position = np.interp(time, [5, 6], [0, 30])
    for start in (1, 2, 3):
        position += np.interp(time - start, [0, 0.01, 0.04], [0, 14, 5])
    position[time > 9.5] -= 200
    cells = np.where(abs(time - 9.5) < 0.5, "", position.round(2).astype(str))
    return "time_s,position_mm\n" + "".join(map("{:.4f},{}\n".format, time, cells))


def headings(folder):
    """With their places, since a spreadsheet's formula counts columns."""
    config = unpack("rig-1", folder)

    def export(*words):
        out = folder / f"out.{words[0]}"
        scope = ("--project", "quay-north", "--pile", "P1", "--out", out, "--force")
        assert rammlog("export", *words, *scope, config=config).status == 0
        return out

    for language, units in (("en", "si"), ("en", "us"), ("de", "si")):
        how = ("--lang", language, "--units", units)
        rows = {}
        for table in ("register", "series", "blows", "events"):
            head = export("csv", "--table", table, *how).read_text("utf-8-sig").splitlines()[0]
            separator = ";" if ";" in head else ","
            rows[f"csv {table} by '{separator}'"] = next(csv.reader([head], delimiter=separator))
        for sheet in load_workbook(export("xlsx", *how)):
            rows[f"xlsx {sheet.title}"] = next(sheet.values)
        for table, row in rows.items():
            for place, heading in enumerate(row, 1):
                yield f"{language} {units} {table}: column {place:02} is {heading}"


def mqtt(folder):
    """What a rig with a gauge and an office say to each other about one pile."""
    rig, office = copy_of("rig-1.toml", folder), copy_of("office.toml", folder)
    with EmbeddedBroker() as broker, PlainGauge() as gauge, subscriber(broker.port) as heard:
        link = f'\n[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}\n'
        port = f'\n[[gauges]]\nprotocol = "lines"\nport = "{gauge.port}"\n'
        for file, more in ((rig, link + port), (office, link)):
            file.write_text(file.read_text(encoding="utf-8") + more, encoding="utf-8")

        def lines():
            for topic, payload in list(heard.ever):
                is_batch = topic.endswith(("/journal", "/plan"))
                text = zlib.decompress(payload).partition(b"\n")[0] if is_batch else payload
                yield topic
                yield from (f"{topic}: {key}" for key in keys(json.loads(text)))

        def has(*endings):
            return all(any(line.endswith(end) for line in lines()) for end in endings)

        with process("office", "--config", office, log=folder / "office.log"), service(rig):
            assert rammlog("pile", "start", "Süd/1", "--type", "c35", config=rig).status == 0
            gauge.rest()
            gauge.strike(10, (9.0, 7.0))
            gauge.rest()
            assert rammlog("pile", "finish", config=rig).status == 0
            wait_for(lambda: has("ack: .traces", ".final_series[].series", ".gauges[].name"))
            status = rammlog("status", "--json", config=rig).json
        # Whether these two are sent depends on who starts first.
        yield from (line for line in lines() if not line.endswith((".listening", ".stored")))
        yield from (f"status --json: {key}" for key in keys(status))


PARTS = (commands, demands, python, settings, json_keys, headings, mqtt)

if __name__ == "__main__":
    listed = {}
    for part in PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            listed[part.__name__] = sorted(set(part(Path(scratch))))
    print(json.dumps(listed, indent=0, ensure_ascii=False))
