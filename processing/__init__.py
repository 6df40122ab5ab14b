"""The science of gaitweb: arrays and frozen dataclasses in, typed results out."""
