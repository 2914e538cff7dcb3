"""A server that belongs to one client."""

import os
import secrets
import shutil
import subprocess
import tempfile
import weakref
from collections.abc import Sequence

from ._errors import StartError

StrPath = str | os.PathLike[str]

_READY = "grpc listening on "
# The user's flags override these.
_DEFAULTS = {"--listen": "127.0.0.1:0", "--grace": "10ms", "--log-level": "off", "--idle": "3650d"}


def _find(binary: StrPath | None) -> str:
    name = os.fspath(binary or os.environ.get("TARRY_BINARY") or "tarry")
    if found := shutil.which(name):
        return found
    raise StartError(
        f"cannot start a server: found no program {name!r}. Put tarry on PATH, or name it with "
        "binary= or TARRY_BINARY; or give a running server's address, or set TARRY_SERVER")


def _stop(process: "subprocess.Popen[str]", owner: int) -> None:
    if os.getpid() == owner:  # A forked child must leave its parent's server alone.
        with process:
            process.terminate()


class PrivateServer:
    """It takes only a token that we make, and stops when our end of its standard input closes."""

    def __init__(self, binary: StrPath | None, flags: Sequence[StrPath]) -> None:
        if isinstance(flags, str):
            raise TypeError("flags must be a list, such as ['--memory', '1G']")
        command = [_find(binary), "serve", "--supervised", *map(str, flags)]
        given = {word.partition("=")[0] for word in command}
        command += [f"{flag}={value}" for flag, value in _DEFAULTS.items() if flag not in given]
        self.token = secrets.token_hex(32)
        with tempfile.NamedTemporaryFile("w") as tokens, tempfile.TemporaryFile("w+") as log:
            # With a fixed folder, a later server finds what this one saved in --state-dir.
            print(self.token, "folder=private", file=tokens, flush=True)
            try:
                # In a session of its own, it does not get the terminal's Ctrl-C.
                process = subprocess.Popen(
                    [*command, "--tokens", tokens.name], stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE, stderr=log, text=True, start_new_session=True)
            except OSError as error:
                raise StartError(f"cannot run {command[0]}: {error.strerror}") from error
            self.stop = weakref.finalize(self, _stop, process, os.getpid())
            assert process.stdout
            line = process.stdout.readline()
            if not line.startswith(_READY):
                self.stop()
                log.seek(0)
                raise StartError(f"{command[0]} did not start: {(log.read() or line).strip()}")
        self.address = line.removeprefix(_READY).strip()
