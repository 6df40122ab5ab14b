"""What many views do alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, render
from django.utils.http import url_has_allowed_host_and_scheme

from gaitweb.folding import matching

ROWS_PER_PAGE = 50


def page_of(request: HttpRequest, rows: QuerySet | list[Any]) -> Page:
    return Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))


def searched(request: HttpRequest, rows: QuerySet, *fields: str) -> QuerySet:
    """The rows in which each word of `?q=` appears in one of the fields."""
    return rows.filter(matching(request.GET.get("q", "")[:200].split(), fields))


def chosen(request: HttpRequest, parameter: str, rows: QuerySet) -> Any:
    """The row that a query parameter names, or None. An id outside `rows` is a 404."""
    if not (text := request.GET.get(parameter)):
        return None
    try:
        return get_object_or_404(rows, pk=UUID(text))
    except ValueError:
        raise Http404 from None


def form_page(
    request: HttpRequest, form: BaseForm, *, title: str, button: str, back: str, **more: Any
) -> HttpResponse:
    """A page that is one form. `more` may hold an `introduction`, and `danger`."""
    context = {"form": form, "title": title, "button": button, "back": back, **more}
    return render(request, "forms/page.html", context)


@contextmanager
def reporting(request: HttpRequest, success: str = "") -> Iterator[None]:
    """For a button with no form: say on the next page how it went."""
    try:
        yield
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        messages.success(request, success)


def back_or(request: HttpRequest, url: str) -> HttpResponse:
    """To the page of ours that the form names as `back`, or else to `url`."""
    return HttpResponseRedirect(within_site(request.POST.get("back", "")) or url)


def within_site(path: str) -> str | None:
    is_ours = path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return path if is_ours and path.isprintable() else None
