# make bench      speed and memory against their targets; it needs the real files and a quiet machine
# make bench-page the same, and puts the table in docs/speed.md
# LISTINGS=DIR adds the row for --listings: see docs/listings.md.

BENCH = PYTHONPATH=tests/e2e python3 tests/bench/bench.py $(BUILD)/objlift '$(CORPUS)' \
	$(if $(LISTINGS),--listings '$(LISTINGS)')

.PHONY: bench bench-page

bench: $(BUILD)/objlift
	$(BENCH)

bench-page: $(BUILD)/objlift
	$(BENCH) --page docs/speed.md
