from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from gaitweb.accounts.models import User
from gaitweb.accounts.services import users


class Command(BaseCommand):
    help = "End all of a user's ways in, and print a one-time link that sets a new password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *_: Any, name: str, **options: Any) -> None:
        if (user := User.objects.filter(username=name).first()) is None:
            raise CommandError(f"There is no user {name!r}. Make one with create-user.")
        try:
            self.stdout.write(settings.BASE_URL + users.reset(None, user))
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
