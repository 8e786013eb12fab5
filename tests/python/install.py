"""Installs the package from its source archive, with the module that a build folder has already compiled."""

import subprocess
import sys
import sysconfig
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NEEDED = ("include", "cmake", "src", "python")


def call(*command):
    subprocess.run(list(map(str, command)), check=True)


with tempfile.TemporaryDirectory() as folder:
    call(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", folder, ROOT)
    (archive,) = Path(folder).glob("*.tar.gz")
    with tarfile.open(archive) as members:
        held = {name.partition("/")[2] for name in members.getnames()}
    sources = [path for part in NEEDED for path in (ROOT / part).rglob("*") if path.is_file() and path.suffix != ".pyc"]
    lacking = {str(path.relative_to(ROOT)) for path in sources} - held
    if lacking:
        sys.exit(f"the source archive lacks {sorted(lacking)}")
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--force-reinstall", "--no-cache-dir"]
    call(sys.executable, "-m", "pip", "install", *options, "--config-settings", "wheel.cmake=false", archive)
call("cmake", "--install", sys.argv[1], "--component", "python", "--prefix", sysconfig.get_path("platlib"))
