// From a model to bytes that are known to hold it.
#ifndef CONVERT_STORE_OUTPUT_H
#define CONVERT_STORE_OUTPUT_H

#include "convert/formats.h"
#include "ir/compare/compare.h"

// `name` is a format's, or "native". Fails if that format is for another machine.
const struct format *output_format(const struct module *module, const char *name);

// Reads and checks bytes that were just written. The reader's warnings are dropped, since they
// either repeat the input's or show up as lost facts. `options` may be NULL.
struct module *read_back(struct job *job, const struct format *format, struct bytes bytes,
                         const struct read_options *options);

// What `written`, read back, lacks of `module`. Facts that formats derive only cause a warning.
difference_list lost_facts(const struct module *module, const struct module *written);

// "the format deck cannot hold X/y: precision 17 (it would become 31)"
const char *loss_text(struct job *job, const struct format *format,
                      const struct difference *loss) FRESH;

// The module with true contents in its table sections, for an ELF: those of its native form, if
// that can be written and has the same addresses, and otherwise none. Changes `module`.
const struct module *with_true_tables(struct module *module, const struct read_options *options);

#endif
