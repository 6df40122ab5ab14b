from uuid import UUID

from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.identification.presentation import identification_panel, with_best_matches
from gaitweb.identification.services import enrolment
from gaitweb.jobs.models import Status
from gaitweb.recordings import presentation
from gaitweb.recordings.access import walk_or_404
from gaitweb.recordings.forms import DeviceForm, EntriesForm, QuestionsForm, TrimForm
from gaitweb.recordings.history import history
from gaitweb.recordings.models import Analysis
from gaitweb.recordings.services import originals
from gaitweb.web.downloads import download
from gaitweb.workflows.services import confirming, corrections, erasing


def result(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """The walk's page. Answers to an ambiguous file's questions are posted back to it."""
    walk = walk_or_404(request, walk_id)
    questions = QuestionsForm(request, walk)
    if questions.is_valid():
        with questions.catching():
            corrections.update_walk(request.user, walk, read_options=questions.cleaned_data)
            return redirect(walk)
    if request.method == "POST" and walk.status != Status.FAILED:
        return redirect(walk)  # answered already, in another window

    if not walk.pending:
        audit.record(request.user, Action.VIEWED, walk)
    context = {"walk": walk, "stages": presentation.stages(walk), "questions": questions}
    context["may_erase"] = erasing.may_erase(request.user, walk)
    if walk.revision > 1 and not walk.pending:
        context["history"] = history(walk)
    analysis = Analysis.objects.defer("trace").filter(recording=walk).first()
    if analysis and walk.status == Status.DONE:
        walk.analysis = analysis
        context |= presentation.analysis_panels(walk, analysis)
        context |= identification_panel(walk, analysis, request.GET.get("method") or walk.method)
        context |= {
            "entries_form": EntriesForm(request, walk),
            "trim_form": TrimForm(request, walk),
            "awaits_confirmation": confirming.awaits_confirmation(walk),
            "device_form": DeviceForm(request),
            "obstacle": enrolment.obstacle(walk) if walk.enrol else None,
        }
    return render(request, "workflows/walk.html", context)


def progress(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """The stages so far. With `?row`, one line for the upload page's list."""
    walk = walk_or_404(request, walk_id)
    context = {"walk": walk, "stages": presentation.stages(walk)}
    if "row" in request.GET:
        with_best_matches([walk])
        return render(request, "workflows/progress_row.html", context)
    if not walk.pending:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "recordings/stages.html", context)


def signal(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    analysis = get_object_or_404(Analysis, recording=walk_or_404(request, walk_id))
    return JsonResponse({"stretches": analysis.trace, "steps": analysis.result["steps"]})


def original(request: SignedInRequest, walk_id: UUID, file_id: UUID) -> HttpResponseBase:
    stored = get_object_or_404(walk_or_404(request, walk_id).originals, pk=file_id)
    return download(originals.export(request.user, stored), stored.name)
