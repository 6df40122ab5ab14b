from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from gaitweb.api.base import JOB_FIELDS, IdField, JobSerializer
from gaitweb.api.results import AnalysisSerializer, IdentificationSerializer
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.identification.models import rankings_of
from gaitweb.identification.services import enrolment
from gaitweb.jobs.models import Status
from gaitweb.recordings.models import (
    Analysis,
    CauseKind,
    DateSource,
    Device,
    Original,
    Recording,
)
from gaitweb.recordings.presentation import cautions
from gaitweb.recordings.scores import score_of
from processing.readers import READ_OPTIONS
from processing.trial import ENTERED, TUG_EDGES

DETAILS = [
    *("subject", "placement", "enrol", "walked_on", "test", "pace", "aid", "notes", "method"),
    *("known_distance_m", "known_steps", "trim_start_s", "trim_end_s", "device"),
    *("course_m", "timing", *ENTERED),
]


class RecordingChangeSerializer(ModelSerializer):
    """What is known about a walk, and the answers to what its file leaves open."""

    subject = IdField(Subject, required=False, allow_null=True)
    device = IdField(Device, required=False, allow_null=True)
    date_confirmed = serializers.BooleanField(
        required=False, help_text="True upholds `walked_on` against the date in the file."
    )
    edges_s = serializers.DictField(
        child=serializers.FloatField(),
        required=False,
        help_text=f"Moved edges of a Timed Up and Go, in seconds: {', '.join(TUG_EDGES)}.",
    )

    class Meta:
        model = Recording
        fields = [*DETAILS, "edges_s", "date_confirmed", "accepted", "excluded_because"]
        fields += ["walker_confirmed"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.pop("date_confirmed", False):
            attrs["date_source"] = DateSource.CONFIRMED
        return attrs

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            option: serializers.CharField(
                source=f"read_options.{option}",
                help_text=text,
                required=False,
                allow_blank=True,
                max_length=300,
            )
            for option, text in READ_OPTIONS.items()
        }


class UploadSerializer(RecordingChangeSerializer):
    gallery = IdField(Gallery)
    date_confirmed = edges_s = None  # type: ignore[assignment]
    file = serializers.ListField(
        source="files",
        child=serializers.FileField(allow_empty_file=True),
        allow_empty=False,
        help_text="Repeat it for one recording in several files.",
    )

    class Meta(RecordingChangeSerializer.Meta):
        fields = ["file", "gallery", *DETAILS]


class OriginalSerializer(ModelSerializer):
    class Meta:
        model = Original
        fields = ["id", "name", "size", "sha256"]


class HeadlineSerializer(ModelSerializer):
    class Meta:
        model = Analysis
        fields = ["step_count", "speed_m_s", "step_length_m", "cadence_spm"]


class HeadlineScoreSerializer(serializers.Serializer):
    """The one figure that stands for a clinical test."""

    key = serializers.CharField(help_text="Its name in `analysis.test_result`.")
    value = serializers.FloatField(allow_null=True)
    unit = serializers.CharField()
    entered = serializers.BooleanField(help_text="A person gave it, or a figure that it rests on.")
    reason = serializers.CharField(allow_null=True, help_text="Why there is no value.")


class RecordingSummarySerializer(JobSerializer):
    subject_code = serializers.CharField(source="subject.code", read_only=True, allow_null=True)
    pace = serializers.CharField(read_only=True, help_text="`slow`, `normal`, `fast` or blank.")
    enrolled = serializers.SerializerMethodField()
    unreliable = serializers.BooleanField(read_only=True)
    left_out_because = serializers.CharField(
        read_only=True, allow_null=True, help_text="Why it is in no trend, and gets no verdict."
    )
    analysis: Any = HeadlineSerializer(read_only=True, allow_null=True)
    edges_s = serializers.DictField(child=serializers.FloatField(), read_only=True)
    score = serializers.SerializerMethodField()

    class Meta:
        model = Recording
        fields = read_only_fields = [
            *JOB_FIELDS,
            *("gallery", "name", "sha256", "duplicate_of", *DETAILS),
            *("subject_code", "enrolled", "analysis", "revision", "date_source", "file_date"),
            *("unreliable", "accepted", "distance_confirmed", "excluded_because"),
            *("left_out_because", "edges_s", "from_home", "score", "walker_confirmed"),
        ]

    @extend_schema_field(HeadlineScoreSerializer(allow_null=True))
    def get_score(self, recording: Recording) -> Any:
        score = score_of(recording) if recording.status == Status.DONE else None
        return score and HeadlineScoreSerializer(score).data

    def get_enrolled(self, recording: Recording) -> bool:
        return hasattr(recording, "template")


class RecordingSerializer(RecordingSummarySerializer):
    files = OriginalSerializer(source="originals", many=True, read_only=True)
    not_enrolled_because = serializers.SerializerMethodField()
    open_questions = serializers.DictField(
        read_only=True,
        allow_null=True,
        help_text="For an ambiguous file: `first_rows` and `questions`. PATCH each `option`.",
    )
    analysis = serializers.SerializerMethodField()
    identification = serializers.SerializerMethodField()

    class Meta(RecordingSummarySerializer.Meta):
        fields = read_only_fields = [
            *RecordingSummarySerializer.Meta.fields,
            *("not_enrolled_because", "files", "read_options", "open_questions", "identification"),
        ]

    def get_not_enrolled_because(self, recording: Recording) -> str | None:
        waiting = recording.pending or self.get_enrolled(recording)
        return enrolment.obstacle(recording) if recording.enrol and not waiting else None

    @extend_schema_field(AnalysisSerializer(allow_null=True))
    def get_analysis(self, recording: Recording) -> dict[str, Any] | None:
        if recording.status != Status.DONE:
            return None
        result, version = recording.analysis.result, recording.analysis.version
        warnings = cautions(recording, result["warnings"], with_gait=True)
        return {"test_result": None} | result | {"version": version, "warnings": warnings}

    @extend_schema_field(IdentificationSerializer(allow_null=True))
    def get_identification(self, recording: Recording) -> Any:
        rankings = rankings_of(recording) if recording.status == Status.DONE else {}
        if (chosen := rankings.get(recording.method)) is None:
            return None
        return IdentificationSerializer(chosen, context={"rankings": rankings.values()}).data


class CauseSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(CauseKind.values)
    words = serializers.CharField()
    username = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField()
    recording = serializers.UUIDField(allow_null=True, help_text="The walk that calibrates it.")


class RevisionSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    version = serializers.IntegerField(allow_null=True, help_text="Of the method.")
    since = serializers.DateTimeField()
    figures = serializers.DictField(allow_null=True, help_text="`analysis`, without its steps.")
    causes = CauseSerializer(many=True, help_text="Why it replaced the one before.")


class EffectSerializer(serializers.Serializer):
    recording = serializers.UUIDField(source="walk.pk")
    walked_on = serializers.DateField(source="walk.walked_on")
    speed_m_s = serializers.FloatField(source="walk.analysis.speed_m_s")
    new_speed_m_s = serializers.FloatField(
        source="speed_m_s", allow_null=True, help_text="Null where it was not worked out."
    )


class DistanceSerializer(serializers.Serializer):
    known_distance_m = serializers.FloatField(help_text="The recording's own, to confirm it.")
