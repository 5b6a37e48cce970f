#include "convert/host/files.h"
#include "convert/load/input.h"
#include "convert/store/check.h"
#include "tests/unit/test.h"

struct trial {
    struct job *job;
    struct bytes elf;
};

static void call_check(void *context)
{
    const struct trial *trial = context;
    check_elf(trial->job, trial->elf);
}

static bool verifies(struct bytes elf)
{
    struct trial trial = {job_new(NULL), elf};
    bool sound = attempt(trial.job, call_check, &trial);
    job_free(trial.job);
    return sound;
}

static void flip_bits(struct job *job, const char *sample, size_t step)
{
    struct input input =
        load_bytes(job, sample, read_file(job, sample), &(struct input_options){0});
    struct bytes elf = write_elf(input.module, &(struct write_options){NULL, &input.original});
    uint8_t *octets = (uint8_t *)elf.data;
    CU_ASSERT(verifies(elf));
    for (size_t bit = 0; bit < 8 * elf.size; bit += step) {
        octets[bit / 8] ^= 1 << bit % 8;
        CU_ASSERT(!verifies(elf));
        octets[bit / 8] ^= 1 << bit % 8;
    }
}

TEST(no_change_of_one_bit_in_an_elf_passes_verify)
{
    enum { EVERY_OCTET = 7 }; // and in turn, every place in one
#ifdef __SANITIZE_ADDRESS__
    flip_bits(job, "samples/multics/tally.octal", EVERY_OCTET);
#else
    flip_bits(job, "samples/multics/tally.octal", 1);
#endif
    flip_bits(job, "samples/deck/subr.obj", EVERY_OCTET);
}
