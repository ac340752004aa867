# Short forms of the commands of scripts/project.py; see docs/install.md.
PYTHON ?= python3
PROJECT = @$(PYTHON) scripts/project.py

.PHONY: run test lint build folder check-folder pictures
.NOTPARALLEL:

run test:
	$(PROJECT) $@ $(ARGS)

lint build folder check-folder:
	$(PROJECT) $@

pictures:
	@cd scripts && $(PYTHON) -c "import bootstrap; bootstrap.set_up('test')"
	xvfb-run -a -s "-screen 0 1366x768x24" .venv/bin/python scripts/pictures.py
