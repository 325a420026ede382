"""shadowmatch-mpi on points, on this machine alone."""
import os
import random
import unittest
from pathlib import Path

from support import ProgramTest, parse_json
from test_mpi import MPI_PROGRAM, mpirun
from test_verify_points import (CLAIMS, LIMITS, OUTPUTS, PROVED, weaken, write_cloud,
                                write_tsplib)


class Shares(ProgramTest):
    def job(self, ranks, *arguments, **options):
        return self.sm(*arguments, program=MPI_PROGRAM, wrapper=mpirun(ranks), **options)

    def assert_as_one_process(self, ranks, *problem):
        whole = self.report(*problem)
        self.job(ranks, "match", *problem, *OUTPUTS, "--report", "report.json")
        report = parse_json(Path("report.json").read_text())
        self.assertAlmostEqual(report["weight"], whole["weight"], 7, problem)
        for key in ("optimal", "vertices", "matched_edges", "unmatched", "dropped_missing"):
            self.assertEqual(report[key], whole[key], (problem, key))
        self.job(ranks, "verify", *problem, *CLAIMS, says=PROVED)
        return report

    def test_one_cloud_in_few_and_in_many_dimensions(self):
        for ranks, dimensions in (1, 2), (3, 2), (4, 40):
            flags = write_cloud("a.csv", 1501, dimensions)
            report = self.assert_as_one_process(ranks, "a.csv", *flags)
            self.assertEqual(report["edges"], 1501 * 750)

    def test_two_sides(self):
        for dimensions, flags in [(2, ()), (40, ()), (1, ("--source-capacity", 2)), (2, LIMITS),
                                  (2, ("--unmatched-cost", 1))]:
            write_cloud("a.csv", 900, dimensions)
            columns = write_cloud("b.csv", 2000, dimensions, seed=2)
            self.assert_as_one_process(3, "a.csv", "b.csv", *columns, *flags)

    def test_tsplib_needs_no_option(self):
        write_tsplib("a.tsp", "EUC_2D", 1200)
        self.assert_as_one_process(2, "a.tsp")

    def test_empty_shares_and_a_dropped_row(self):
        Path("a.csv").write_text("id,x,y\na,0,0\nb,0,1\nc,5,5\nd,NA,1\ne,5,7\nf,9,9\n")
        report = self.assert_as_one_process(5, "a.csv", "--points", "--missing", "NA")
        self.assertEqual((report["edges"], report["dropped_missing"]), (10, 1))

    def test_every_share_is_verified(self):
        points = ("a.csv", *write_cloud("a.csv", 1500))
        self.sm("match", *points, *OUTPUTS)
        weaken(random.Random(1), "proof.tsv")
        said = self.sm("verify", *points, *CLAIMS, "-q", status=1, says="uncovered in all").said
        self.job(3, "verify", *points, *CLAIMS, status=1, says=said[said.index("proof.tsv"):])

    def test_ranks_with_other_points_or_limits_are_refused(self):
        flags = write_cloud("a.csv", 100)
        write_cloud("b.csv", 100, seed=2)
        for command in "match", "verify":
            for other in ["b.csv"], ["a.csv", "--max-distance", 9]:
                self.job(1, command, "a.csv", *flags, ":", "-n", 1, MPI_PROGRAM, command, *other,
                         *flags, status=1, says="points under other options")

    def test_pipes_are_refused(self):
        os.mkfifo("pipe")
        for path in "-", "pipe":
            self.job(2, "match", path, "--points", status=2, says="every rank reads all")


if __name__ == "__main__":
    unittest.main()
