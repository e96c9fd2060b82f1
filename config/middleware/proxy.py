"""Takes the visitor's address and scheme from a reverse proxy, if it is one that we trust."""

from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from config.middleware import Handler


def follow_trusted_proxies(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        meta = request.META
        if _is_trusted(_address(meta.get("REMOTE_ADDR", ""))):
            scheme = meta.get("HTTP_X_FORWARDED_PROTO", "").split(",")[0].strip().lower()
            if scheme in {"http", "https"}:
                meta["wsgi.url_scheme"] = scheme
            # Each proxy appends its caller; all before the last stranger could be made up.
            for hop in reversed(meta.get("HTTP_X_FORWARDED_FOR", "").split(",")):
                if address := _address(hop):
                    meta["REMOTE_ADDR"] = str(address)
                if not _is_trusted(address):
                    break
        return get_response(request)

    return middleware


def _address(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    if text.startswith("[") or text.count(":") == 1:  # Some proxies add the caller's port.
        text = text[1:].partition("]")[0] if text.startswith("[") else text.partition(":")[0]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_trusted(address: IPv4Address | IPv6Address | None) -> bool:
    return address is not None and any(address in proxy for proxy in settings.TRUSTED_PROXIES)
