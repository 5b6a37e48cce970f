#include "convert/link/words.h"

#include "formats/host_text.h"

#include <errno.h>
#include <string.h>

#define SEPARATORS " \t\f\v,\x1a"
#define LINE_ENDS "\r\n"

// Returns what follows the word.
static const char *parse_word(struct job *job, struct statement *statement, const char *at)
{
    bool quoted = *at == '"';
    at += quoted;
    size_t length = strcspn(at, quoted ? "\"" LINE_ENDS : SEPARATORS LINE_ENDS);
    if (quoted && at[length] != '"')
        fail(job, "line %zu: a quotation mark is not closed", statement->line);
    APPEND(job, statement->words, {copy_text(job, at, length), quoted});
    return at + length + quoted;
}

statement_list parse_script(struct job *job, struct bytes file)
{
    struct host_text text = host_text_decode(job, file);
    if (strlen(text.text) != text.size)
        fail(job, "is not text, so it cannot be a link script");
    statement_list statements = {0};
    size_t line = 0;
    for (const char *at = text.text; *at;) {
        struct statement statement = {++line, {0}};
        while (*(at += strspn(at, SEPARATORS)) && !strchr("#" LINE_ENDS, *at))
            at = parse_word(job, &statement, at);
        at += strcspn(at, LINE_ENDS);
        at += !strncmp(at, "\r\n", 2) ? 2 : *at != 0;
        if (statement.words.count)
            APPEND(job, statements,
                   memcpy(NEW(job, struct statement), &statement, sizeof statement));
    }
    return statements;
}

int64_t parse_number(struct job *job, const char *text)
{
    bool quoted = !strncasecmp(text, "x'", 2), hexadecimal = quoted || !strncasecmp(text, "0x", 2);
    const char *digits = text + (hexadecimal ? 2 : 0);
    size_t length = strspn(digits, hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
    errno = 0;
    int64_t number = strtoll(digits, NULL, hexadecimal ? 16 : 10);
    if (!length || errno || strcmp(digits + length, quoted ? "'" : "") != 0)
        fail(job, "'%s' is not a number such as 4096, 0x1000 or X'1000'", text);
    return number;
}
