"""Where the program's output goes, and that nothing is lost or left behind on the way."""

import json
import os
import shutil
import signal
import subprocess
import unittest
from xml.etree import ElementTree

from program import PROGRAM, ProgramTest, call

RUN = ["wcc", "grid:2"]
ROWS = "vertex\tvalue\n0\t0\n1\t0\n2\t0\n3\t0\n"
as_root = unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")


class Output(ProgramTest):
    def test_a_descriptor_is_appended_to(self):
        for spelling in "/dev/fd/{}", "/proc/self/fd/{}", f"/proc/{os.getpid()}/fd/{{}}", "link":
            log = self.file("log", "earlier\n")
            with self.subTest(spelling), open(log, "a") as opened:
                path = spelling.format(opened.fileno())
                if spelling == "link":
                    path = self.folder / "link"
                    path.symlink_to(f"/dev/fd/{opened.fileno()}")
                self.report(*RUN, "-o", path, pass_fds=[opened.fileno()])
                print("later", file=opened, flush=True)
                self.assertEqual(log.read_text(), "earlier\n" + ROWS + "later\n")

    def test_standard_streams_by_any_name(self):
        log = self.file("log", "earlier\n")
        with open(log, "a") as opened:
            subprocess.run([PROGRAM, *RUN, "--trace", "/dev/stderr"], stdout=subprocess.DEVNULL, stderr=opened, check=True)
        self.assertTrue(log.read_text().startswith("earlier\nround\t"))
        self.assertEqual(call(*RUN, "-o", "/dev/fd/1").stdout.decode(), ROWS)

    def test_a_descriptor_must_be_open_for_writing(self):
        kept = self.file("kept", "old")
        with open(kept) as opened:
            self.refused(1, [*RUN, "-o", "/dev/fd/0"], "not open for writing", stdin=opened)
        self.refused(1, [*RUN, "-o", "/dev/fd/77"], "not open for writing")
        self.assertEqual(kept.read_text(), "old")

    def test_a_read_only_file_is_refused(self):
        kept = self.file("kept", "old")
        kept.chmod(0o444)
        self.refused(1, [*RUN, "-o", kept], "kept", "read-only")
        self.assertEqual((kept.read_text(), os.listdir(self.folder)), ("old", ["kept"]))

    @as_root
    def test_the_owner_and_mode_are_kept(self):
        self.folder.chmod(0o777)
        program = shutil.copy(PROGRAM, self.folder)
        for writer in 0, 4321:
            theirs = self.file("theirs", "an older and much longer content " * 9)
            os.chown(theirs, 1234, 5678)
            theirs.chmod(0o660)
            subprocess.run([program, *RUN, "-o", theirs], stdout=subprocess.DEVNULL, check=True, user=writer, extra_groups=[5678])
            status = theirs.stat()
            self.assertEqual((status.st_uid, status.st_gid, status.st_mode & 0o777), (1234, 5678, 0o660))
            self.assertEqual((theirs.read_text(), len(os.listdir(self.folder))), (ROWS, 2))

    def test_links_are_followed_even_to_nothing(self):
        (self.folder / "below").mkdir()
        for name, target in ("first", "below/second"), ("below/second", "real.tsv"), ("circle", "circle"), ("lost", "no/x"):
            (self.folder / name).symlink_to(target)
        self.report(*RUN, "-o", self.folder / "first")
        self.assertTrue((self.folder / "first").is_symlink())
        self.assertEqual((self.folder / "below/real.tsv").read_text(), ROWS)
        self.refused(1, [*RUN, "-o", self.folder / "circle"], "circle")
        self.refused(1, [*RUN, "-o", self.folder / "lost"], "No such file")

    def test_two_outputs_need_two_paths(self):
        (self.folder / "link").symlink_to("out.txt")
        (self.folder / "small.txt.map.tsv").symlink_to("small.txt")
        for other in "out.txt", "./out.txt", "link":
            self.refused(2, [*RUN, "-o", "out.txt", "--trace", other], "same file", cwd=self.folder)
        reduce = ["reduce", "kron:6", "--method", "kcore", "-o"]
        self.refused(2, [*reduce, "out.txt", "--map", "out.txt"], "same file", cwd=self.folder)
        self.refused(2, [*reduce, "small.txt"], "same file", cwd=self.folder)
        self.assertEqual(len(os.listdir(self.folder)), 2)
        self.report(*RUN, "-o", "/dev/null", "--trace", "/dev/null")

    def test_a_signal_leaves_no_temporary_file(self):
        kept = self.file("kept.txt.gz", "old")
        for ending in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            # The program would go on ignoring a signal that this test was started to ignore.
            self.addCleanup(signal.signal, ending, signal.signal(ending, signal.default_int_handler))
            command = [PROGRAM, "generate", "kron:16", "--threads", "1", "-o", kept]
            with self.subTest(ending), subprocess.Popen(command) as running:
                while running.poll() is None and not self.is_writing():
                    pass
                running.send_signal(ending)
                self.assertEqual(running.wait(), -ending)
                self.assertEqual((kept.read_text(), os.listdir(self.folder)), ("old", [kept.name]))

    def is_writing(self):
        try:
            return any(path.stat().st_size > 0 for path in self.folder.glob(".*"))
        except FileNotFoundError:
            return False

    def test_controls_in_json_and_noncharacters_in_svg(self):
        name = "a\u009b2J\u0085\u00a0\u00e9"
        text = call("pagerank", self.file("g.csv", f"source,target\nb,{name}z\n"), "--top", 1, "--json").stdout.decode()
        self.assertIn("a\\u009b2J\\u0085\u00a0\u00e9", text)
        self.assertEqual(json.loads(text)["top"]["vertices"][0]["vertex"], name + "z")
        plot = self.folder / "plot.svg"
        self.reports("compare", "wcc", self.file("\uffff\ufdd0\U0001fffe\u4fff<.txt", "1 2\n"), "--plot", plot)
        shown = "".join(ElementTree.parse(plot).getroot().itertext())
        self.assertIn("\\xef\\xbf\\xbf\\xef\\xb7\\x90\\xf0\\x9f\\xbf\\xbe\u4fff<.txt", shown)


if __name__ == "__main__":
    unittest.main()
