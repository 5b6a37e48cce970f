# make install    the command, the gdb script, the man page, completion and the manual, under
#                 DESTDIR and PREFIX, and the hook for plain gdb in GDBINIT_DIR; make uninstall
#                 removes them
# make dist       build/objlift-VERSION.tar.gz, of the last commit
# make deb        build/objlift_VERSION_ARCH.deb
# make commands-page  brings docs/commands.md up to date with --help

PREFIX ?= /usr/local
INSTALL ?= install
# A private or trial installation leaves the system's gdb alone.
GDBINIT_DIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),/etc/gdb/gdbinit.d)

# Quoted, since a prefix may have blanks in it.
ROOT = '$(DESTDIR)$(PREFIX)'
INSTALLED_COMMAND = $(ROOT)/bin/objlift
INSTALLED_PAGE = $(ROOT)/share/man/man1/objlift.1
INSTALLED_COMPLETION = $(ROOT)/share/bash-completion/completions/objlift
INSTALLED_DATA = $(ROOT)/share/objlift
INSTALLED_HOOK = '$(DESTDIR)$(GDBINIT_DIR)'/objlift.py
INSTALLED_MANUAL = $(ROOT)/share/doc/objlift

.PHONY: install uninstall dist deb commands-page lint-scripts

$(BUILD)/objlift.1: packaging/man_page.py packaging/objlift.1.in $(BUILD)/objlift
	python3 $^ > $@

commands-page: $(BUILD)/objlift
	sed -i '/^<!--/q' docs/commands.md
	for command in $$($< --help | sed -n '/^Commands/,/^$$/s/^  \([^ ]*\).*/\1/p'); do \
		printf '\n## %s\n\n```\n%s\n```\n' $$command "$$($< $$command --help)"; \
	done >> docs/commands.md

install: $(BUILD)/objlift $(BUILD)/objlift.1 $(BUILD)/objlift_gdb.py
	$(INSTALL) -D -m 755 $(BUILD)/objlift $(INSTALLED_COMMAND)
	$(INSTALL) -D -m 644 $(BUILD)/objlift.1 $(INSTALLED_PAGE)
	$(INSTALL) -D -m 644 packaging/completion.bash $(INSTALLED_COMPLETION)
	$(INSTALL) -D -m 644 -t $(INSTALLED_DATA) $(BUILD)/objlift_gdb.py
	for page in $(wildcard *.md docs/*.md); do \
		$(INSTALL) -D -m 644 $$page $(INSTALLED_MANUAL)/$$page || exit; \
	done
	sed 's|@COMMAND@|$(PREFIX)/bin/objlift|' packaging/gdb_hook.py > $(INSTALLED_DATA)/gdb_hook.py
	chmod 644 $(INSTALLED_DATA)/gdb_hook.py
	@[ -n '$(GDBINIT_DIR)' ] && $(INSTALL) -D -m 644 $(INSTALLED_DATA)/gdb_hook.py $(INSTALLED_HOOK) || \
		echo 'For plain gdb, add this to ~/.gdbinit: source $(PREFIX)/share/objlift/gdb_hook.py'

uninstall:
	$(if $(GDBINIT_DIR),rm -f $(INSTALLED_HOOK))
	rm -f $(INSTALLED_COMMAND) $(INSTALLED_PAGE) $(INSTALLED_COMPLETION)
	rm -rf $(INSTALLED_DATA) $(INSTALLED_MANUAL)

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=objlift-$(VERSION)/ -o $(BUILD)/objlift-$(VERSION).tar.gz HEAD

deb: $(BUILD)/objlift $(BUILD)/objlift.1
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory install PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/objlift
	packaging/deb $(VERSION) $(BUILD)/deb $(BUILD)

# flake8 finds only the scripts that end in .py.
lint-python: lint-scripts
lint-scripts:
	shellcheck .ci/debian13 packaging/deb packaging/completion.bash
	flake8 tests/corpus/fill
	mypy --strict --cache-dir $(BUILD)/mypy packaging/*.py
