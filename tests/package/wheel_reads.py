"""The repaired wheel reads gzip, xz, GraphML and JSON with the libraries that it carries: wheel_reads.py FOLDER"""

import gzip
import lzma
import re
import shutil
import sys
from pathlib import Path

import hunch

assert not any(map(shutil.which, ("cc", "c++", "g++", "clang++")))
FILES = {
    "g.txt.gz": gzip.compress(b"a b\nb c\n"),
    "g.txt.xz": lzma.compress(b"a b\nb c\n"),
    "g.graphml": b'<graphml><graph><edge source="a" target="b"/><edge source="b" target="c"/></graph></graphml>',
    "g.json": b'[{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]',
}
for name, content in FILES.items():
    (path := Path(sys.argv[1], name)).write_bytes(content)
    assert hunch.bfs(path, "a").to_dict() == {"a": 0, "b": 1, "c": 2}, name

loaded = set(re.findall(r"\S*/lib(?:archive|isal|gomp)\S*", Path("/proc/self/maps").read_text()))
assert len(loaded) == 3 and all(path.startswith(sys.prefix) for path in loaded), loaded
