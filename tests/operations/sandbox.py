"""Run a command under those limits of the systemd unit that need no service manager.

python sandbox.py UNIT COMMAND...
"""

import ctypes
import errno
import os
import subprocess
import sys
from pathlib import Path

PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
ALLOW, FAIL_WITH = 0x7FFF0000, 0x00050000


def system_calls(name):
    if not name.startswith("@"):
        return {name}
    listed = subprocess.check_output(["systemd-analyze", "syscall-filter", name], text=True)
    members = [line.strip() for line in listed.splitlines()[1:]]
    return set().union(*(system_calls(each) for each in members if each and each[0] != "#"))


def allowed_by(unit):
    allowed = set()
    for line in unit.read_text().splitlines():
        key, _, value = line.partition("=")
        if key == "SystemCallFilter":
            named = set().union(*map(system_calls, value.lstrip("~").split()))
            allowed = allowed - named if value.startswith("~") else allowed | named
    return allowed


def confine(allowed):
    """libseccomp also sets NoNewPrivileges. Kernels before 6.3 refuse MemoryDenyWriteExecute."""
    seccomp = ctypes.CDLL("libseccomp.so.2")
    seccomp.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(seccomp.seccomp_init(FAIL_WITH | errno.EPERM))
    for name in allowed:
        seccomp.seccomp_rule_add(
            rules, ALLOW, seccomp.seccomp_syscall_resolve_name(name.encode()), 0
        )
    ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0)))
    assert seccomp.seccomp_load(rules) == 0
    os.umask(0o077)


if __name__ == "__main__":
    confine(allowed_by(Path(sys.argv[1])))
    os.execvp(sys.argv[2], sys.argv[2:])
