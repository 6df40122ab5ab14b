"""A stand-in for a hospital's FHIR server: it refuses a bad transaction, and applies a good one."""

import base64
import re
from io import BytesIO

from fhirclient.models.bundle import Bundle
from pypdf import PdfReader

from gaitweb.reports.fhir.codes import SYSTEM

# fhirclient checks elements, types and cardinality. It checks no value set and no invariant.
STATUSES = {"preliminary", "final", "amended", "entered-in-error"}
GENDERS = {None, "female", "male", "other"}


def validate(bundle):
    Bundle(bundle, strict=True)
    assert bundle["type"] == "transaction"
    addresses = [entry["fullUrl"] for entry in bundle["entry"]]
    assert len(set(addresses)) == len(addresses)
    for key, value in _elements(bundle):
        assert value not in (None, "", [], {}), key
        assert key != "reference" or value in addresses, value
        assert not (isinstance(value, str) and re.search(r"[\x00-\x08\x0e-\x1f]", value)), key
        if key == "valueRange":
            assert value["low"]["value"] <= value["high"]["value"]
    for entry in bundle["entry"]:
        resource = entry["resource"]
        kind, own_id = resource["resourceType"], resource["id"]
        assert re.fullmatch(r"[A-Za-z0-9.-]{1,64}", own_id)
        assert entry["request"] == {"method": "PUT", "url": f"{kind}/{own_id}"}
        assert resource.get("gender") in GENDERS
        assert kind == "Patient" or resource["status"] in STATUSES
        if kind == "Observation":
            assert ("valueQuantity" in resource) != ("dataAbsentReason" in resource)
    return bundle


class RecordSystem(dict):
    def load(self, bundle):
        self.update({e["request"]["url"]: e["resource"] for e in validate(bundle)["entry"]})
        return self

    def all(self, kind):
        return [each for each in self.values() if each["resourceType"] == kind]

    def one(self, code):
        (found,) = [each for each in self.values() if "code" in each and own(each["code"]) == code]
        return found

    def value(self, code):
        return self.one(code).get("valueQuantity", {}).get("value")


def own(concept):
    return next(coding["code"] for coding in concept["coding"] if coding["system"] == SYSTEM)


def components(observation, code):
    return [each for each in observation["component"] if own(each["code"]) == code]


def notes(observation):
    return " ".join(note["text"] for note in observation["note"])


def pdf_text(report):
    (form,) = report["presentedForm"]
    pages = PdfReader(BytesIO(base64.b64decode(form["data"]))).pages
    return " ".join(word for page in pages for word in page.extract_text().split())


def _elements(node):
    for key, value in node.items():
        yield key, value
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from _elements(item)
