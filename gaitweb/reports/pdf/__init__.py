"""The one-page report. reportlab is slow to import, so import this package where it is used."""
