"""Which certificates are trusted, and how a refused one is told."""

import ssl
from pathlib import Path

_WRONG_HOST = (62, 64)
"""OpenSSL's codes for a name and an address that the certificate is not for. Their messages quote the host."""


def trusting(ca_file: Path | None) -> ssl.SSLContext:
    """The system's authorities and those in the file. The host's name is checked too."""
    context = ssl.create_default_context()
    if ca_file is not None:
        context.load_verify_locations(ca_file)
    return context


def reason(error: BaseException) -> str:
    """Why a connection failed, in words that quote no address, since an address may hold a secret."""
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause is None:
        return type(error).__name__
    if cause.verify_code in _WRONG_HOST:
        return "its certificate is for another host"
    return f"its certificate is not trusted: {cause.verify_message}; ARCGUARD_CA_FILE names a private authority"
