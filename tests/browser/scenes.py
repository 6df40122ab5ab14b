"""Galleries made through the API, for tests that are about something else."""

import uuid

from tests.walks import walk_csv


class Ward:
    """A new gallery whose subjects P1, P2... are the simulated walkers 1, 2..., each enrolled."""

    def __init__(self, api, people=0):
        self.api, self.name = api, f"Ward {uuid.uuid4().hex[:6]}"
        self.id = api.post("galleries/", name=self.name)["id"]
        self.subjects = {f"P{n}": self.add(f"P{n}") for n in range(1, people + 1)}
        for walker, subject in enumerate(self.subjects.values(), start=1):
            self.walk(walk_csv(walker, 0), subject=subject, enrol=True)

    def add(self, code):
        return self.api.post("subjects/", gallery=self.id, code=code, height_m=1.7, consent=True)[
            "id"
        ]

    def walk(self, content, **fields):
        fields = {"gallery": self.id, "placement": "pocket"} | fields
        return self.api.finished(self.api.upload(content, **fields))
