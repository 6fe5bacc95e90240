"""Fetching a file from an https address. No other part of the package uses the network."""

import http.client
import time
from urllib import request

from spmlab.common.errors import InputError
from spmlab.data.machinery.grid import MAX_BYTES

PATIENCE, LONGEST_WAIT = 20, 120  # seconds, for each reply and for the whole file


def download(address: str) -> bytes:
    """The file's bytes. Of one that is too large, only enough are fetched to show that it is."""
    # With no handler for http, ftp or file, neither the address nor a redirection can use them.
    opener = request.OpenerDirector()
    opener.add_handler(request.HTTPSHandler())
    opener.add_handler(request.UnknownHandler())
    opener.add_handler(request.ProxyHandler())
    opener.add_handler(request.HTTPRedirectHandler())
    opener.add_handler(request.HTTPErrorProcessor())
    opener.add_handler(request.HTTPDefaultErrorHandler())
    content, deadline = bytearray(), time.monotonic() + LONGEST_WAIT
    try:
        with opener.open(address, timeout=PATIENCE) as reply:
            if reply.headers.get_content_type() == "text/html":
                raise ValueError("it is a web page; on GitHub, use the address behind 'Raw'")
            while len(content) <= MAX_BYTES and (piece := reply.read1(2**16)):
                content += piece
                if time.monotonic() > deadline:
                    raise TimeoutError(f"it took more than {LONGEST_WAIT} seconds")
            if reply.length and len(content) <= MAX_BYTES:  # length is what is still due
                raise ConnectionError("the connection closed before the end of the file")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(
            f"{address[:200]} cannot be fetched ({error}). Check the address, since only https "
            "is used, and the connection. Or download the file and read your copy."
        ) from None
    return bytes(content)
