// Files that people give objlift by mistake, or that hold objects in a way that it cannot open.
#include "convert/load/foreign.h"

#include <ctype.h>
#include <string.h>

#define MARK(text) text, sizeof(text) - 1

enum { TEXT_SAMPLE = 4096 };

static const struct foreigner {
    size_t at;
    const char *mark;
    size_t size;
    const char *what, *advice;
} foreigners[] = {
    {0, MARK("BZh"), "a bzip2 file", "decompress it first"},
    {0, MARK("\3757zXZ"), "an xz file", "decompress it first"},
    {0, MARK("LZIP"), "an lzip file", "decompress it first"},
    {0, MARK("\x28\xb5\x2f\xfd"), "a Zstandard file", "decompress it first"},
    {0, MARK("\x1f\x9d"), "a compress (.Z) file", "decompress it first"},
    {0, MARK("PK\3\4"), "a zip file", "unpack it first"},
    {0, MARK("7z\xbc\xaf"), "a 7-Zip file", "unpack it first"},
    {0, MARK("!<arch>\n"), "an ar archive", "unpack it first"},
    {257, MARK("ustar"), "a tar file", "unpack it first"},
    {0, MARK("version https://git-lfs"), "a Git LFS pointer", "'git lfs pull' fetches the file"},
};

// These may hold cards, and would pass for damaged decks. A mark may begin anywhere up to `at`, as
// descriptor words may come first. Most marks are EBCDIC.
static const struct foreigner ibm_foreigners[] = {
    {0, MARK("\x03\xf0\x00"), "an IBM GOFF object", "assemble it again with NOGOFF"},
    {0, MARK("\x00\x54\x00\x00\x03\xf0\x00"), "an IBM GOFF object",
     "assemble it again with NOGOFF"},
    {0, MARK("\xc9\xc5\xe6\xd7\xd3\xd4\xc8\x40"), "an IBM program object", // IEWPLMH
     "IEBCOPY can make a load module of it"},
    {0, MARK("\x7a\xc3\xc6\xc6\x40\x40\x40\x40"), "a VMARC archive", "unpack it first"}, // :CFF
    {8, MARK("\x02\xc3\xd4\xe2"), "a CMS tape dump", "unpack it first"},                 // CMS
    {8, MARK("\x02\xd7\xd3\xc3"), "a CMS tape dump", "unpack it first"},                 // PLC
    {24,
     MARK("\xe3\xc8\xc9\xe2\x40\xc9\xe2\x40\xc1\xd5\x40\xe4\xd5\xd3\xd6\xc1\xc4\xc5\xc4\x40\xc4\xc1"
          "\xe3\xc1"),
     "an IEHMOVE unload", "unpack it first"}, // THIS IS AN UNLOADED DATA
};

static const struct foreigner *find_ibm_foreigner(struct bytes file)
{
    for (const struct foreigner *f = ibm_foreigners;
         file.size && f < ibm_foreigners + COUNT(ibm_foreigners); f++)
        if (memmem(file.data, file.size < f->at + f->size ? file.size : f->at + f->size, f->mark,
                   f->size))
            return f;
    return NULL;
}

const char *unread_ibm_format(struct bytes file)
{
    const struct foreigner *found = find_ibm_foreigner(file);
    return found ? strchr(found->what, ' ') + 1 : NULL;
}

static bool is_text(struct bytes file)
{
    for (size_t i = 0; i < file.size && i < TEXT_SAMPLE; i++)
        if (iscntrl(file.data[i]) && !isspace(file.data[i]))
            return false;
    return true;
}

const char *why_unknown(struct job *job, struct bytes file, bool advise)
{
    if (!file.size)
        return "the file is empty";
    const struct foreigner *found = find_ibm_foreigner(file);
    for (const struct foreigner *f = foreigners; f < foreigners + COUNT(foreigners); f++)
        if (file.size >= f->at + f->size && !memcmp(file.data + f->at, f->mark, f->size))
            found = f;
    const char *what = found ? found->what : is_text(file) ? "text" : NULL;
    const char *advice =
        found ? found->advice : "'objlift --help' lists the formats, and -I forces one";
    return format_text(job, "not an object of any known format%s%s%s%s", what ? ": it is " : "",
                       what ? what : "", advise ? "; " : "", advise ? advice : "");
}
