from rest_framework import serializers

from gaitweb.api.results import ValueSerializer
from gaitweb.reports.change import Verdict


class ChangeSerializer(serializers.Serializer):
    difference = serializers.FloatField(help_text="Between the values as pages round them.")
    verdict = serializers.ChoiceField([verdict.value for verdict in Verdict])
    retest_error = serializers.FloatField(allow_null=True)
    outlook = serializers.CharField(allow_blank=True, help_text="`better`, `worse` or blank.")
    explanation = serializers.CharField(allow_blank=True)


class ChangeSinceSerializer(serializers.Serializer):
    since = serializers.DateField()
    change = ChangeSerializer()


class VisitSerializer(serializers.Serializer):
    date = serializers.DateField(source="day")
    value = serializers.FloatField(help_text="The mean of the day's trials.")
    interval = serializers.ListField(
        source="likely", child=serializers.FloatField(), allow_null=True
    )
    trials = serializers.ListField(source="values", child=serializers.FloatField())
    reference = serializers.FloatField(
        allow_null=True,
        help_text="The mean for age and sex; for a chair test, the published threshold.",
    )


class ReferenceSerializer(serializers.Serializer):
    message = serializers.CharField(source="words")
    citation = serializers.CharField(
        source="source", allow_null=True, help_text="Null for a note, such as why there is none."
    )
    value = serializers.FloatField(allow_null=True)
    flagged = serializers.BooleanField(help_text="On the wrong side of a published threshold.")


class TrendSerializer(serializers.Serializer):
    key = serializers.CharField(source="measure.key")
    name = serializers.CharField(source="measure.name")
    unit = serializers.CharField(source="measure.unit", allow_blank=True)
    visits = VisitSerializer(source="points", many=True)
    reason = serializers.CharField(allow_null=True, help_text="Why there are no visits.")
    changes = ChangeSinceSerializer(
        source="steps", many=True, help_text="Since the first visit, and since the last but one."
    )


class ScoreTrendSerializer(TrendSerializer):
    references = ReferenceSerializer(
        source="latest.references", many=True, help_text="For the latest visit."
    )


class KindSerializer(serializers.Serializer):
    test = serializers.CharField(source="kind.test")
    pace = serializers.CharField(source="kind.pace", allow_blank=True)
    aid = serializers.CharField(source="kind.aid")
    timing = serializers.CharField(source="kind.timing", allow_null=True)
    course_m = serializers.FloatField(source="kind.course_m", allow_null=True)


class LeftOutSerializer(serializers.Serializer):
    recording = serializers.UUIDField(source="id")
    date = serializers.DateField(source="day")
    reason = serializers.CharField()


class SeriesSerializer(KindSerializer):
    placement = serializers.CharField(source="kind.placement")
    from_home = serializers.BooleanField(source="kind.from_home")
    timed = serializers.BooleanField(help_text="Speed and step length come from known distances.")
    reference_note = serializers.CharField(allow_blank=True)
    recordings = serializers.ListField(source="walk_ids", child=serializers.UUIDField())
    left_out = LeftOutSerializer(many=True)
    waiting = serializers.IntegerField(help_text="Walks being analysed. Until 0, none is judged.")
    trends = TrendSerializer(many=True, help_text="Of gait. Empty for a test from a chair.")
    score = ScoreTrendSerializer(
        source="scores.trend", allow_null=True, help_text="Of the test, from every placement."
    )


class ComparedMeasureSerializer(serializers.Serializer):
    key = serializers.CharField(source="measure.key")
    earlier = ValueSerializer()
    later = ValueSerializer()
    change = ChangeSerializer(allow_null=True)


class ComparisonSerializer(serializers.Serializer):
    earlier = serializers.UUIDField(source="earlier.pk")
    later = serializers.UUIDField(source="later.pk")
    unlike = serializers.CharField(allow_null=True, help_text="Why nothing is judged.")
    timed = serializers.BooleanField(help_text="Speed and step length come from known distances.")
    measures = ComparedMeasureSerializer(source="rows", many=True)
