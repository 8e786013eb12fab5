"""The number of threads that the program takes by default."""

import os
import unittest

from program import ProgramTest


class Threads(ProgramTest):
    def threads_under(self, number):
        return self.report("wcc", "grid:200", env=dict(os.environ, OMP_NUM_THREADS=str(number)))["threads"]

    def test_the_environment_chooses_unless_it_is_absurd(self):
        self.assertEqual(self.threads_under(5), 5)
        self.assertLessEqual(self.threads_under(100000), os.cpu_count())


if __name__ == "__main__":
    unittest.main()
