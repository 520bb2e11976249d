"""Keeping things on disk until they are needed, so that memory does not grow with the class."""

import os
import pickle
from typing import IO, Any


class Spool:
    """It lives in a temporary file that only this run can see."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def put(self, thing: object) -> int:
        """Returns the ticket with which to get it back."""
        ticket = self._file.seek(0, os.SEEK_END)
        pickle.dump(thing, self._file)
        return ticket

    def get(self, ticket: int) -> Any:
        self._file.seek(ticket)
        return pickle.load(self._file)
