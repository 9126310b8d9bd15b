"""Records your own EKF, so that Slamscope can check each stage of it. Needs only NumPy.

    from slamscope_trace import Trace

    with Trace("mine.trace") as trace:
        trace.start(x, P)
        ...
        trace.predicted(x, P)               # after each predict
        trace.updated(x, P, landmarks=[7])  # after each update, with the ids that it used
        trace.added(x, P, landmarks=[9])    # after each new landmark

Then: slamscope check LOG mine.trace

x is the pose (x, y, heading) and then the landmarks, and P is its covariance. All else is optional.
"""

from __future__ import annotations

import os
import struct
import warnings
from typing import Any

import numpy as np

_HEADER = b"slamscope trace 1\n".ljust(24, b"\0")
_START, _PREDICTED, _UPDATED, _ADDED, _FINISHED, _FAILED, _FULL = range(1, 8)
_T, _F, _MOTION_NOISE, _LANDMARKS, _Z, _H, _INNOVATION, _K, _SENSOR_NOISE = range(1, 10)
_LARGEST_FILE = 1_000_000_000  # bytes; Slamscope reads no more
_DOUBLE = np.dtype("<f8")
_three = struct.Struct("<3d").pack
_four = struct.Struct("<4d").pack


def _array(value: Any) -> Any:
    try:
        return np.asarray(value, _DOUBLE, "C")
    except (TypeError, ValueError):
        if hasattr(value, "toarray"):  # a sparse matrix
            return np.asarray(value.toarray(), _DOUBLE, "C")
        return np.concatenate([np.empty(0), *(np.asarray(item, _DOUBLE).ravel() for item in value)])


def _field(code: int, value: Any) -> bytes:
    if type(value) is list and len(value) == 1 and isinstance(value[0], (int, np.integer)):  # the usual id, quickly
        return _four(code, 1, 1, value[0])
    array = _array(value)
    rows = len(array) if array.ndim else 1
    data: bytes = array.tobytes()
    return _three(code, rows, array.size // rows if rows else 0) + data


class Trace:
    """A program that raises leaves all that it did, and one that is killed all up to its last predict."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if os.path.isfile(path):
            with open(path, "rb") as old:
                if not b"slamscope trace ".startswith(old.read(16)):
                    raise FileExistsError(f"{path} is not a trace, so it is not replaced")
        self._file = open(path, "wb", buffering=1 << 18)  # noqa: SIM115
        self._file.write(_HEADER)
        self._file.flush()
        self._bytes = len(_HEADER)
        self._count = 0

    def start(self, x: Any, P: Any) -> None:
        """The state before the first step."""
        self._record(_START, x, P, [])

    def predicted(self, x: Any, P: Any, *, t: Any = None, F: Any = None, motion_noise: Any = None) -> None:
        """t is the log's time that the step ends at. motion_noise is of the controls, or of the pose."""
        fields = []
        if not (t is None and F is None and motion_noise is None):
            given = ((_T, t), (_F, F), (_MOTION_NOISE, motion_noise))
            fields = [_field(code, value) for code, value in given if value is not None]
        self._record(_PREDICTED, x, P, fields)

    def updated(
        self,
        x: Any,
        P: Any,
        landmarks: Any = None,
        *,
        z: Any = None,
        H: Any = None,
        innovation: Any = None,
        K: Any = None,
        sensor_noise: Any = None,
    ) -> None:
        """After one sighting, or after a batch. Give z if your own detector made the readings."""
        fields = [] if landmarks is None else [_field(_LANDMARKS, landmarks)]
        if not (z is None and H is None and innovation is None and K is None and sensor_noise is None):
            given = ((_Z, z), (_H, H), (_INNOVATION, innovation), (_K, K), (_SENSOR_NOISE, sensor_noise))
            fields += [_field(code, value) for code, value in given if value is not None]
        self._record(_UPDATED, x, P, fields)

    def added(self, x: Any, P: Any, landmarks: Any = None, *, z: Any = None, sensor_noise: Any = None) -> None:
        """After landmarks have entered the state, or have got their first position in it."""
        given = ((_LANDMARKS, landmarks), (_Z, z), (_SENSOR_NOISE, sensor_noise))
        self._record(_ADDED, x, P, [_field(code, value) for code, value in given if value is not None])

    def close(self) -> None:
        self._end(_FINISHED)

    def __enter__(self) -> Trace:  # noqa: PYI034
        return self

    def __exit__(self, error: object, *_: object) -> None:
        self._end(_FINISHED if error is None else _FAILED)

    def _record(self, call: int, x: Any, P: Any, fields: list[bytes]) -> None:
        if self._file.closed:
            if self._bytes > _LARGEST_FILE:
                return
            raise ValueError("this trace is closed")
        x, P = _array(x), _array(P)
        n = x.size
        if n < 3 or P.size != n * n:
            raise ValueError(f"x needs 3 numbers or more, and P a row and a column for each: got {x.shape}, {P.shape}")
        rest = b"".join(fields)
        self._bytes += 8 * (4 + n + n * n) + len(rest)
        if self._bytes > _LARGEST_FILE:
            warnings.warn("the trace is full at 1 GB; the rest of this run is not recorded", stacklevel=3)
            self._end(_FULL)
            return
        self._file.writelines((_four(call, self._count, n, len(fields)), x, P, rest))
        if call <= _PREDICTED:
            self._file.flush()
        self._count += 1

    def _end(self, how: int) -> None:
        if not self._file.closed:
            self._file.write(_four(how, self._count, 0, 0))
            self._file.close()
