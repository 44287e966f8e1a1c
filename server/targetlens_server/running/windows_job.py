"""A Windows job object: the system ends its processes, and theirs, when its owner ends in any way."""

from __future__ import annotations

import ctypes
import subprocess
import sys

assert sys.platform == "win32"

_CREATE_SUSPENDED = 0x4
_PROCESS_ACCESS = 0x1 | 0x100 | 0x800  # to terminate, to set quotas, and to resume
_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE = 0x2000
_BREAKAWAY_OK = 0x800

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = ctypes.c_void_p


class _ExtendedLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are used."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("working_set_sizes", ctypes.c_size_t * 2),
        ("active_processes", ctypes.c_uint32),
        ("affinity", ctypes.c_size_t),
        ("priority_classes", ctypes.c_uint32 * 2),
        ("io_counters", ctypes.c_uint64 * 6),
        ("memory_limits", ctypes.c_size_t * 4),
    )


class Guard:
    # The process joins the job before it can start any other.
    creation_flags = _CREATE_SUSPENDED

    def __init__(self) -> None:
        self._job = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        _require(self._job.value)
        _require(self._set_limits(_KILL_ON_JOB_CLOSE | _BREAKAWAY_OK))

    def adopt(self, process: subprocess.Popen[bytes]) -> None:
        handle = ctypes.c_void_p(_kernel.OpenProcess(_PROCESS_ACCESS, False, process.pid))
        _require(handle.value)
        try:
            _require(_kernel.AssignProcessToJobObject(self._job, handle))
            # Popen has closed the handle of the thread, so ResumeThread is of no use.
            _require(ctypes.WinDLL("ntdll").NtResumeProcess(handle) == 0)
        finally:
            _kernel.CloseHandle(handle)

    def end(self) -> None:
        _kernel.TerminateJobObject(self._job, 1)
        _kernel.CloseHandle(self._job)

    def release(self) -> None:
        self._set_limits(0)
        _kernel.CloseHandle(self._job)

    def is_done(self) -> bool:
        return True

    def _set_limits(self, flags: int) -> int:
        limits = _ExtendedLimits(flags=flags)
        succeeded: int = _kernel.SetInformationJobObject(
            self._job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )
        return succeeded


def _require(success: object) -> None:
    if not success:
        raise ctypes.WinError(ctypes.get_last_error())
