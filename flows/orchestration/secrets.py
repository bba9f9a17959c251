"""Secrets kept in Prefect's blocks."""

import json
from contextlib import suppress
from typing import Any

from flows.orchestration.environment import set_prefect_defaults
from models.errors import OutsideFailure
from models.steps import Runner

# The fields of prefect-aws's block, as s3fs names them.
_S3_OPTIONS = {
    "aws_access_key_id": "key",
    "aws_secret_access_key": "secret",
    "aws_session_token": "token",
    "profile_name": "profile",
}
_S3_CLIENT_OPTIONS = ("region_name", "endpoint_url", "verify", "use_ssl", "api_version")


def secret_in(block_name: str) -> str:
    return str(_fields_of(f"secret/{block_name}", "order_database.secret_block")["value"])


def storage_options_in(slug: str) -> dict[str, Any]:
    """Of an AWS Credentials block, or of a Secret that holds fsspec's options as JSON."""
    fields = _fields_of(slug, "mirror.credentials_block")
    if not slug.startswith("secret/"):
        return _s3_options(fields, slug)
    options = fields["value"]
    with suppress(ValueError, TypeError):
        options = json.loads(options)
    if not isinstance(options, dict):
        raise OutsideFailure(
            f'The block {slug} should hold a JSON object, as in {{"key": "...", "secret": "..."}}.'
        )
    return options


def _s3_options(fields: dict[str, Any], slug: str) -> dict[str, Any]:
    if fields.get("assume_role_arn"):
        raise OutsideFailure(
            f"The block {slug} assumes a role, which the mirror cannot. "
            "Put the role in an AWS profile, and name that in the block."
        )
    given = fields | (fields.get("aws_client_parameters") or {})
    given = {name: value for name, value in given.items() if value not in (None, "")}
    if "verify_cert_path" in given:
        given["verify"] = given["verify_cert_path"]
    config = given.get("config", {})
    return {ours: given[theirs] for theirs, ours in _S3_OPTIONS.items() if theirs in given} | {
        "client_kwargs": {name: given[name] for name in _S3_CLIENT_OPTIONS if name in given},
        "config_kwargs": config,
        "anon": config.get("signature_version") == "unsigned",
    }


def _fields_of(slug: str, setting: str) -> dict[str, Any]:
    """Read as stored, so that the block's own package need not be installed.

    A direct run comes here with no server, and has one only while it reads the block.
    """
    set_prefect_defaults(quiet=True)
    from prefect import get_client
    from prefect.exceptions import ObjectNotFound

    from flows.orchestration.connection import prefect_api

    kind, _, name = slug.partition("/")
    with prefect_api(Runner()), get_client(sync_client=True) as client:
        try:
            return client.read_block_document_by_name(name, kind, include_secrets=True).data
        except ObjectNotFound:
            title = "Secret" if kind == "secret" else "AWS Credentials"
            raise OutsideFailure(
                f"fuelroute.toml: {setting} names {name}, but Prefect's server has no {title} "
                "block of that name. Create it in Prefect's UI, under Blocks."
            ) from None
