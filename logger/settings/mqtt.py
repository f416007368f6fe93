"""The [mqtt] table. docs/office.md describes each key."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from logger.errors import InputError
from logger.settings.paths import SettingsPath
from logger.validation.base import Model, Name

_PLAIN_PORT = 1883
_TLS_PORT = 8883


class MqttSettings(Model):
    host: Annotated[str, Field(max_length=253)]
    port: Annotated[int, Field(ge=1, le=65535)] = _PLAIN_PORT
    tls: bool = False
    ca_file: SettingsPath | None = None
    cert_file: SettingsPath | None = None
    key_file: SettingsPath | None = None
    username: Name | None = None
    password_file: SettingsPath | None = None
    password_env: Name | None = None
    traces: bool = True

    @property
    def place(self) -> str:
        return f"{self.host}:{self.port}"

    @model_validator(mode="before")
    @classmethod
    def _imply_tls_and_port(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if "password" in given:
            raise InputError("a password does not belong here: use password_file or password_env")
        implied = given.get("ca_file") or given.get("cert_file") or given.get("port") == _TLS_PORT
        tls = given.get("tls", bool(implied))
        return {"tls": tls, "port": _TLS_PORT if tls else _PLAIN_PORT, **given}

    @field_validator("host")
    @classmethod
    def _is_bare(cls, host: str) -> str:
        # The text is not repeated, since a URL may hold a password.
        if not re.fullmatch(r"[\w.:%-]+", host := host.strip()) or host.count(":") == 1:
            raise InputError('give the name or address alone, like "broker.example.com"')
        return host

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if not self.tls and (self.ca_file or self.cert_file):
            raise InputError("ca_file and cert_file need tls = true")
        if self.key_file and not self.cert_file:
            raise InputError("key_file needs its cert_file")
        if self.password_file and self.password_env:
            raise InputError("give either password_file or password_env")
        if (self.password_file or self.password_env) and not self.username:
            raise InputError("a password needs its username")
        return self
