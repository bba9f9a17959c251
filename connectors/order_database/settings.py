"""The [order_database] keys of fuelroute.toml. They are stored with each run, so hold no secret."""

import re
from typing import Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from connectors.settings_section import Section

_PASSWORD_IN_URL = re.compile(r"://[^/:]*:.*@|(password|passwd|pwd|token|secret)(=|%3d)", re.I)


class OrderDatabaseSettings(Section):
    """The secret is the whole URL or, when `url` is set, only the password."""

    model_config = ConfigDict(hide_input_in_errors=True)

    query: str | None = None
    url: str | None = None
    secret_env: str | None = None
    secret_block: str | None = None
    timeout_seconds: int = Field(default=120, gt=0, le=86_400)

    @property
    def is_configured(self) -> bool:
        return self.query is not None

    @field_validator("url")
    @classmethod
    def _holds_no_password(cls, url: str | None) -> str | None:
        if url is not None and _PASSWORD_IN_URL.search(url):
            raise ValueError(
                "it holds a password, and settings are stored with every run. Take the password "
                "out, and give it through secret_env or secret_block"
            )
        return url

    @field_validator("secret_env", "secret_block")
    @classmethod
    def _is_only_a_name(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"[A-Za-z0-9_-]+", name):
            raise ValueError("give the name of the variable or block, not the secret itself")
        return name

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.secret_env and self.secret_block:
            raise ValueError("set secret_env or secret_block, not both")
        has_address = bool(self.url or self.secret_env or self.secret_block)
        if has_address and self.query is None:
            raise ValueError("add a query that selects the orders from :first_date to :last_date")
        if self.query is not None and not has_address:
            raise ValueError("say where the database is, with url, secret_env or secret_block")
        return self
