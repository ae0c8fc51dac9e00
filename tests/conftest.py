"""Settings and pages that all tests share. The pages last for the whole run: copy an array before changing it."""
import os
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, settings

import samples

# OCR-D would otherwise log a page's exception and go on.
os.environ["OCRD_MISSING_OUTPUT"] = "ABORT"
os.environ.setdefault("OMP_THREAD_LIMIT", "1")

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25,
                          suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def arabic_page():
    """Ten clean, level lines of Naskh."""
    return samples.plain()


@pytest.fixture(scope="session")
def tesseract():
    """Makes Tesseract's `ara` and `eng` models findable. Without them the test is skipped, but in CI it fails."""
    listing = ""
    if shutil.which("tesseract"):
        listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True).stdout
    if not {"ara", "eng"} <= set(listing.split()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Tesseract, ara and eng: make deps-test-ubuntu")
    os.environ.setdefault("TESSDATA_PREFIX", listing.split('"')[1])
