#include "convert/bag/names.h"

#include "convert/bag/tags.h"
#include "ir/support/text.h"

#include <ctype.h>
#include <string.h>

enum {
    NAME_ROOM = 224,      // of a host's 255 octets, leaving the rest for numbers and a suffix
    FOLDER_ROOM = 2048,   // of its 4,096 for a path
    DIRECTORY_DEPTH = 16, // as deep as Multics went
};

struct namer namer_for(struct job *job, const char *folder)
{
    if (strlen(folder) > FOLDER_ROOM) {
        struct fixity fixity = fixity_of((struct bytes){(const uint8_t *)folder, strlen(folder)});
        folder = format_text(job, BAG_PAYLOAD "/deep-%s", fixity.digest);
    }
    return (struct namer){folder, {.job = job}, {.job = job}};
}

// Tools split a manifest at any of Unicode's line ends, and trim any of its spaces from a line.
static bool is_space(uint32_t code)
{
    return code == ' ' || code == 0xa0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200a) ||
           code == 0x202f || code == 0x205f || code == 0x3000;
}

static bool is_unsafe(uint32_t code, bool last)
{
    enum { LINE_SEPARATOR = 0x2028, PARAGRAPH_SEPARATOR, REPLACEMENT = 0xfffd };
    return code < ' ' || (code >= 0x7f && code < 0xa0) || code == '/' || code == '\\' ||
           code == '%' || code == LINE_SEPARATOR || code == PARAGRAPH_SEPARATOR ||
           code == REPLACEMENT || (last && is_space(code));
}

static const char *safe_name(struct job *job, const char *name)
{
    bool dots = !strcmp(name, ".") || !strcmp(name, "..");
    struct buffer safe = {.job = job};
    for (const char *rest = name; *rest && safe.size < NAME_ROOM;) {
        const char *start = rest;
        uint32_t code = next_character(&rest);
        bool last = !*rest || safe.size + (rest - start) >= NAME_ROOM;
        if (!dots && !is_unsafe(code, last))
            buffer_add(&safe, start, rest - start);
        else if (!code)
            buffer_add_text(&safe, "=00");
        else
            while (start < rest)
                buffer_printf(&safe, "=%02X", (uint8_t)*start++);
    }
    return safe.size ? buffer_text(&safe) : "=";
}

const char *unescaped_name(struct job *job, const char *safe)
{
    struct buffer name = {.job = job};
    for (const char *at = safe; *at; at++) {
        bool escape =
            *at == '=' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]);
        uint8_t octet = escape ? strtol((char[]){at[1], at[2], 0}, NULL, 16) : *at;
        buffer_add(&name, &octet, 1);
        at += escape ? 2 : 0;
    }
    return strcmp(safe_name(job, buffer_text(&name)), safe) ? safe : buffer_text(&name);
}

const char *lower_case(struct job *job, const char *path)
{
    char *copy = copy_text(job, path, strlen(path));
    for (char *c = copy; *c; c++)
        *c = tolower((unsigned char)*c);
    return copy;
}

static size_t *askers(struct namer *namer, const char *path)
{
    struct job *job = namer->taken.job;
    const char *key = lower_case(job, path);
    size_t *count = map_find_text(&namer->taken, key);
    if (!count) {
        map_set_text(&namer->taken, key, count = NEW(job, size_t));
        *count = namer->held && map_find_text(namer->held, key);
    }
    return count;
}

const char *name_with_suffix(struct namer *namer, const char *given, const char *suffix)
{
    struct job *job = namer->taken.job;
    const char *path = format_text(job, "%s%s", given, suffix);
    size_t *count = askers(namer, path);
    if (!(*count)++)
        return path;
    for (;; ++*count) {
        path = format_text(job, "%s~%zu%s", given, *count, suffix);
        if (!(*askers(namer, path))++)
            return path;
    }
}

static const char *name_in(struct namer *namer, const char *folder, const char *name)
{
    struct job *job = namer->taken.job;
    return name_with_suffix(namer, format_text(job, "%s/%s", folder, safe_name(job, name)), "");
}

const char *name_file(struct namer *namer, const char *name)
{
    return name_in(namer, namer->folder, name);
}

const char *name_path(struct namer *namer, const char *path, char separator)
{
    struct job *job = namer->taken.job;
    const char *folder = namer->folder, *rest = path + (*path == separator);
    const char *mark;
    for (int depth = 0; depth < DIRECTORY_DEPTH && (mark = strchr(rest, separator)); depth++) {
        const char *directory = copy_text(job, path, mark - path);
        const char *inner = map_find_text(&namer->folders, directory);
        if (!inner) {
            inner = name_in(namer, folder, directory + (rest - path));
            map_set_text(&namer->folders, directory, (void *)inner);
        }
        folder = inner;
        rest = mark + 1;
    }
    return name_in(namer, folder, rest);
}
