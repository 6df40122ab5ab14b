"""The read-only shapes of an analysis and an identification."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from gaitweb.api.serializers import ModelSerializer
from gaitweb.identification.models import Candidate, Check, Ranking, check_of
from gaitweb.identification.services.resemblance import question_of
from processing.matching.checks import ENROLLED_ALREADY


class NoticeSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class ValueSerializer(serializers.Serializer):
    value = serializers.FloatField(allow_null=True)
    interval = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    reason = serializers.CharField(allow_null=True, help_text="Why there is no value.")


class PhaseSerializer(serializers.Serializer):
    name = serializers.CharField()
    start_s = serializers.FloatField()
    end_s = serializers.FloatField()


class TestResultSerializer(serializers.Serializer):
    """A clinical test's result, which has more fields. Each is null where it does not apply."""

    test = serializers.CharField()
    time_s = serializers.FloatField(allow_null=True)
    distance_m = serializers.FloatField(allow_null=True)
    speed_m_s = serializers.FloatField(allow_null=True)
    repetitions = serializers.IntegerField(allow_null=True)
    phases = PhaseSerializer(many=True, allow_null=True)
    reason = serializers.CharField(allow_null=True, help_text="Why there is no score.")
    entered = serializers.ListField(child=serializers.CharField(), help_text="What a person gave.")


class AnalysisSerializer(serializers.Serializer):
    """What `gaitweb analyze --json` prints, which has more fields. Unmeasurable values are null."""

    status = serializers.CharField(help_text="`ok` or `no_walking`.")
    version = serializers.IntegerField()
    warnings = NoticeSerializer(many=True)
    sample_rate_hz = serializers.FloatField(allow_null=True)
    duration_s = serializers.FloatField(allow_null=True)
    has_gyroscope = serializers.BooleanField()
    has_gravity = serializers.BooleanField()
    median_acceleration_m_s2 = serializers.FloatField(allow_null=True)
    step_count = serializers.IntegerField()
    detected_step_count = serializers.IntegerField(required=False, help_text="The sensor's own.")
    suggested_placement = serializers.CharField(required=False, allow_null=True)
    calibrated_by = serializers.ListField(child=serializers.UUIDField(), required=False)
    step_times_s = serializers.ListField(child=serializers.FloatField())
    cadence_spm = serializers.FloatField(allow_null=True)
    step_length_m = serializers.FloatField(allow_null=True)
    speed_m_s = serializers.FloatField(allow_null=True)
    distance_m = serializers.FloatField(allow_null=True)
    measures = serializers.DictField(child=ValueSerializer(), help_text="Keyed as in `measures/`.")
    steps = serializers.DictField(help_text="Lists with one item for each step.")
    test_result = TestResultSerializer(allow_null=True, help_text="Null for a free walk.")
    comparison = serializers.DictField(allow_null=True, help_text="The papers' methods.")


class CandidateSerializer(ModelSerializer):
    subject = serializers.CharField(source="subject.code", help_text="The subject's code.")
    subject_id = serializers.UUIDField()

    class Meta:
        model = Candidate
        fields = ["subject", "subject_id", "score", "details"]

    def to_representation(self, instance: Candidate) -> dict[str, Any]:
        """Written out, since each result holds some fifty."""
        return {
            "subject": instance.subject.code,
            "subject_id": str(instance.subject_id),
            "score": instance.score,
            "details": instance.details,
        }


class RankingSerializer(ModelSerializer):
    ranking = CandidateSerializer(source="candidates", many=True)
    decision = serializers.CharField(source="decision.code", allow_null=True)
    outcome = serializers.CharField(allow_null=True, help_text="`match`, `uncertain` or `nobody`.")
    reason = serializers.CharField(allow_null=True, help_text="Why the method could not answer.")
    pace = serializers.CharField(allow_null=True)
    warnings = NoticeSerializer(many=True)

    class Meta:
        model = Ranking
        fields = [
            *("method", "version", "gallery_revision", "ranking", "decision", "outcome"),
            *("confidence", "pace", "warnings", "reason"),
        ]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        data = super().to_representation(instance)
        return data | {key: data[key] or None for key in ("outcome", "reason", "pace")}


class CheckSerializer(ModelSerializer):
    filing = serializers.CharField(
        help_text="`consistent`, `doubtful`, `fits_another`, `not_enrolled` or `unchecked`."
    )
    better_subject = serializers.CharField(source="better_subject.code", allow_null=True)
    better_subject_id = serializers.UUIDField(allow_null=True)
    same_as = serializers.CharField(source="same_as.code", allow_null=True)
    warnings = NoticeSerializer(many=True)

    class Meta:
        model = Check
        fields = [
            *("filing", "better_subject", "better_subject_id"),
            *("same_as", "quality", "weak", "warnings"),
        ]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        data = super().to_representation(instance)
        if question_of(instance):
            return data
        standing = [each for each in data["warnings"] if each["code"] != ENROLLED_ALREADY.code]
        return data | {"same_as": None, "warnings": standing}


class IdentificationSerializer(RankingSerializer):
    """The chosen method's answer, with the others' and the check of the walk's subject."""

    other_methods = serializers.SerializerMethodField()
    check = serializers.SerializerMethodField()

    class Meta(RankingSerializer.Meta):
        fields = [*RankingSerializer.Meta.fields, "other_methods", "check"]

    @extend_schema_field(RankingSerializer(many=True))
    def get_other_methods(self, chosen: Ranking) -> Any:
        others = [ranking for ranking in self.context["rankings"] if ranking is not chosen]
        return RankingSerializer(others, many=True).data

    @extend_schema_field(CheckSerializer(allow_null=True))
    def get_check(self, chosen: Ranking) -> Any:
        check = check_of(chosen.recording)
        return check and CheckSerializer(check).data
