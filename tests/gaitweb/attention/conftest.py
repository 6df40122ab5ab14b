from tests.gaitweb.reports.conftest import add_test, add_walk, api, pages, retest_error, subject

__all__ = ["add_test", "add_walk", "api", "pages", "retest_error", "subject"]
