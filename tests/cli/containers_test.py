"""Compressed files, archives and pipes."""
import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
from pathlib import Path

from program import main
from reading import ReadingTest

FIXTURES = Path(__file__).parent.parent / "io" / "fixtures"
EDGES = "".join(f"{random.Random(line).randrange(10**6)} {line}\n" for line in range(3000)).encode()


def zstd(content):
    """One frame of one stored block."""
    return b"\x28\xb5\x2f\xfd\xa0" + len(content).to_bytes(4, "little") + (len(content) * 8 + 1).to_bytes(3, "little") + content


def tar(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in members.items() if isinstance(members, dict) else members:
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


class Containers(ReadingTest):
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

    def test_a_member_may_have_an_accent_in_any_locale(self):
        both = self.file("a.zip", zip_of({"arêtes.csv": b"source,target\n1,2\n", "ages.csv": b"id,age\n1,30\n"}))
        self.refused(1, ["info", both], "arêtes.csv, ages.csv", "--member", env={"LC_ALL": "C"})
        self.reads(both, "1>2", "--member", "arêtes.csv")
        self.reads(self.file("a.zip", zip_of({"réseau.adjlist": b"1 2 3\n2 3 4\n"})), "1>2 1>3 2>3 2>4")
        self.reads(self.file("a.zip", zip_of({"réseau.csv": b"a,b\n", "__MACOSX/._réseau.csv": b"\0\5\26\7"})), "a>b")

    def test_a_later_stream_is_read_or_refused(self):
        for compress in bz2.compress, gzip.compress, lzma.compress, zstd:
            first, second = compress(b"1 2\n2 3\n"), compress(b"3 4\n4 5\n")
            self.reads(self.file("two", first + second), "1>2 2>3 3>4 4>5")
            for at in range(3):
                with self.subTest(compress, at=at):
                    self.refused(1, ["info", self.file("cut", first + second[: 1 + 4 * at])], "byte")
                    flipped = second[:at] + bytes([second[at] ^ 1]) + second[at + 1:]
                    self.refused(1, ["info", self.file("flipped", first + flipped)], "byte")
        first, second = bz2.compress(b"1 2\n"), bz2.compress(b"3 4\n")
        self.refused(1, ["info", self.file("flipped", first + second.replace(b"1AY&SY", b"1@Y&SY"))], "damaged")

    def test_what_is_not_damage_is_not_called_so(self):
        self.refused(1, ["info", FIXTURES / "enc.zip"], "encrypted")
        self.refused(1, ["info", FIXTURES / "long.zst"], "window", "--long=31")
        self.refused(1, ["info", self.file("a.xlsx", zip_of({"[Content_Types].xml": b"", "xl/workbook.xml": b""}))], "Excel")
        for trailer in b"garbage\n", b"\xff\1\2", b"<p>A server's footer, longer than a member</p>":
            self.reads(self.file("a.gz", gzip.compress(b"1 2\n2 3\n") + trailer), "1>2 2>3", notes=["after the gzip data"])

    def test_a_tar_gives_its_last_copy_and_must_end(self):
        appended = self.file("a.tar", tar([("g.txt", b"1 2\n"), ("g.txt", b"1 2\n2 3\n3 1\n")]))
        for options in [], ["--member", "g.txt"]:
            self.reads(appended, "1>2 2>3 3>1", *options, notes=["last"])
        self.refused(1, ["info", self.file("cut.tar", tar({"g.e": b"1 2\n", "g.v": b"1\n2\n3\n"})[:1024])], "truncated")

    def test_many_members_are_listed(self):
        """Comparing each with each, this would take many minutes."""
        archive = self.file("many.zip", zip_of({f"d/{number}.txt": b"1 2\n" for number in range(60000)}))
        self.refused(1, ["info", archive], "and 59980 more", "--member")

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
