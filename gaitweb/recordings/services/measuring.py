"""Running the pipeline on a stored walk. Nothing is written here."""

from collections.abc import Callable

from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import originals
from processing import pipeline
from processing.papers.sun.bias import Bias
from processing.pipeline.analysis import Analysis as Analysed
from processing.placement import Placement
from processing.readers import Limits, ReadOptions, read_recording
from processing.recording import Recording as Signal
from processing.walker import Known, Lesson, Walker


def read(recording: Recording) -> Signal:
    files = [(original.name, originals.read(original)) for original in recording.originals.all()]
    options = ReadOptions.from_text(recording.read_options)
    return read_recording(files, options, Limits.from_environment())


def analyse(
    recording: Recording,
    signal: Signal,
    lessons: tuple[Lesson, ...] = (),
    *,
    compare_methods: bool = True,
    on_stage: Callable[[str], None] | None = None,
) -> Analysed:
    subject, device = recording.subject, recording.device
    return pipeline.analyse(
        signal,
        Placement(recording.placement),
        Walker(subject.height_m, subject.leg_length_m, lessons) if subject else Walker(),
        Known(recording.known_distance_m, recording.known_steps),
        bias=Bias(**{name: tuple(axes) for name, axes in device.bias.items()}) if device else None,
        trim_s=recording.kept_s if recording.trim_start_s or recording.trim_end_s else None,
        trial=recording.trial,
        compare_methods=compare_methods,
        on_stage=on_stage,
    )
