"""Compressed files, archives and pipes."""
import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile

from program import ProgramTest, main

EDGES = "".join(f"{random.Random(line).randrange(10**6)} {line}\n" for line in range(3000)).encode()


def zstd(content):
    """One frame of one stored block."""
    return b"\x28\xb5\x2f\xfd\xa0" + len(content).to_bytes(4, "little") + (len(content) * 8 + 1).to_bytes(3, "little") + content


def tar(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def zip_of(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


FOLDER = {"g/README.txt": b"Read me", "g/out.g": EDGES, "g/meta.g": b"name: g", "g/labels.txt": b"1 2\n"}
PACKED = {
    "gzip": gzip.compress(EDGES[:999]) + gzip.compress(EDGES[999:]),
    "bzip2": bz2.compress(EDGES),
    "xz": lzma.compress(EDGES),
    "zstd": zstd(EDGES),
    "tar": tar(FOLDER),
    "tar.gz": gzip.compress(tar(FOLDER)),
    "tar.bz2": bz2.compress(tar(FOLDER)),
    "zip": zip_of(FOLDER),
    "zip of gzip": zip_of({"g.txt.gz": gzip.compress(EDGES)}),
}


class Containers(ProgramTest):
    def test_each_is_known_by_its_content_in_a_file_or_a_pipe(self):
        plain = self.report("info", "-", input=EDGES)["graph"]
        self.assertEqual(plain["edges"], 3000)
        for kind, content in PACKED.items():
            with self.subTest(kind):
                self.assertEqual(self.report("info", self.file("download", content))["graph"], plain)
                self.assertEqual(self.report("info", "-", input=content)["graph"], plain)

    def test_truncation_and_damage_are_named(self):
        for kind, content in PACKED.items():
            with self.subTest(kind):
                middle = len(content) // 2
                self.refused(1, ["info", self.file("cut", content[:middle])], "cut", "byte")
                if kind not in ("tar", "zstd"):  # these two have no checksum
                    damaged = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1:]
                    self.refused(1, ["info", self.file("damaged", damaged)], "damaged")

    def test_several_candidates_are_listed(self):
        archive = self.file("two.zip", zip_of({"a.txt": b"1 2\n", "in/b.txt": EDGES}))
        self.refused(1, ["info", archive], "a.txt, in/b.txt", "--member")
        self.assertEqual(self.report("info", archive, "--member", "b.txt")["graph"]["edges"], 3000)

    def test_side_files_are_found_in_an_archive(self):
        graph = self.report("info", "-", input=tar({"g.e": b"1 2\n", "g.v": b"1\n2\n3\n", "g-BFS": b"1 0\n"}))["graph"]
        self.assertEqual((graph["vertices"], graph["edges"]), (3, 1))
        matrix = b"%%MatrixMarket matrix coordinate pattern general\n5 5 0\n"
        self.assertEqual(self.report("info", "-", input=tar({"m/m_b.mtx": b"", "m/m.mtx": matrix}))["graph"]["vertices"], 5)

    def test_binary_and_compressed_outputs_read_back(self):
        for name in "a.txt.gz", "a.hunch.gz", "a.sg", "a.wsg":
            written = self.report("generate", "grid:70", "-o", self.folder / name)["graph"]
            written["weighted"] = name != "a.sg"
            self.assertEqual(self.report("info", "-", input=(self.folder / name).read_bytes())["graph"], written)


main()
