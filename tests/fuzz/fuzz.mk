# make fuzz       every target for ten minutes; TARGET="mob deck" and SECONDS=60 choose otherwise
# make fuzz-short a fixed number of runs of every target from a fixed seed, for CI
#
# `build/fuzz/fuzzer --target=NAME FILE` replays a finding.

FUZZ_BUILD := build/fuzz
FUZZ_CFLAGS := -O2 -gline-tables-only -fdebug-prefix-map=$(CURDIR)=. -fno-omit-frame-pointer \
	-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,stack-depth
FUZZ = PYTHONPATH=tests/e2e python3 tests/fuzz/run.py $(BUILD)/objlift $(FUZZ_BUILD) $(TARGET)
SECONDS := 600
CORPUS := $(or $(OBJLIFT_CORPUS),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/objlift/corpus)

.PHONY: fuzz fuzz-short fuzzer

fuzz: fuzzer $(BUILD)/objlift
	$(FUZZ) --seconds $(SECONDS) --real '$(CORPUS)'

fuzz-short: fuzzer $(BUILD)/objlift
	$(FUZZ) --runs 2000

fuzzer:
	@$(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC=clang SANITIZE=1 CFLAGS='$(FUZZ_CFLAGS)' \
		$(FUZZ_BUILD)/fuzzer

$(FUZZ_BUILD)/fuzzer: $(FUZZ_BUILD)/tests/fuzz/fuzzer.o $(LIBRARY_OBJECTS)
	@echo "link $@"
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

-include $(BUILD)/tests/fuzz/fuzzer.d
