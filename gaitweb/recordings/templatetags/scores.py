from django import template

from gaitweb.recordings.scores import score_of

register = template.Library()
register.filter(score_of)
