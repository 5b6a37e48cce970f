// Single words and their fields, as the model's attributes and origins hold them.
#ifndef FORMATS_MCP_WORDS_H
#define FORMATS_MCP_WORDS_H

#include "formats/mcp/layouts.h"

struct image mcp_no_words(void);
void mcp_append(struct job *job, struct image *words, uint64_t word);

// A raw word is twelve hexadecimal digits. Parsing fails, calling the value `what`.
struct value *mcp_word_value(struct job *job, uint64_t word) FRESH;
uint64_t mcp_parse_word(struct job *job, struct value *value, const char *what);

// A raw word under a key of a record, which lacks the key for a zero.
void mcp_keep_word(struct job *job, struct value **record, const char *key, uint64_t word);
uint64_t mcp_kept_word(struct job *job, const struct value *record, const char *key);

// The fields of a word that differ from those of `usual`, each under its name, and back.
void mcp_keep_fields(struct job *job, struct value **record, const struct layout *layout,
                     uint64_t word, uint64_t usual);
uint64_t mcp_kept_fields(struct job *job, const struct value *record, const struct layout *layout,
                         uint64_t usual);

// Sign and magnitude. Returns false for a word that is not the one plain form of an integer.
bool mcp_integer(uint64_t word, int64_t *number);
uint64_t mcp_integer_word(struct job *job, int64_t number);

// In attributes an address couple is decimal, as in a location: "(2,10)".
const char *mcp_couple_text(struct job *job, struct address_couple couple) FRESH;
struct address_couple mcp_parse_couple(struct job *job, const char *text);

// Reads the numbers in `text` where `pattern` has # for hexadecimal or 9 for decimal ones.
// Returns what follows the match, or NULL if there is none.
const char *mcp_match(const char *text, const char *pattern, int64_t *numbers);

#endif
