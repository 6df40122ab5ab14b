from uuid import UUID

from django.shortcuts import get_object_or_404

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import visible
from gaitweb.recordings.models import Recording


def walk_or_404(request: SignedInRequest, walk_id: UUID) -> Recording:
    walks = visible(request.user, Recording).select_related("gallery", "subject")
    return get_object_or_404(walks, pk=walk_id)
