import os
import shutil
import subprocess
import sys
from pathlib import Path

from mqbap.solvers.core import cache_care
from mqbap.solvers.core.jit import CACHE_FOLDER
from mqbap.solvers.warm_up import warm_up
from tests.builders import ROOT


def test_an_emptied_cache_is_compiled_again(tmp_path):
    warm_up()
    copy = shutil.copytree(CACHE_FOLDER, tmp_path / Path(CACHE_FOLDER).name)
    (copy / "checksums.json").unlink()
    for path in copy.glob("*/*.nbc"):
        path.write_bytes(b"")
    command = [sys.executable, "-m", "mqbap", "solve", ROOT / "data/limassol-ten-ships.csv"]
    result = subprocess.run(
        command,
        env=os.environ | {"MQBAP_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        check=False,
    )
    assert (result.returncode, b"total_cost" in result.stdout) == (0, True)


def test_code_that_is_damaged_inside_is_never_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_care, "CACHE_FOLDER", tmp_path)
    monkeypatch.setattr(cache_care, "_SUMS", tmp_path / "checksums.json")
    (code := tmp_path / "core" / "walk.nbc").parent.mkdir()
    code.write_bytes(b"machine code")
    cache_care.record()
    cache_care.discard_if_damaged()
    assert code.exists()
    code.write_bytes(b"mach\0\0\0 code")
    cache_care.discard_if_damaged()
    assert not code.exists()
