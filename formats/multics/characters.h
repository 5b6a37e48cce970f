// Strings of 9-bit characters, to and from the model's text.
#ifndef FORMATS_MULTICS_CHARACTERS_H
#define FORMATS_MULTICS_CHARACTERS_H

#include "formats/multics/host/host.h"

enum { WORD_CHARACTERS = WORD / BYTE };

static inline int64_t words_for_characters(int64_t count)
{
    return (count + WORD_CHARACTERS - 1) / WORD_CHARACTERS;
}

// `at` counts bits. The caller has checked that the image holds them.
char *decode_characters(struct job *job, const struct image *image, int64_t at, int64_t count);

// Cuts trailing blanks, in place. Returns NULL if nothing is left.
const char *trim_blanks(char *text);

// NULL has none.
int64_t character_count(const char *text);

// Writes the text and then blanks, `count` characters in all. Fails if it is longer, or has a
// character of more than 9 bits.
void encode_characters(struct job *job, struct image *image, int64_t at, const char *text,
                       int64_t count);

// An ACC string is a byte with the length, and then the characters.
struct image encode_acc(struct job *job, const char *text);

// Eight characters in two words, padded with blanks.
struct short_name {
    int64_t first, second;
};

const char *decode_short_name(struct job *job, int64_t first, int64_t second);
struct short_name encode_short_name(struct job *job, const char *text);

// The compilers' order of names: by length, and then by character code.
int compare_names(const char *a, const char *b);

#endif
