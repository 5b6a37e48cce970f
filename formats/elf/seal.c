#include "formats/elf/seal.h"

#include <libdeflate.h>
#include <string.h>

const uint8_t *find_seal(struct bytes notes)
{
    static const char mark[] = "\0" SEAL_KEY ": \"";
    enum { FIRST_NOTE = 80 }; // octets, at most
    size_t room = notes.size < FIRST_NOTE ? notes.size : FIRST_NOTE;
    const uint8_t *found = room > strlen(BLANK_SEAL) ? memmem(notes.data, room - strlen(BLANK_SEAL),
                                                              mark, sizeof mark - 1)
                                                     : NULL;
    return found ? found + sizeof mark - 1 : NULL;
}

const char *due_seal(struct job *job, struct bytes file, const uint8_t *seal)
{
    const uint8_t *after = seal + strlen(BLANK_SEAL);
    uint32_t crc = libdeflate_crc32(0, file.data, seal - file.data);
    crc = libdeflate_crc32(crc, BLANK_SEAL, strlen(BLANK_SEAL));
    return format_text(job, "%08x", libdeflate_crc32(crc, after, file.data + file.size - after));
}
