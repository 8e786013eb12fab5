"""What the job's surroundings set: PETSc's options, and the threads that MPI allows."""
import json
import subprocess

from ranks import BATCH, TIMEOUT, RanksTest, command, main


class Settings(RanksTest):
    def test_petsc_reports_stay_off_the_json(self):
        self.file(".petscrc", "-options_left\n-log_view\n-mat_partitioning_view\n-unknown_option 1\n")
        done = subprocess.run(command(2, "wcc", "grid:20", "--partition", "ptscotch", "--json"), cwd=self.folder,
                              capture_output=True, text=True, timeout=TIMEOUT, stdin=subprocess.DEVNULL, check=True)
        self.assertEqual(json.loads(done.stdout)["graph"]["vertices"], 400)
        self.assertIn("-unknown_option", done.stderr)

    def test_no_threads_where_mpi_allows_none(self):
        listed = self.file("commands", "pagerank\tgrid:20\t--threads\t2\t--json\n")
        for extra, threads in ([], 2), (["single"], 1):
            report = json.loads(self.launch(2, listed, *extra, program=BATCH).stdout.splitlines()[0])
            self.assertEqual(report["threads"], threads)
            self.assertEqual(any("MPI_THREAD_FUNNELED" in note for note in report["notes"]), threads == 1)


main()
