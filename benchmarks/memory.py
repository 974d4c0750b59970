"""The peak memory of this process."""

import re
import resource
import sys
from pathlib import Path


def peak_kb() -> float:
    if sys.platform == "linux":
        # Here getrusage would count the parent's peak as well.
        return float(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
