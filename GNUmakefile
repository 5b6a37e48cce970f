# make            build/objlift
# make check      the tests; with SANITIZE=1, under AddressSanitizer and UBSan
# make lint       the formatters, linters and type checkers; FILES=... for some C files only
# make format     rewrite the C files as clang-format wants them

VERSION := 0.2.0
BUILD ?= build$(if $(SANITIZE),/sanitize)

LIBRARIES := libelf zlib jansson nettle libdeflate
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 \
	-Wno-missing-field-initializers
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
# Older releases of libdwarf have no file for pkg-config.
DWARF_FLAGS := $(shell pkg-config --silence-errors --cflags libdwarf) -I/usr/include/libdwarf
SOURCE_FLAGS := -std=gnu11 -I. -I$(BUILD) $(DWARF_FLAGS:-I%=-isystem %) -D_GNU_SOURCE \
	-DOBJLIFT_VERSION='"$(VERSION)"' $(shell pkg-config --cflags $(LIBRARIES))
COMPILE = $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(SANITIZERS) $(CFLAGS) $(LDFLAGS) -pthread -Wl,--as-needed
LDLIBS += -ldwarf -lbz2 $(shell pkg-config --libs $(LIBRARIES)) -lm

SOURCES := $(sort $(shell find convert readers writers ir formats -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
LIBRARY_OBJECTS := $(filter-out $(BUILD)/convert/main.o,$(OBJECTS))
TEST_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(shell find tests/unit -name '*.c')))

.DELETE_ON_ERROR:
.PHONY: all programs check unit e2e lint lint-c lint-python lint-shell format clean

all: $(BUILD)/objlift

$(BUILD)/objlift: $(OBJECTS)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(BUILD)/unit-tests: $(TEST_OBJECTS) $(LIBRARY_OBJECTS)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS) -lcunit

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

programs: all $(BUILD)/unit-tests

check: unit e2e

unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests

e2e: $(BUILD)/objlift
	OBJLIFT=$(abspath $(BUILD)/objlift) pytest-3 -q -n auto -rfEs tests/e2e

FILES ?= $(sort $(shell find convert readers writers ir formats tests -name '*.[ch]'))

lint: lint-c lint-python lint-shell

lint-c: $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$(FILES)))
	@clang-format --dry-run --Werror $(FILES)

# The object stands for the headers that the file includes. The analyzer gets a third of its usual
# steps for each function, which keeps CI within its time.
$(BUILD)/lint/%.c.ok: %.c $(BUILD)/%.o .clang-tidy
	@mkdir -p $(@D)
	@echo "lint $<"
	@$(COMPILE) -Werror -fsyntax-only $<
	@clang-tidy --quiet $< -- $(SOURCE_FLAGS) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=75000
	@touch $@

lint-python:
	flake8 .

lint-shell:
	shellcheck .ci/run .ci/install tests/run samples/demo

format:
	@clang-format -i $(FILES)

clean:
	rm -rf build

.SECONDARY:
-include $(OBJECTS:.o=.d) $(TEST_OBJECTS:.o=.d)

# Rules that belong to one folder stand in it.
include $(sort $(shell find . -path ./build -prune -o -name '*.mk' -print))
