PYTHON ?= python3
PIP ?= $(PYTHON) -m pip
VENV ?= .venv
KRAKEN_VENV ?= .venv-kraken
NETWORK_ENV ?= .venv-network
MICROMAMBA ?= micromamba
PYTEST_ARGS ?=
# The pins are for Python 3.10 to 3.13. A later one may have no wheels for them, and gets the newest releases.
PINS ?= $(shell $(PYTHON) -c 'import sys; print("constraints.txt" if sys.version_info < (3, 14) else "")')
SCANS ?= samples/scans
APT ?= yes
DOCKER ?= docker
DOCKER_BASE_IMAGE ?= ocrd/core:v3.13.0
DOCKER_TAG ?= ocrd/arabline

# Folder names reach the shell through the environment, so that any character may occur in them.
override SCANS := $(value SCANS)
override OUT := $(value OUT)
override DATA := $(value DATA)
export SCANS OUT DATA

BIN = $(abspath $(VENV))/bin
IN_VENV = PATH="$(BIN):$$PATH"
VENV_INSTALL = $(IN_VENV) pip install -q $(addprefix -c ,$(PINS))
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
APT_INSTALL = $(SUDO) apt-get update -qq && $(SUDO) env DEBIAN_FRONTEND=noninteractive \
	apt-get install -y -qq --no-install-recommends
# $(call otherwise,TARGET) follows a failed check for system packages.
otherwise = { [ "$(APT)" = yes ] && command -v apt-get >/dev/null && $(MAKE) $(1); } \
	|| echo "Going on without the system packages of 'make $(1)'." >&2

define HELP
These set up what they need, in $(VENV) and with apt (APT=no leaves the system alone).
The versions are those of constraints.txt; PINS= takes the newest instead.
  run               Process the sample pages, or SCANS=folder, into out/, or OUT=folder
  test              Run the tests; PYTEST_ARGS goes to pytest
  lint              Run ruff, mypy and import-linter
  build             Make the wheel and the sdist in dist/
  test-wheel        Install the wheel elsewhere and run every command from it
  test-kraken       Test reading and the exports with Kraken and iiif-prezi3, in $(KRAKEN_VENV) (7 GB)
  test-network      Test OCR-D's network mode; MICROMAMBA puts MongoDB and RabbitMQ into $(NETWORK_ENV)
  benchmark         Compare all methods on DATA=folder; ARGS=--help lists the options
  benchmark-speed   Measure time and memory on DATA=folder; ARGS likewise
  pictures          Draw the pictures in docs/ again
  train             Train the shipped networks further (installs PyTorch); ARGS likewise
  pins              Bring constraints.txt in line with setup.py; ARGS=--upgrade takes the newest releases

These act on the active environment (PYTHON, PIP), as ocrd_all expects:
  deps-ubuntu       Install the system packages needed to install and run
  deps-test-ubuntu  Install those that the tests need: Tesseract, Chromium, FriBiDi, poppler, qpdf
  deps, deps-test   Install the Python packages needed to run, and to test
  install           Install the package
  install-dev       Install it editable
  docker            Build the image DOCKER_TAG from DOCKER_BASE_IMAGE
endef
export HELP

.PHONY: help run test lint build test-wheel test-kraken test-network benchmark benchmark-speed pictures train pins \
	test-tools deps-ubuntu deps-test-ubuntu deps deps-test install install-dev docker

help:
	@echo "$$HELP"

run: $(VENV)/.has-package
	$(IN_VENV) arabline run "$$SCANS" -o "$${OUT:-out/$$(basename "$$(cd "$$SCANS" 2>/dev/null && pwd || echo "$$SCANS")")}"

test: test-tools $(VENV)/.has-test
	$(IN_VENV) OMP_NUM_THREADS=1 python -m pytest -n auto --maxprocesses 4 --dist worksteal $(PYTEST_ARGS)

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(IN_VENV) ruff check .
	$(IN_VENV) mypy
	$(IN_VENV) lint-imports --no-cache

build: | $(VENV)/bin/pip
	$(IN_VENV) pip install -q build
	rm -rf dist
	$(IN_VENV) python -m build

