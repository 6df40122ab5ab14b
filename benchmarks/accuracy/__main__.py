from benchmarks import DOCS
from benchmarks.pages.writing import Page, write_pages

ACCURACY = Page(
    DOCS / "accuracy.md",
    """
# Accuracy

Every figure here comes from real, public recordings, which are named and credited
[at the end](#data-sets). `python -m benchmarks.accuracy` measures them and writes this page.

A person is *left out* when no constant or model that reads their walk was fitted on them. That is
the fair test of a new patient. Where they were not, a figure is *in-sample*, and too hopeful.

This page is about measuring gait. [Recognition](recognition-accuracy.md) and
[the papers' methods](papers-reproduced.md) have their own.
""",
    (
        *("overview", "patients", "legs", "length", "steps", "clinical", "doubts"),
        *("retest", "rewearing", "data_sets"),
    ),
)
RECOGNITION = Page(
    DOCS / "recognition-accuracy.md",
    """
# Accuracy of recognition

How often gaitweb ranks the right person first, names them, or names somebody else. Every figure
comes from [real, public recordings](accuracy.md#data-sets).
`python -m benchmarks.accuracy recovery identification` measures them and writes this page.
""",
    ("recovery", "identification"),
)
PAPERS = Page(
    DOCS / "papers-reproduced.md",
    """
# The papers' results, reproduced

This page sets gaitweb's [implementations of five papers](papers.md) beside the figures that their
authors report. `python -m benchmarks.accuracy paper_matchers paper_steps` writes it.
Figures come from [real recordings](accuracy.md#data-sets) unless marked as simulated.
Simulated walks show that the arithmetic is right, and say nothing about accuracy on people.
""",
    ("paper_matchers", "paper_steps"),
)

write_pages("benchmarks.accuracy", ACCURACY, RECOGNITION, PAPERS)
