from benchmarks import DOCS
from benchmarks.pages.writing import write_page

INTRODUCTION = """
# Accuracy

`python -m benchmarks.accuracy` measures every figure here and writes this page. Figures come from
real recordings unless marked as simulated. Simulated walks show that the arithmetic is right; they
say nothing about accuracy on people.
"""
SECTIONS = (
    "patients",
    "recovery",
    "legs",
    "length",
    "steps",
    "clinical",
    "doubts",
    "retest",
    "rewearing",
    "identification",
    "paper_matchers",
    "paper_steps",
    "data_sets",
)

write_page("benchmarks.accuracy", DOCS / "accuracy.md", INTRODUCTION, SECTIONS)
