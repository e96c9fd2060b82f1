"""Whether a stranger at the roadside could reach an address. Judged from its name alone."""

from ipaddress import ip_address
from urllib.parse import urlsplit

# Reserved for one machine or network, or in common private use and never delegated.
_PRIVATE_ENDINGS = (
    *("localhost", "localdomain", "local", "internal", "home.arpa", "test", "invalid"),
    *("lan", "home", "corp", "intranet", "private"),
)


def is_public(url: str) -> bool:
    """
    >>> [is_public(f"http://{host}:8000") for host in ("certs.example.org", "10.1.2.3", "shed")]
    [True, False, False]
    """
    host = (urlsplit(url).hostname or "").rstrip(".")
    try:
        address = ip_address(host)
    except ValueError:
        # A browser reads a name that ends in a number, such as 127.1, as an address.
        is_named = "." in host and not host.rpartition(".")[2][:1].isdigit()
        return is_named and not any(host.endswith(f".{each}") for each in _PRIVATE_ENDINGS)
    return (getattr(address, "ipv4_mapped", None) or address).is_global
