"""How a phone comes to trust `serve --phones`."""

from ipaddress import IPv4Address
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from gaitweb.operations.phones import certificates


@require_safe
def phones(request: HttpRequest) -> HttpResponse:
    context = {}
    if certificate := _in_use():
        url = settings.PHONES_URL + reverse("phones-certificate")
        code = segno.make_qr(url, error="m").svg_data_uri(light="#fff", omitsize=True)
        context = {"certificate": certificate, "url": url, "code": code, "port": urlsplit(url).port}
    return render(request, "operations/phones.html", context)


@login_not_required
@require_safe
def root_certificate(request: HttpRequest) -> HttpResponse:
    if certificate := _in_use():
        # Not as an attachment, which Safari would save instead of offering to install it.
        return HttpResponse(certificate.root_file(), content_type="application/x-x509-ca-cert")
    return redirect("phones")


def _in_use() -> certificates.Certificate | None:
    host = urlsplit(settings.PHONES_URL).hostname
    return certificates.kept(IPv4Address(host)) if host else None
