"""What a phone's page sends, without the browser."""

import re

from django.core.files.base import ContentFile
from django.test import Client

WALK = b"time_s,acc_x,acc_y,acc_z\n0,0,0,9.8\n0.02,0,0,9.8\n"
ANOTHER = WALK + b"0.04,0,0,9.8\n"


class Phone:
    """Has no cookies, and is held to the same CSRF checks as a browser."""

    def __init__(self, secret):
        self.client, self.path = Client(enforce_csrf_checks=True), f"/record/{secret}/"
        self.ticket = ""

    def open(self):
        response = self.client.get(self.path)
        self.ticket = re.search(r'data-ticket="(\w*)"', response.text)[1] or self.ticket
        return response

    def send(self, content=WALK, **more):
        fields = {"ticket": self.ticket, "file": ContentFile(content, "walk.csv"), **more}
        return self.client.post(f"{self.path}walk/", fields)

    def skip(self, trial):
        return self.client.post(f"{self.path}skip/", {"ticket": self.ticket, "trial": trial})


class HomePhone:
    def __init__(self, secret):
        self.client, self.fields = Client(enforce_csrf_checks=True), {"secret": secret}

    def open(self):
        response = self.client.post("/from-home/open/", self.fields)
        self.fields.setdefault("ticket", response.json().get("ticket", ""))
        return response

    def send(self, content=WALK, **more):
        fields = {**self.fields, "file": ContentFile(content, "walk.csv"), **more}
        return self.client.post("/from-home/walk/", fields)


def distinct(number):
    return WALK + f"{number + 1},0,0,9.8\n".encode()
