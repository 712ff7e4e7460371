"""Where a database is: in a file, or on a PostgreSQL server."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from domain.errors import UserError
from domain.messages import msg

# libpq's options that hold no secret. Any other name may be a mistyped "password", whose value must not be shown.
_OPTIONS = re.compile(
    r"hostaddr|passfile|service|options|(fallback_)?application_name|connect_timeout|tcp_user_timeout|client_encoding"
    r"|keepalives(_idle|_interval|_count)?|target_session_attrs|load_balance_hosts|channel_binding|require(_auth|peer)"
    r"|ssl(mode|negotiation|compression|cert|certmode|key|rootcert|crl|crldir|sni|_m(in|ax)_protocol_version)"
    r"|gss(encmode|lib|delegation)|krbsrvname"
)
_SCHEME = re.compile(r"\s*postgres(?:ql)?(?:\+\w+)?:[/\\]", re.IGNORECASE)
_ADDRESS = re.compile(
    r"""[\w+]+:// (?: (?P<user>[^:/?]*) (?: :(?P<password>[^/?]*) )? @ )?
    (?: \[(?P<ipv6>[\w:.%~-]+)\] | (?P<host>[\w.%~-]*) ) (?: :(?P<port>[0-9]{1,5}) )?
    (?: /(?P<dbname>[^/?@]*) )? (?: \?(?P<query>\w+=[^&]* (?: &\w+=[^&]* )*) )?""",
    re.VERBOSE,
)
# It does not quote the address, in which a password might be anywhere.
_MALFORMED = msg(
    "The server's address is not like postgresql://user@host:5432/database. If it has a password, leave that out, "
    "or write / as %2F, ? as %3F, & as %26 and % as %25."
)


@dataclass(frozen=True)
class ServerAddress:
    """What is blank comes from PostgreSQL's usual sources. The secrets are never shown, nor compared."""

    host: str = ""
    port: int | None = None
    database: str = ""
    user: str = ""
    options: tuple[tuple[str, str], ...] = ()  # libpq's, such as sslmode and sslrootcert
    password: str = field(default="", repr=False, compare=False)
    key_password: str = field(default="", repr=False, compare=False)  # of a client certificate's key

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", tuple(sorted(pair for pair in dict(self.options).items() if pair[1])))

    def __str__(self) -> str:
        """A URL that `location_of` reads back."""
        user = self.user and f"{quote(self.user, safe='')}@"
        host = f"[{quote(self.host, safe=':')}]" if ":" in self.host else quote(self.host, safe="")
        port = f":{self.port}" if self.port else ""
        query = "&".join(f"{name}={quote(value)}" for name, value in self.options)
        return f"postgresql://{user}{host}{port}/{quote(self.database, safe='')}{query and '?'}{query}"

    @property
    def name(self) -> str:
        """Short, for a title."""
        return "/".join(filter(None, (self.host, self.database))) or dict(self.options).get("service", "PostgreSQL")


Location = Path | ServerAddress


def is_url(text: str) -> bool:
    return bool(_SCHEME.match(text))


def location_of(text: str) -> Location:
    if not is_url(text):
        return Path(text)
    if not (found := _ADDRESS.fullmatch(text.strip())):
        raise UserError(_MALFORMED)
    parts = found.groupdict("")
    query, ipv6 = parts.pop("query"), parts.pop("ipv6")
    parts |= {"host": parts["host"] or ipv6} | dict(pair.split("=", 1) for pair in query.split("&") if pair)
    parts = {name: unquote(value) for name, value in parts.items()}
    port = parts.pop("port")
    if "\0" in "".join(parts.values()) or (port and not (port.isdecimal() and 0 < int(port) < 2**16)):
        raise UserError(_MALFORMED)
    host, database, user = parts.pop("host"), parts.pop("dbname"), parts.pop("user")
    password, key_password = parts.pop("password"), parts.pop("sslpassword", "")
    if not all(map(_OPTIONS.fullmatch, parts)):
        raise UserError(msg("The server's address has an unknown option after the ?. Check how each is spelt."))
    return ServerAddress(host, int(port) if port else None, database, user, (*parts.items(),), password, key_password)