test-wheel: build
	PYTHON="$(PYTHON)" tools/check_install.sh dist/*.whl

# Kraken needs other versions than the pinned ones.
test-kraken: test-tools | $(KRAKEN_VENV)/bin/pip
	"$(KRAKEN_VENV)/bin/pip" install -q torch==2.9.1 torchvision==0.24.1 ocrd-kraken parisaocr iiif-prezi3 \
		pytest hypothesis rapidfuzz -e ".[kraken]"
	"$(KRAKEN_VENV)/bin/pip" check
	PATH="$(abspath $(KRAKEN_VENV))/bin:$$PATH" python -m pytest tests/kraken/check_kraken.py $(PYTEST_ARGS)

test-network: $(VENV)/.has-test $(NETWORK_ENV)/bin/mongod
	PATH="$(BIN):$$PATH:$(abspath $(NETWORK_ENV))/bin" python -m pytest tests/network/check_network.py $(PYTEST_ARGS)

$(NETWORK_ENV)/bin/mongod:
	@command -v "$(MICROMAMBA)" >/dev/null || { echo "MongoDB and RabbitMQ come from conda-forge: install" \
		"micromamba, or set MICROMAMBA to mamba or conda." >&2; exit 1; }
	"$(MICROMAMBA)" create -q -y -p "$(abspath $(NETWORK_ENV))" --override-channels -c conda-forge mongodb rabbitmq-server

benchmark: test-tools $(VENV)/.has-test
	$(IN_VENV) python -m benchmarks.methods "$${DATA:?name the data folder: make benchmark DATA=folder}" $(ARGS)

benchmark-speed: $(VENV)/.has-package
	$(IN_VENV) python -m benchmarks.speed "$${DATA:?name the scans: make benchmark-speed DATA=folder}" $(ARGS)

pictures: test-tools $(VENV)/.has-package
	$(IN_VENV) python -m tools.pictures

train: $(VENV)/.has-train
	$(IN_VENV) python -m ocrd_arabline.training $(ARGS)

pins: | $(VENV)/bin/pip
	$(IN_VENV) pip install -q uv
	$(IN_VENV) tools/pin.sh $(ARGS)

$(VENV)/bin/pip $(KRAKEN_VENV)/bin/pip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(call otherwise,deps-ubuntu)
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.10 or later is needed: set PYTHON." if sys.version_info < (3, 10) else 0)'
	$(PYTHON) -m venv "$(@:/bin/pip=)"

$(VENV)/.has-package: setup.py constraints.txt | $(VENV)/bin/pip
	$(VENV_INSTALL) -e .
	@touch "$@"

$(VENV)/.has-%: setup.py constraints.txt | $(VENV)/bin/pip
	$(VENV_INSTALL) -e ".[$*]"
	@touch "$@" "$(VENV)/.has-package"

test-tools:
	@{ tesseract --list-langs | grep -qx ara && { command -v chromium || command -v chromium-browser; } \
		&& command -v pdftotext && command -v qpdf; } >/dev/null 2>&1 || $(call otherwise,deps-test-ubuntu)

deps-ubuntu:
	$(APT_INSTALL) python3 python3-venv

deps-test-ubuntu:
	$(APT_INSTALL) tesseract-ocr tesseract-ocr-ara tesseract-ocr-eng chromium libfribidi0 poppler-utils qpdf

# setup.py is the one list of requirements, so the package comes along.
deps: install

deps-test:
	$(PIP) install -e ".[test]"

install:
	$(PIP) install .

install-dev:
	$(PIP) install -e .

docker:
	$(DOCKER) build \
		--build-arg DOCKER_BASE_IMAGE=$(DOCKER_BASE_IMAGE) \
		--build-arg VCS_REF=$$(git rev-parse --short HEAD) \
		--build-arg VCS_URL=$$($(PYTHON) -c 'import json; print(json.load(open("ocrd-tool.json"))["git_url"])') \
		--build-arg BUILD_DATE=$$(date -u +%Y-%m-%dT%H:%M:%SZ) \
		-t $(DOCKER_TAG) .
