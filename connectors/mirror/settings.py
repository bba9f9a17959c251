"""The [mirror] keys of fuelroute.toml."""

import re
from typing import Self

from pydantic import ConfigDict, field_validator, model_validator

from connectors.settings_section import Section

# Azure writes container@account, and a folder's name may hold an @.
_NO_LOGIN = re.compile(r"^(abfss?|az)://[a-z0-9$-]+@|^file://(localhost)?/[^?]*")


class MirrorSettings(Section):
    model_config = ConfigDict(hide_input_in_errors=True)

    url: str | None = None
    credentials_block: str | None = None

    @field_validator("url")
    @classmethod
    def _is_only_a_place(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if re.search(r"[@?]", _NO_LOGIN.sub("", url)):
            raise ValueError(
                "it may hold no login or query, since settings are stored with every run. Give "
                "credentials in the environment or through credentials_block"
            )
        if not re.fullmatch(r"(?!https?:)[a-z][a-z0-9]+://+[^/\s*][^*]*", url) or "::" in url:
            raise ValueError('give a bucket and any prefix, as in "s3://bucket/prefix"')
        return url.rstrip("/")

    @field_validator("credentials_block")
    @classmethod
    def _is_block_slug(cls, slug: str | None) -> str | None:
        if slug is not None and not re.fullmatch(r"(aws-credentials|secret)/[a-z0-9-]+", slug):
            raise ValueError('name a block as "aws-credentials/lake" or "secret/lake"')
        return slug

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.credentials_block and not self.url:
            raise ValueError("say where the copies go, with url")
        return self
