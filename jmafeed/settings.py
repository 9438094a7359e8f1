"""Settings: a TOML file, overridden by JMAFEED_* variables with `__` for nesting."""

import difflib
import logging
import os
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, Field, SecretStr, ValidationError, field_validator
from pydantic_settings import (
    BaseSettings,
    PydanticBaseSettingsSource,
    SettingsConfigDict,
    SettingsError,
)

from jmafeed.errors import JmafeedError
from jmafeed.events.settings import SinkSettings
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.files.text import TextError
from jmafeed.files.toml import read_toml
from jmafeed.service.http_settings import HttpSettings
from jmafeed.sources.settings import SourceSettings

log = logging.getLogger(__name__)

PREFIX = "JMAFEED_"
CONFIG_VARIABLE = "JMAFEED_CONFIG"
# Where pydantic's words are Python's rather than TOML's.
_PLAINER = {
    "missing": "is required",
    "model_type": "must be a table, with its keys under a [heading]",
    "dict_type": "must be a table, with its keys under a [heading]",
    "path_type": "must be a path, in quotes",
    "string_type": "must be text, in quotes",
}


class BadSettings(JmafeedError):
    pass


def _expand_home(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        raise BadSettings(f"{path} has no home directory: set data_dir to a full path") from None


def _state_directory() -> Path:
    if given_by_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(given_by_systemd.split(":")[0])
    return _expand_home(Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state", "jmafeed"))


def check_database_url(url: str) -> str:
    """Return `url`, or raise a `ValueError` that does not quote it."""
    try:
        scheme = urlsplit(url).scheme
    except ValueError:  # its message can quote the password
        raise ValueError("is malformed: percent-encode a password's punctuation") from None
    if scheme not in ("postgresql", "postgres"):
        raise ValueError("must look like postgresql://user:password@host:5432/database")
    return url


class Settings(BaseSettings, SinkSettings, SourceSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_nested_delimiter="__",
        env_ignore_empty=True,
        frozen=True,
        extra="forbid",
        hide_input_in_errors=True,
    )

    database_url: SecretStr | None = Field(
        None,
        description="A postgresql:// URL, which may list several hosts. Without it, a private "
        "PostgreSQL runs in `data_dir`.",
    )
    data_dir: Annotated[Path, AfterValidator(_expand_home)] = Field(
        default_factory=_state_directory,
        description="Holds the spool, the sources' memory and the embedded database. By default "
        "`~/.local/state/jmafeed`.",
    )
    log_format: Literal["text", "json"] = Field("text", description="The form of log lines.")
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        "info", description="The lowest level that is logged."
    )
    http: HttpSettings = Field(HttpSettings(), description="The web server.")
    experiment: ExperimentSettings = Field(
        ExperimentSettings(), description="The forecast experiment."
    )

    @field_validator("database_url")
    @classmethod
    def _is_postgresql(cls, url: SecretStr | None) -> SecretStr | None:
        return SecretStr(check_database_url(url.get_secret_value())) if url else None

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        """The file's values are passed to the constructor, and the environment outranks them."""
        return env_settings, init_settings

    @property
    def database_location(self) -> tuple[str | None, Path]:
        """The arguments of `open_database`."""
        return self.database_url.get_secret_value() if self.database_url else None, self.data_dir


def load_settings(file: Path | None = None) -> Settings:
    if file is None and os.environ.get(CONFIG_VARIABLE):
        file = Path(os.environ[CONFIG_VARIABLE])
    stated = _read(file) if file else {}
    _warn_of_unknown_variables()
    if unknown := [key for key in stated if key not in Settings.model_fields]:
        raise BadSettings("\n".join(_unknown(key) for key in unknown))
    try:
        return Settings(**stated)
    except SettingsError as error:
        section = PREFIX + str(error).partition('"')[2].partition('"')[0].upper()
        raise BadSettings(
            f'in the {section} variables, a list or table is written as JSON: ["one", "two"]'
        ) from None
    except ValidationError as error:
        raise BadSettings("\n".join(map(_explain, _causes(error.errors())))) from None


def _read(file: Path) -> dict[str, Any]:
    try:
        return read_toml(file)
    except OSError as error:
        raise BadSettings(f"cannot read the settings in {file}: {error.strerror}") from None
    except TextError as error:
        raise BadSettings(str(error)) from None


def _causes(errors: list[Any]) -> list[Any]:
    """Pydantic also calls a list too short when it has refused the items."""
    holders = {each["loc"][:-1] for each in errors}
    return [each for each in errors if each["type"] != "too_short" or each["loc"] not in holders]


def _explain(error: Any) -> str:
    key = ".".join(part for part in error["loc"] if isinstance(part, str))
    if error["type"] == "extra_forbidden":
        return _unknown(key)
    problem = _PLAINER.get(error["type"]) or error["msg"].removeprefix("Value error, ")
    return f"setting {key}: {problem}"


def _unknown(key: str) -> str:
    table = key.split(".")[1] if key.startswith("webhooks.") else "<name>"
    known = [each.replace("<name>", table) for each in keys()]
    misplaced = [each for each in known if each.rpartition(".")[2] == key.rpartition(".")[2]]
    nearest = difflib.get_close_matches(key, misplaced or known, n=1, cutoff=0)[0]
    return f"unknown setting {key!r}: did you mean {nearest!r}?"


def _warn_of_unknown_variables() -> None:
    for name in os.environ.keys() - {CONFIG_VARIABLE}:
        key = name.removeprefix(PREFIX).lower().replace("__", ".")
        if name.startswith(PREFIX) and key.partition(".")[0] not in Settings.model_fields:
            log.warning("%s is ignored: %s", name, _unknown(key))


def keys(model: type[BaseModel] = Settings, prefix: str = "") -> list[str]:
    """Every key and section, dotted."""
    found = []
    for name, field in model.model_fields.items():
        found.append(prefix + name)
        named = "<name>." if get_origin(field.annotation) is dict else ""
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                found += keys(inner, f"{prefix}{name}.{named}")
    return found
