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
    {2, MARK("\xc9\xd5\xd4\xd9\xf0\xf1"), "a TSO TRANSMIT file", "unpack it first"}, // INMR01
    {0, MARK("\x03\xf0\x00"), "an IBM GOFF object", "assemble it again with NOGOFF"},
    {0, MARK("version https://git-lfs"), "a Git LFS pointer", "'git lfs pull' fetches the file"},
};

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
    const char *what = is_text(file) ? "text" : NULL;
    const char *advice = "'objlift --help' lists the formats, and -I forces one";
    for (const struct foreigner *f = foreigners; f < foreigners + COUNT(foreigners); f++)
        if (file.size >= f->at + f->size && !memcmp(file.data + f->at, f->mark, f->size)) {
            what = f->what;
            advice = f->advice;
        }
    return format_text(job, "not an object of any known format%s%s%s%s", what ? ": it is " : "",
                       what ? what : "", advise ? "; " : "", advise ? advice : "");
}
