"""Asking one FDSN web service, through ObsPy's client. Replies are bytes; nothing is parsed."""

import io
import re
import urllib.request
from http.client import HTTPException
from typing import Any

from seisdesk.model import SeisDeskError

from . import limits

_METHODS = {"station": "get_stations", "event": "get_events", "dataselect": "get_waveforms"}


class Unsupported(SeisDeskError):
    """The service does not take a request as it was put."""


def service_address(url: str) -> str:
    """The part before `/fdsnws`. ObsPy's short names are refused: one may stand for two hosts."""
    address = re.sub(r"/fdsnws(/.*)?$", "", url.strip()).rstrip("/")
    if not address:
        raise SeisDeskError("Give the address of a web service, like https://HOST.")
    if not re.fullmatch(r"https?://[^\s/@?#]+(/[^\s?#]*)?", address):
        raise SeisDeskError(
            f"{url!r} is not the address of a web service; write it like https://HOST,"
            " with no user name or query"
        )
    return address


class _Confined(urllib.request.HTTPRedirectHandler):
    """Follows no redirection, and reads no reply past the limit."""

    def redirect_request(self, *details: Any) -> None:  # type: ignore[override]
        raise SeisDeskError(f"it redirects to {details[-1].partition('?')[0]}; name that address")

    def http_response(self, _: Any, response: Any) -> Any:
        too_large = f"its reply is over {limits.REPLY_BYTES // limits.MB:,} MB; ask for less"
        if (response.length or 0) > limits.REPLY_BYTES:
            raise SeisDeskError(too_large)
        body = io.BytesIO()
        while chunk := response.read(limits.MB):
            if body.write(chunk) and body.tell() > limits.REPLY_BYTES:
                raise SeisDeskError(too_large)
        if response.length:
            raise SeisDeskError("its reply was cut short")
        if response.headers.get("Content-Encoding") == "gzip":
            raise SeisDeskError("its reply is compressed, which was not asked for")
        response.read = body.getvalue
        return response

    https_response = http_response


def request(address: str, service: str, timeout_s: float, **parameters: Any) -> bytes:
    """The reply of `station`, `event` or `dataselect`; empty if the service has no such data."""
    from obspy.clients.fdsn import Client, header

    reply = io.BytesIO()
    try:
        client = Client(address, timeout=timeout_s, _discover_services=False, use_gzip=False)
        client._url_opener = urllib.request.build_opener(_Confined)
        getattr(client, _METHODS[service])(filename=reply, **parameters)
    except header.FDSNNoDataException:
        return b""
    except header.FDSNTimeoutException as error:
        raise SeisDeskError(f"no reply within {timeout_s:g} s") from error
    except (header.FDSNBadRequestException, header.FDSNNotImplementedException) as error:
        raise Unsupported(_cause(error)) from error
    except (header.FDSNException, HTTPException, OSError, ValueError, NotImplementedError) as error:
        raise SeisDeskError(_cause(error)) from error
    return reply.getvalue()


def _cause(error: Exception) -> str:
    return " ".join(re.sub(r"^Unknown Error \(\w+\): ", "", str(error)).split())[:300]
